use serde_json::json;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::convert;
use crate::protocol::command;
use crate::view::View;

pub(crate) fn code_action(
    view: &View,
    params: CodeActionParams,
) -> Result<Option<CodeActionResponse>> {
    let at = view.file_range(&params.text_document.uri, params.range)?;
    let kind = CodeActionKind::QUICKFIX;
    let wanted = [&kind, &CodeActionKind::EMPTY];
    if params.context.only.is_some_and(|only| !only.iter().any(|it| wanted.contains(&it))) {
        return Ok(None);
    }
    let actions = dve_ide::code_actions(&view.snapshot, at, &view.settings.disabled_lints)
        .into_iter()
        .filter_map(|action| {
            let title = action.fix.title;
            let edits = action.fix.edits.into_iter().map(|edit| (action.file, edit));
            let edit = convert::workspace_edit(view, edits);
            if view.client.code_action_literals() {
                let (kind, edit) = (Some(kind.clone()), Some(edit));
                let diagnostics =
                    action.diagnostic.map(|it| vec![convert::diagnostic(view, at.file, it)]);
                let is_preferred = view.client.preferred_actions().then_some(action.is_preferred);
                return Some(
                    CodeAction {
                        title,
                        kind,
                        edit,
                        diagnostics,
                        is_preferred,
                        ..Default::default()
                    }
                    .into(),
                );
            }
            let document = view.document(action.file);
            let arguments = vec![json!(document.uri), json!(document.version()), json!(edit)];
            let command = Command::new(title, command::APPLY_EDIT.into(), Some(arguments));
            view.client.apply_edit().then(|| command.into())
        });
    Ok(Some(actions.collect()))
}
