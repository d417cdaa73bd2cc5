//! Lays a model out in one plain style.
//!
//! `style` says what goes between two tokens, `pieces` adds the comments, and `printer` breaks lines.
//!
//! - Only white space changes: an edit never touches a token or a comment.
//! - A line keeps its kind of line end, and a new line takes that of the line before.
//! - A second run changes nothing.

mod pieces;
mod printer;
mod style;

use dve_syntax::{Edit, Parse, SyntaxError, TextRange, TextSize};

/// Lines are broken to fit this many characters, where they can be.
pub const WIDTH: usize = 100;

/// The changes that format the model, in order; or its first syntax error.
pub fn edits(model: &Parse) -> Result<Vec<Edit>, SyntaxError> {
    if let Some(error) = model.errors.first() {
        return Err(error.clone());
    }
    let root = model.syntax();
    Ok(printer::print(&pieces::of(&root), &root.to_string()))
}

/// Those of [`edits`] that concern the lines of `range`.
pub fn edits_within(model: &Parse, range: TextRange) -> Result<Vec<Edit>, SyntaxError> {
    let mut edits = edits(model)?;
    let lines = whole_lines(&model.syntax().to_string(), range);
    // The white space after the last line is the indentation of one that is not selected.
    let is_last = |edit: &Edit| edit.range.end() == model.green.text_len();
    edits.retain(|edit| {
        lines.contains_inclusive(if is_last(edit) { edit.range.start() } else { edit.range.end() })
    });
    Ok(edits)
}

/// The formatted model, or its first syntax error.
pub fn format(text: &str) -> Result<String, SyntaxError> {
    let mut formatted = String::with_capacity(text.len());
    let mut done = TextSize::new(0);
    for edit in edits(&dve_syntax::parse_model(text))? {
        formatted += &text[TextRange::new(done, edit.range.start())];
        formatted += &edit.text;
        done = edit.range.end();
    }
    Ok(formatted + &text[done.into()..])
}

/// A selection that ends at the start of a line leaves that line out.
fn whole_lines(text: &str, range: TextRange) -> TextRange {
    let last = range.start() + TextSize::of(text[range].trim_end_matches(['\r', '\n']));
    let (before, after) = (&text[..range.start().into()], &text[last.into()..]);
    let head = before.rsplit(['\r', '\n']).next().unwrap_or_default();
    let tail = after.split(['\r', '\n']).next().unwrap_or_default();
    TextRange::new(range.start() - TextSize::of(head), last + TextSize::of(tail))
}
