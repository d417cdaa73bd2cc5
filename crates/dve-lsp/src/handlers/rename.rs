use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::view::View;
use crate::{convert, error};

pub(crate) fn prepare(
    view: &View,
    params: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>> {
    let at = view.file_position(&params)?;
    let range = dve_ide::prepare_rename(&view.snapshot, at).ok();
    Ok(range.map(|range| PrepareRenameResponse::Range(view.range(at.file, range))))
}

pub(crate) fn rename(view: &View, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
    let at = view.file_position(&params.text_document_position)?;
    let edits = dve_ide::rename(&view.snapshot, at, &params.new_name).map_err(error::failed)?;
    Ok(Some(convert::workspace_edit(view, edits)))
}
