//! The tokens of an `.ltl` file, which is read line by line.

use crate::SyntaxKind::{FormulaText, HashDefine, HashProperty, LineEnd, Prose, Whitespace};
use crate::lexer::{Token, lex_into, line_length};

pub(crate) fn lex(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let rest = text[at..].trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
        let start = text.len() - rest.len();
        if start > at {
            tokens.push(Token::new(Whitespace, at, start));
            at = start;
            continue;
        }
        let directive =
            [("#define", HashDefine), ("#property", HashProperty)].into_iter().find(|(word, _)| {
                rest.strip_prefix(word).is_some_and(|after| !after.starts_with(char::is_lowercase))
            });
        let Some((word, kind)) = directive else {
            at += line_length(rest);
            tokens.push(Token::new(Prose, start, at));
            continue;
        };
        let body = start + word.len();
        at += continued_line_length(rest);
        tokens.push(Token::new(kind, start, body));
        if kind == HashDefine {
            lex_into(&mut tokens, &text[body..at], body);
        } else if at > body {
            let formula = at - text[body..at].trim_start().len();
            let parts =
                [Token::new(Whitespace, body, formula), Token::new(FormulaText, formula, at)];
            tokens.extend(parts.into_iter().filter(|token| !token.range.is_empty()));
        }
        if at < text.len() {
            let end = at + line_break_length(&text[at..]);
            tokens.push(Token::new(LineEnd, at, end));
            at = end;
        }
    }
    tokens
}

fn line_break_length(text: &str) -> usize {
    if text.starts_with("\r\n") { 2 } else { 1 }
}

/// The length of a line, with those that a backslash joins to it.
fn continued_line_length(text: &str) -> usize {
    let mut end = line_length(text);
    while end < text.len() && text[..end].trim_end_matches([' ', '\t']).ends_with('\\') {
        end += line_break_length(&text[end..]);
        end += line_length(&text[end..]);
    }
    end
}
