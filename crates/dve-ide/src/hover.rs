//! What there is to know about the text under the pointer.

use dve_syntax::TextRange;

use crate::{FilePosition, Snapshot, inputs, results};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub markdown: String,
}

pub fn hover(snapshot: &Snapshot, at: FilePosition) -> Option<Hover> {
    let index = snapshot.semantics(at.file).index();
    let Some((range, definition)) = index.name_at(snapshot.source(at.file), at.offset) else {
        return inputs::mid_run_hover(snapshot, at);
    };
    let declared = snapshot.place(at.file, definition.location)?;
    let declaration = snapshot.text(declared.file)[definition.extent].lines().next()?;
    let mut paragraphs = vec![format!("```dve\n{declaration}\n```")];
    paragraphs.extend(inputs::notes(snapshot, at.file, definition));
    paragraphs.extend(results::notes(snapshot, declared));
    Some(Hover { range, markdown: paragraphs.join("\n\n") })
}
