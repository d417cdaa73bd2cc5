use dve_ide::{CompletionKind, DefKind};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::view::View;

pub(crate) fn completion(
    view: &View,
    params: CompletionParams,
) -> Result<Option<CompletionResponse>> {
    let at = view.file_position(&params.text_document_position)?;
    // `>` starts completion as the end of an arrow, and not as a comparison.
    let trigger = params.context.and_then(|it| it.trigger_character);
    if trigger.as_deref() == Some(">")
        && !view.snapshot.text(at.file)[..at.offset.into()].ends_with("->")
    {
        return Ok(None);
    }
    let found = dve_ide::completions(&view.snapshot, at);
    let range = view.range(at.file, found.range);
    let (has_snippets, has_new_kinds) =
        (view.client.snippets(), view.client.all_completion_kinds());
    let items = found.items.into_iter().enumerate().map(|(rank, item)| {
        let snippet = item.snippet.clone().filter(|_| has_snippets);
        CompletionItem {
            insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
            text_edit: Some(
                TextEdit::new(range, snippet.unwrap_or_else(|| item.plain_text())).into(),
            ),
            kind: Some(kind(item.kind, has_new_kinds)),
            sort_text: Some(format!("{rank:05}")),
            label: item.label,
            detail: item.detail,
            ..Default::default()
        }
    });
    Ok(Some(CompletionResponse::Array(items.collect())))
}

fn kind(kind: CompletionKind, has_new_kinds: bool) -> CompletionItemKind {
    use CompletionItemKind as Kind;
    let (new, old) = match kind {
        CompletionKind::Keyword => (None, Kind::KEYWORD),
        CompletionKind::Operator => (Some(Kind::OPERATOR), Kind::KEYWORD),
        CompletionKind::Snippet => (None, Kind::SNIPPET),
        CompletionKind::Name(DefKind::State) => (Some(Kind::ENUM_MEMBER), Kind::ENUM),
        CompletionKind::Name(DefKind::Expression { .. } | DefKind::Define) => {
            (None, Kind::FUNCTION)
        }
        CompletionKind::Name(kind) if kind.is_process() => (None, Kind::CLASS),
        CompletionKind::Name(kind) if kind.is_channel() => (Some(Kind::EVENT), Kind::INTERFACE),
        CompletionKind::Name(kind) if kind.is_variable() => (None, Kind::VARIABLE),
        CompletionKind::Name(_) => (Some(Kind::CONSTANT), Kind::VALUE),
    };
    new.filter(|_| has_new_kinds).unwrap_or(old)
}
