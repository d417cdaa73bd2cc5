//! Formatting of a file or of some lines.

use dve_semantics::Source;
use dve_syntax::{Edit, TextRange};

use crate::text::line_ends;
use crate::{FileId, Snapshot};

/// The edits for the lines of `range`, or for all; or why there are none. An `.ltl` file is prose in
/// the main, and stays as it is.
pub fn format(
    snapshot: &Snapshot,
    file: FileId,
    range: Option<TextRange>,
) -> Result<Vec<Edit>, String> {
    if snapshot.source(file) == Source::Ltl {
        return Ok(Vec::new());
    }
    let (tree, text) = (snapshot.semantics(file).model_tree(), snapshot.text(file));
    if text.len() > dve_semantics::limits::MAX_FILE_SIZE {
        return Err("not formatted, since the file is past the limit on size".into());
    }
    let edits =
        range.map_or_else(|| dve_format::edits(tree), |it| dve_format::edits_within(tree, it));
    edits.map_err(|error| {
        let line = line_ends(&text[..error.range.start().into()]) + 1;
        format!("not formatted, since line {line} has a syntax error: {}", error.message)
    })
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use crate::fixture::fixture;
    use crate::{Fix, TextRange};

    fn check(snippet: &str, expected: Expect) {
        let (host, at) = fixture(snippet);
        let snapshot = host.snapshot();
        let edits = super::format(&snapshot, at.file, Some(TextRange::empty(at.offset)));
        let text =
            edits.map(|edits| Fix { title: String::new(), edits }.apply(snapshot.text(at.file)));
        expected.assert_eq(&text.unwrap_or_else(|why| why));
    }

    #[test]
    fn the_line_of_the_cursor_is_formatted_unless_the_file_is_broken() {
        check(
            "byte  a;\nbyte  $0b=1;\nsystem  async;",
            expect![[r#"
            byte  a;
            byte b = 1;
            system  async;"#]],
        );
        check(
            "$0byte  a;\nbyte b = ;\nsystem async;",
            expect![
                "not formatted, since line 2 has a syntax error: expected an expression, found `;`"
            ],
        );
    }
}
