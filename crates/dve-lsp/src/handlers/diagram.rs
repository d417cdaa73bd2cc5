use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::TextDocumentPositionParams;

use crate::view::View;

pub(crate) fn diagram(view: &View, params: TextDocumentPositionParams) -> Result<Option<Value>> {
    let at = view.file_position(&params)?;
    let Some(diagram) = dve_ide::diagram_at(&view.snapshot, at) else { return Ok(None) };
    let states = diagram.states.iter().map(|it| {
        json!({
            "name": it.name, "range": view.range(at.file, it.range),
            "initial": it.initial, "committed": it.committed, "accepting": it.accepting,
            "onPath": it.marks.on_path, "current": it.marks.current, "dead": it.marks.dead,
        })
    });
    let transitions = diagram.transitions.iter().map(|it| {
        json!({
            "from": it.from, "to": it.to, "label": it.label, "range": view.range(at.file, it.range),
            "onPath": it.marks.on_path, "current": it.marks.current, "dead": it.marks.dead,
        })
    });
    Ok(Some(json!({
        "uri": view.document(at.file).uri,
        "process": diagram.process,
        "range": view.range(at.file, diagram.range),
        "states": states.collect::<Value>(),
        "transitions": transitions.collect::<Value>(),
        "dot": dve_ide::to_dot(std::slice::from_ref(&diagram)),
    })))
}
