//! Recognises text that failed to parse as a language that is often taken for DVE.

use crate::SyntaxKind::LParen;
use crate::lexer::Token;
use crate::{ErrorKind, SyntaxError};

pub(crate) fn recognise(text: &str, tokens: &[Token]) -> Option<SyntaxError> {
    tokens.windows(2).find_map(|pair| {
        let at_line_start = || {
            let before = &text[..pair[0].range.start().into()];
            before.is_empty() || before.ends_with(['\r', '\n'])
        };
        let message = match &text[pair[0].range] {
            "proctype" => "this is Promela, not DVE; check it with Spin, or translate it",
            "default" | "define" | "forloop" if pair[1].kind == LParen && at_line_start() => {
                "this is an `.mdve` file, with m4 macros; expand it to plain DVE with m4 first"
            }
            _ => return None,
        };
        Some(SyntaxError::new(ErrorKind::OtherLanguage, pair[0].range, message))
    })
}
