//! Snippets with a cursor, for tests.

use dve_syntax::{TextRange, TextSize};

use crate::text::line_before;
use crate::{FileId, FileKind, FilePosition, FileRange, Host, Snapshot};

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

pub(crate) fn whole(snapshot: &Snapshot, file: FileId) -> FileRange {
    FileRange { file, range: TextRange::up_to(TextSize::of(snapshot.text(file))) }
}

/// The line of a place, with the place in «».
pub(crate) fn marked(snapshot: &Snapshot, place: FileRange) -> String {
    let text = snapshot.text(place.file);
    let after = text[place.range.end().into()..].lines().next().unwrap_or_default();
    format!("{}«{}»{after}", line_before(text, place.range.start()), &text[place.range])
}
