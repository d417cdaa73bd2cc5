use dve_ide::{FileId, Overall, Selection, Status};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;

use crate::documents::Document;
use crate::protocol::DocumentParams;
use crate::view::View;

pub(crate) fn status(view: &View, params: DocumentParams) -> Result<Value> {
    let file = view.file(&params.text_document.uri)?;
    Ok(to_json(view, file, &dve_ide::status(&view.snapshot, file)))
}

pub(crate) fn to_json(view: &View, file: FileId, status: &Status) -> Value {
    let model = view.snapshot.model_of(file).unwrap_or(file);
    let results = status.results.iter().map(|result| {
        json!({
            "name": result.name,
            "kind": result.kind,
            "verdict": result.verdict,
            "message": result.message,
            "location": view.location(result.place),
        })
    });
    json!({
        "uri": view.document(file).uri,
        "model": view.document(model).uri,
        "version": view.document(file).version(),
        "state": match status.overall {
            Overall::Unverified => "unverified",
            Overall::Verifying => "verifying",
            Overall::Holds => "holds",
            Overall::Violated => "violated",
            Overall::Unknown => "unknown",
            Overall::OutOfDate => "outOfDate",
            Overall::Errors => "errors",
        },
        "text": status.text,
        "search": status.search,
        "running": status.running,
        "outOfDate": status.out_of_date,
        "progress": status.progress,
        "results": results.collect::<Value>(),
        "selection": status.selection.as_ref().map(|it| selection(view, it)),
    })
}

/// The status of a document that could not be analysed.
pub(crate) fn failure(document: &Document, why: &str) -> Value {
    json!({
        "uri": document.uri, "model": document.uri, "version": document.version(),
        "state": "errors", "text": why, "search": null, "running": false, "outOfDate": false,
        "progress": null, "results": [], "selection": null,
    })
}

pub(crate) fn selection(view: &View, selection: &Selection) -> Value {
    json!({
        "search": selection.search,
        "result": selection.result,
        "step": selection.step,
        "steps": selection.steps,
        "location": view.location(selection.place),
    })
}
