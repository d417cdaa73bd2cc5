use std::time::Duration;

use dve_ide::{Cursor, FileId, Report};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::ShowDocument;
use tower_lsp::lsp_types::{Location, MessageType, ShowDocumentParams};

use super::status;
use crate::error;
use crate::protocol::StepParams;
use crate::server::Server;
use crate::view::View;

/// A command's answer comes after the jump, unless the client waits for the answer first.
const JUMP_PATIENCE: Duration = Duration::from_millis(500);

type Move = std::result::Result<Cursor, String>;

/// The step that a move has reached.
struct Arrival {
    selection: Value,
    location: Location,
    description: String,
}

/// Moves the current step, and shows its transition number `part`.
pub(crate) async fn go(
    server: &Server,
    model: FileId,
    part: usize,
    step: impl FnOnce(&mut Report) -> Move,
) -> Result<()> {
    reveal(server, arrive(server, model, part, step).await?).await;
    Ok(())
}

pub(crate) async fn set_step(server: &Server, params: StepParams) -> Result<Value> {
    let model = server.model(&params.text_document.uri)?;
    let (part, request) = (params.step.part.unwrap_or(0), params.step.request());
    let mut arrival = arrive(server, model, part, |report| report.select(&request)).await?;
    let selection = arrival.selection.take();
    if params.reveal {
        reveal(server, arrival).await;
    }
    Ok(selection)
}

async fn arrive(
    server: &Server,
    model: FileId,
    part: usize,
    step: impl FnOnce(&mut Report) -> Move,
) -> Result<Arrival> {
    let (search, cursor) = {
        let mut state = server.state();
        let report = state.host.report_mut(model).ok_or_else(error::not_verified)?;
        let moved = (report.search(), step(report).map_err(Error::invalid_params)?);
        server.touch(&mut state, model);
        moved
    };
    server.run_on_latest((model, search, cursor, part), locate).await
}

fn locate(
    view: &View,
    (model, search, cursor, part): (FileId, u64, Cursor, usize),
) -> Result<Arrival> {
    let gone = || Error::invalid_params("a newer search has replaced that counterexample");
    let results = view.snapshot.results(model).filter(|it| it.report().search() == search);
    let results = results.ok_or_else(gone)?;
    Ok(Arrival {
        selection: status::selection(view, &results.selection(cursor).ok_or_else(gone)?),
        location: view.location(results.step_place(cursor, part)),
        description: results.describe_step(cursor).ok_or_else(gone)?,
    })
}

async fn reveal(server: &Server, Arrival { location, description, .. }: Arrival) {
    if !server.support().show_document() {
        let line = location.range.start.line + 1;
        return server.tell(MessageType::INFO, format!("{description} (line {line})"));
    }
    let shown = server.ask::<ShowDocument>(ShowDocumentParams {
        uri: location.uri,
        external: None,
        take_focus: Some(true),
        selection: Some(location.range),
    });
    _ = tokio::time::timeout(JUMP_PATIENCE, shown).await;
}
