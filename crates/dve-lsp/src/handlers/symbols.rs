#![expect(
    deprecated,
    reason = "the protocol's structs have a field `deprecated`, which must be set"
)]

use dve_ide::{DefKind, FileId, FileRange, FoundSymbol, Symbol};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::view::View;

pub(crate) fn document(
    view: &View,
    params: DocumentSymbolParams,
) -> Result<Option<DocumentSymbolResponse>> {
    let file = view.file(&params.text_document.uri)?;
    let symbols = dve_ide::document_symbols(&view.snapshot, file);
    if view.client.nested_symbols() {
        return Ok(Some(DocumentSymbolResponse::Nested(nested(view, file, symbols))));
    }
    let all = symbols.iter().flat_map(|top| {
        [(top, None)].into_iter().chain(top.children.iter().map(|it| (it, Some(top.name.clone()))))
    });
    let found = all.map(|(it, owner)| FoundSymbol {
        file,
        name: it.name.clone(),
        kind: it.kind,
        range: it.extent,
        owner,
    });
    let list = found.map(|it| flat(view, it, view.client.all_document_symbol_kinds()));
    Ok(Some(DocumentSymbolResponse::Flat(list.collect())))
}

pub(crate) fn workspace(
    view: &View,
    params: WorkspaceSymbolParams,
) -> Result<Option<Vec<SymbolInformation>>> {
    let files: Vec<_> = view.documents.iter().map(|it| it.file).collect();
    let found = dve_ide::workspace_symbols(&view.snapshot, &files, &params.query).into_iter();
    Ok(Some(found.map(|it| flat(view, it, view.client.all_workspace_symbol_kinds())).collect()))
}

fn nested(view: &View, file: FileId, symbols: Vec<Symbol>) -> Vec<DocumentSymbol> {
    let converted = symbols.into_iter().map(|it| DocumentSymbol {
        name: it.name,
        detail: it.detail,
        kind: kind(it.kind, view.client.all_document_symbol_kinds()),
        tags: None,
        deprecated: None,
        range: view.range(file, it.extent),
        selection_range: view.range(file, it.range),
        children: (!it.children.is_empty()).then(|| nested(view, file, it.children)),
    });
    converted.collect()
}

fn flat(view: &View, symbol: FoundSymbol, has_new_kinds: bool) -> SymbolInformation {
    SymbolInformation {
        name: symbol.name,
        kind: kind(symbol.kind, has_new_kinds),
        tags: None,
        deprecated: None,
        location: view.location(FileRange { file: symbol.file, range: symbol.range }),
        container_name: symbol.owner,
    }
}

fn kind(kind: DefKind, has_new_kinds: bool) -> SymbolKind {
    match kind {
        DefKind::State if has_new_kinds => SymbolKind::ENUM_MEMBER,
        DefKind::State => SymbolKind::ENUM,
        DefKind::Channel { .. } if has_new_kinds => SymbolKind::EVENT,
        DefKind::Channel { .. } => SymbolKind::INTERFACE,
        DefKind::Process | DefKind::Template { .. } => SymbolKind::CLASS,
        DefKind::Expression { .. } | DefKind::Define => SymbolKind::FUNCTION,
        DefKind::Property => SymbolKind::PROPERTY,
        kind if kind.is_variable() => SymbolKind::VARIABLE,
        _ => SymbolKind::CONSTANT,
    }
}
