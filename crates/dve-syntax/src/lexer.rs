//! Text to tokens. The patterns are on [`SyntaxKind`].

use logos::{Lexer, Logos};
use rowan::{TextRange, TextSize};

use crate::SyntaxKind;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) kind: SyntaxKind,
    pub(crate) range: TextRange,
}

impl Token {
    pub(crate) fn new(kind: SyntaxKind, start: usize, end: usize) -> Token {
        let range = TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32));
        Token { kind, range }
    }
}

pub(crate) fn lex(text: &str) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(text.len() / 2);
    lex_into(&mut tokens, text, 0);
    tokens
}

/// Appends the tokens of `text`, which starts at `offset` in its file.
pub(crate) fn lex_into(tokens: &mut Vec<Token>, text: &str, offset: usize) {
    for (kind, span) in SyntaxKind::lexer(text).spanned() {
        let token =
            Token::new(kind.unwrap_or(SyntaxKind::Unknown), offset + span.start, offset + span.end);
        match tokens.last_mut() {
            Some(last) if kind.is_err() && last.kind == SyntaxKind::Unknown => {
                last.range = last.range.cover(token.range);
            }
            _ => tokens.push(token),
        }
    }
}

/// Whether a model could declare `text`.
pub fn is_name(text: &str) -> bool {
    matches!(lex(text)[..], [Token { kind: SyntaxKind::Ident, .. }])
}

pub(crate) fn line_length(text: &str) -> usize {
    text.find(['\r', '\n']).unwrap_or(text.len())
}

pub(crate) fn line_comment(lexer: &mut Lexer<'_, SyntaxKind>) {
    lexer.bump(line_length(lexer.remainder()));
}

pub(crate) fn block_comment(lexer: &mut Lexer<'_, SyntaxKind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |end| end + 2));
}

fn closing_quotes(open: char) -> &'static [char] {
    if matches!(open, '\'' | '‘' | '’') {
        &['\'', '‘', '’']
    } else {
        &['"', '“', '”', '„']
    }
}

/// A formula may span lines, but one whose quote is missing must not swallow the next item.
pub(crate) fn quoted(lexer: &mut Lexer<'_, SyntaxKind>) {
    let closers = closing_quotes(lexer.slice().chars().next().unwrap_or('"'));
    let rest = lexer.remainder();
    let closed = rest.match_indices(closers).next().filter(|&(end, _)| {
        let later_lines = &rest[line_length(&rest[..end])..end];
        !later_lines.contains(';') && !later_lines.contains("property ltl")
    });
    lexer.bump(closed.map_or_else(|| line_length(rest), |(end, quote)| end + quote.len()));
}

/// The part of a quoted token between its quotes, if it is closed.
pub(crate) fn inside_quotes(token: &str) -> Option<TextRange> {
    let mut characters = token.chars();
    let open = characters.next()?;
    let inside = characters.as_str().strip_suffix(closing_quotes(open))?;
    Some(TextRange::at(TextSize::of(open), TextSize::of(inside)))
}
