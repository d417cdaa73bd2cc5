use dve_ide::{FileRange, Role};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::view::View;

type Targets = Result<Option<GotoDefinitionResponse>>;

pub(crate) fn definition(view: &View, params: GotoDefinitionParams) -> Targets {
    let at = view.file_position(&params.text_document_position_params)?;
    targets(view, dve_ide::definition(&view.snapshot, at))
}

/// The other ends of a message.
pub(crate) fn implementation(view: &View, params: GotoDefinitionParams) -> Targets {
    let at = view.file_position(&params.text_document_position_params)?;
    targets(view, dve_ide::partners(&view.snapshot, at))
}

fn targets(view: &View, places: Vec<FileRange>) -> Targets {
    let locations: Vec<_> = places.into_iter().map(|it| view.location(it)).collect();
    Ok((!locations.is_empty()).then(|| locations.into()))
}

pub(crate) fn references(view: &View, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
    let at = view.file_position(&params.text_document_position)?;
    let mut found = dve_ide::references(&view.snapshot, at);
    found.retain(|it| params.context.include_declaration || it.role != Role::Declaration);
    Ok(Some(found.into_iter().map(|it| view.location(it.place)).collect()))
}

pub(crate) fn highlights(
    view: &View,
    params: DocumentHighlightParams,
) -> Result<Option<Vec<DocumentHighlight>>> {
    let at = view.file_position(&params.text_document_position_params)?;
    let found = dve_ide::highlights(&view.snapshot, at).into_iter().map(|it| DocumentHighlight {
        range: view.range(at.file, it.place.range),
        kind: Some(match it.role {
            Role::Read => DocumentHighlightKind::READ,
            Role::Write => DocumentHighlightKind::WRITE,
            Role::Declaration | Role::Mention => DocumentHighlightKind::TEXT,
        }),
    });
    Ok(Some(found.collect()))
}
