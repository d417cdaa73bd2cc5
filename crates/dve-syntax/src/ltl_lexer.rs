//! The tokens of an `.ltl` file, which is read line by line.

use crate::SyntaxKind::{FormulaText, HashDefine, HashProperty, LineEnd, Prose, Whitespace};
use crate::lexer::{Token, lex_into, line_length};

pub(crate) fn lex(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let rest = skip_invisible(&text[at..]);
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

/// What nobody can see must not turn a `#property` into prose, which would leave it unchecked.
fn skip_invisible(text: &str) -> &str {
    let is_invisible = |c: char| {
        // The soft hyphen, the characters of no width, and the marks of writing direction.
        let is_format = matches!(c, '\u{AD}' | '\u{61C}' | '\u{200B}'..='\u{200F}'
            | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{206F}' | '\u{FEFF}');
        c.is_whitespace() || c.is_control() || is_format
    };
    let mut rest = text;
    while let Some(next) = skip_colour_code(rest).or_else(|| rest.strip_prefix(is_invisible)) {
        rest = next;
    }
    rest
}

fn skip_colour_code(text: &str) -> Option<&str> {
    let parameters = text.strip_prefix("\x1b[")?;
    parameters.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m')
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
