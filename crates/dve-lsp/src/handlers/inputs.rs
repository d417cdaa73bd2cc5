//! The counterexample for inputs of the user's choice.

use std::sync::Arc;

use dve_ide::{FileId, StepRequest};
use dve_model::{Check, Model};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::ShowMessageRequest;
use tower_lsp::lsp_types::{MessageActionItem, MessageType, ShowMessageRequestParams};

use super::steps;
use crate::error;
use crate::protocol::InputsArgument;
use crate::server::Server;
use crate::verifier::Focus;
use crate::view::View;

/// Answers at once, since neither the user nor the search may hold up other requests.
pub(super) fn choose(server: &Arc<Server>, file: FileId, argument: InputsArgument) -> Result<()> {
    let mut state = server.state();
    let report = state.host.report_mut(file).ok_or_else(error::not_verified)?.clone();
    let request = StepRequest { result: argument.result, ..StepRequest::default() };
    let check = report.find(&request).map_err(Error::invalid_params)?.check;
    let (model, Check { name, .. }) = (report.model(), &report.checks()[check]);
    let offer = match &argument.inputs {
        Some(text) => focus(model, check, text).map(|_| None).map_err(Error::invalid_params)?,
        None => {
            let unknown =
                || error::failed(format!("the inputs that violate `{name}` are not known"));
            let failing = report.failing_inputs(check).ok_or_else(unknown)?;
            let action = |title| MessageActionItem { title, properties: Default::default() };
            Some(ShowMessageRequestParams {
                typ: MessageType::INFO,
                message: format!("`{name}` {}. Show the counterexample for:", failing.sentence()),
                actions: Some(failing.choices().map(action).collect()),
            })
        }
    };
    let server = server.clone();
    state.searches.add_errand(file, |id| {
        tokio::spawn(async move {
            let picked = match offer {
                Some(offer) => {
                    server.ask::<ShowMessageRequest>(offer).await.ok().and_then(|it| it.ok()?)
                }
                None => None,
            };
            let Some(text) = argument.inputs.or(picked.map(|it| it.title)) else { return };
            let found = async {
                let focus = focus(report.model(), check, &text)?;
                server.search_again(file, id, &report, focus).await
            };
            let name = &report.checks()[check].name;
            let (kind, verdict) = match found.await {
                Ok(true) => {
                    _ = steps::go(&server, file, 0, |it| it.select(&StepRequest::default())).await;
                    return;
                }
                Ok(false) => (MessageType::INFO, format!("`{name}` holds for {text}")),
                Err(why) => {
                    (MessageType::WARNING, format!("`{name}` is unknown for {text}: {why}"))
                }
            };
            if let Ok(Some(verdict)) =
                server.run_on_latest((file, report.origin(), verdict), dated).await
            {
                server.tell(kind, verdict);
            }
        })
    });
    Ok(())
}

/// A verdict about the job of the search `origin`, marked if the text has since come to mean another.
fn dated(view: &View, (model, origin, verdict): (FileId, u64, String)) -> Result<Option<String>> {
    let results = view.snapshot.results(model).filter(|it| it.report().origin() == origin);
    Ok(results.map(|results| results.dated(verdict)))
}

fn focus(model: &Model, check: usize, text: &str) -> std::result::Result<Focus, String> {
    Ok(Focus { check, inputs: model.read_choice(text)? })
}
