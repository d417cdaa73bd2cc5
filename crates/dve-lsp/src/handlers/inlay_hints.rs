use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{InlayHint, InlayHintParams};

use crate::view::View;

pub(crate) fn inlay_hint(view: &View, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
    let within = view.file_range(&params.text_document.uri, params.range)?;
    let text = &view.document(within.file).text;
    let hints = dve_ide::inlay_hints(&view.snapshot, within, &view.settings.hints);
    let hints = hints.into_iter().map(|hint| InlayHint {
        position: text.position(hint.offset),
        label: hint.label.into(),
        kind: None,
        text_edits: None,
        tooltip: hint.tooltip.map(Into::into),
        padding_left: Some(true),
        padding_right: None,
        data: None,
    });
    Ok(Some(hints.collect()))
}
