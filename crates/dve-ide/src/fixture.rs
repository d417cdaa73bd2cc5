//! Snippets with a cursor, for tests.

use dve_syntax::TextSize;

use crate::{FileKind, FilePosition, Host};

/// A model, and its `.ltl` file after a line `//- ltl`. The cursor is at `$0`, or else at the start.
pub(crate) fn fixture(snippet: &str) -> (Host, FilePosition) {
    let mut host = Host::default();
    let mut files = Vec::new();
    let mut cursor = None;
    for (text, kind) in snippet.split("//- ltl\n").zip([FileKind::Model, FileKind::Ltl]) {
        let file = host.add_file(kind);
        host.set_text(file, &text.replacen("$0", "", 1));
        files.push(file);
        if let Some(offset) = text.find("$0") {
            cursor = Some(FilePosition { file, offset: TextSize::new(offset as u32) });
        }
    }
    host.set_ltl(files[0], files.get(1).copied());
    (host, cursor.unwrap_or(FilePosition { file: files[0], offset: TextSize::new(0) }))
}
