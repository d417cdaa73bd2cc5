//! Questions about plain text, whose lines may end in any way.

use dve_syntax::{Edit, TextSize};

pub(crate) fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || "_$#".contains(character)
}

pub(crate) fn line_ends(text: &str) -> usize {
    text.matches(['\r', '\n']).count() - text.matches("\r\n").count()
}

/// The line end that the text uses.
pub(crate) fn line_end(text: &str) -> &'static str {
    let rest = text.find(['\r', '\n']).map_or("", |at| &text[at..]);
    ["\r\n", "\r"].into_iter().find(|end| rest.starts_with(end)).unwrap_or("\n")
}

/// The part of its line that comes before `offset`.
pub(crate) fn line_before(text: &str, offset: TextSize) -> &str {
    text[..offset.into()].rsplit(['\r', '\n']).next().unwrap_or_default()
}

/// Puts a line before all others, but after a byte-order mark.
pub(crate) fn first_line(text: &str, line: &str) -> Edit {
    let mark = &text[..text.len() - text.trim_start_matches('\u{feff}').len()];
    Edit::insert(TextSize::of(mark), &format!("{line}{}", line_end(text)))
}
