use std::sync::Arc;

use dve_ide::Report;
use serde::de::DeserializeOwned;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::ApplyWorkspaceEdit;
use tower_lsp::lsp_types::{ApplyWorkspaceEditParams, ExecuteCommandParams, Url};

use super::{inputs, steps};
use crate::error;
use crate::protocol::{StepArgument, command};
use crate::server::Server;
use crate::verifier::Trigger;

pub(crate) async fn execute(server: &Arc<Server>, params: ExecuteCommandParams) -> Result<()> {
    let uri = || argument::<Url>(&params, 0);
    let model = || server.model(&uri()?);
    match params.command.as_str() {
        command::VERIFY => {
            server.follow_disk().await;
            server.verify(model()?, Trigger::Command).await;
        }
        command::CANCEL => server.cancel(model()?).await,
        command::NEXT_STEP => steps::go(server, model()?, 0, Report::select_next).await?,
        command::PREVIOUS_STEP => steps::go(server, model()?, 0, Report::select_previous).await?,
        command::SHOW_STEP => {
            let step = argument::<Option<StepArgument>>(&params, 1)?.unwrap_or_default();
            let part = step.part.unwrap_or(0);
            steps::go(server, model()?, part, |report| report.select(&step.request())).await?;
        }
        command::CHOOSE_INPUTS => {
            inputs::choose(
                server,
                model()?,
                argument::<Option<_>>(&params, 1)?.unwrap_or_default(),
            )?;
        }
        command::APPLY_EDIT => {
            let (uri, version) = (uri()?, argument::<Option<i32>>(&params, 1)?);
            let document =
                server.documents.get(&uri).ok_or_else(|| error::unknown_document(&uri))?;
            if document.version() != version {
                return Err(Error::invalid_params(
                    "the text has changed since this fix was offered",
                ));
            }
            let edit = argument(&params, 2)?;
            server.ask::<ApplyWorkspaceEdit>(ApplyWorkspaceEditParams { label: None, edit });
        }
        other => return Err(Error::invalid_params(format!("there is no command `{other}`"))),
    }
    Ok(())
}

fn argument<T: DeserializeOwned>(params: &ExecuteCommandParams, index: usize) -> Result<T> {
    let value = params.arguments.get(index).cloned().unwrap_or_default();
    serde_json::from_value(value).map_err(|why| {
        Error::invalid_params(format!("argument {} of `{}`: {why}", index + 1, params.command))
    })
}
