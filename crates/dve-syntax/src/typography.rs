//! Errors that one token shows by itself, above all characters pasted from a PDF.

use rowan::{TextRange, TextSize};

use crate::lexer::{Token, inside_quotes};
use crate::{Edit, ErrorKind, Fix, SyntaxError, SyntaxKind};

/// A character, its name, and what to type for it.
const LOOK_ALIKES: &[(&str, &str, &str)] = &[
    ("“”„", "a typographic quote", "\""),
    ("‘’", "a typographic quote", "'"),
    ("–", "an en dash", "-"),
    ("—", "an em dash", "-"),
    ("−", "a typographic minus", "-"),
    ("‐‑", "a typographic hyphen", "-"),
    ("→⟶⇒", "an arrow", "->"),
    ("↔⇔", "an arrow", "<->"),
    ("¬", "a negation sign", "!"),
    ("≠", "a not-equal sign", "!="),
    ("≤", "a less-or-equal sign", "<="),
    ("≥", "a greater-or-equal sign", ">="),
    ("×∗", "a multiplication sign", "*"),
    ("∧", "a conjunction sign", "&&"),
    ("∨", "a disjunction sign", "||"),
    ("○", "a circle", "X "),
    ("◇◊", "a diamond", "<>"),
    ("□", "a box", "[]"),
    ("…", "an ellipsis", ".."),
    ("ﬁ", "a ligature", "fi"),
    ("ﬂ", "a ligature", "fl"),
    ("ﬀ", "a ligature", "ff"),
    ("\u{2002}\u{2003}\u{2009}\u{200B}\u{3000}", "a typographic space", " "),
];

pub(crate) fn token_error(token: Token, source: &str) -> Option<SyntaxError> {
    let text = &source[token.range];
    let start = token.range.start();
    match token.kind {
        SyntaxKind::BlockComment if text.len() < 4 || !text.ends_with("*/") => {
            let range = TextRange::at(start, TextSize::of("/*"));
            Some(SyntaxError::new(ErrorKind::UnclosedComment, range, "this comment has no `*/`"))
        }
        SyntaxKind::Quoted => match inside_quotes(text) {
            Some(inside) => look_alike(
                [(0, text), (inside.end().into(), &text[usize::from(inside.end())..])]
                    .map(|(offset, rest)| (offset, rest.chars().next().unwrap_or('"'))),
                start,
            ),
            None => {
                let message = "this formula has no closing quote";
                Some(SyntaxError::new(ErrorKind::UnclosedString, token.range, message))
            }
        },
        SyntaxKind::Unknown => look_alike(text.char_indices(), start).or_else(|| {
            let message = format!("unexpected character {}", show(text.chars().next()?));
            Some(SyntaxError::new(ErrorKind::UnknownCharacter, token.range, message))
        }),
        kind if kind.is_trivia() || kind == SyntaxKind::FormulaText || text.is_ascii() => None,
        _ => look_alike(text.char_indices(), start),
    }
}

/// One error for the first look-alike, with a fix for them all.
fn look_alike(
    characters: impl IntoIterator<Item = (usize, char)>,
    start: TextSize,
) -> Option<SyntaxError> {
    let mut found = characters.into_iter().filter_map(|(offset, character)| {
        let &(_, name, plain) = LOOK_ALIKES.iter().find(|entry| entry.0.contains(character))?;
        let range = TextRange::at(start + TextSize::new(offset as u32), TextSize::of(character));
        Some((character, name, Edit { range, text: plain.to_owned() }))
    });
    let (character, name, first) = found.next()?;
    let message = format!("{} is {name}; type `{}`", show(character), first.text);
    let mut fix = Fix::replace(first.range, &first.text);
    fix.edits.extend(found.map(|(_, _, edit)| edit));
    Some(SyntaxError::new(ErrorKind::TypographicCharacter, first.range, message).with_fix(fix))
}

fn show(character: char) -> String {
    let code = format!("U+{:04X}", u32::from(character));
    match character {
        _ if character.is_control() => code,
        _ if character.is_ascii() => format!("`{character}`"),
        _ => format!("`{character}` ({code})"),
    }
}
