use dve_ide::{Cursor, FileId, Report};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::ShowDocument;
use tower_lsp::lsp_types::{Location, MessageType, ShowDocumentParams, ShowDocumentResult};

use super::status;
use crate::error;
use crate::protocol::StepParams;
use crate::server::Server;
use crate::view::View;

type Move = std::result::Result<Cursor, String>;

/// The step that a move has reached.
#[derive(Clone, Copy)]
struct Moved {
    model: FileId,
    search: u64,
    cursor: Cursor,
    part: usize,
}

/// What the client is told of it.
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
    let moved = move_step(server, model, part, step)?;
    show(server, moved).await.map(drop)
}

pub(crate) async fn set_step(server: &Server, params: StepParams) -> Result<Value> {
    let model = server.model(&params.text_document.uri)?;
    let (part, request) = (params.step.part.unwrap_or(0), params.step.request());
    let moved = move_step(server, model, part, |report| report.select(&request))?;
    match params.reveal {
        true => show(server, moved).await,
        false => Ok(server.run_on_latest(moved, locate).await?.selection),
    }
}

fn move_step(
    server: &Server,
    model: FileId,
    part: usize,
    step: impl FnOnce(&mut Report) -> Move,
) -> Result<Moved> {
    let mut state = server.state();
    let report = state.host.report_mut(model).ok_or_else(error::not_verified)?;
    let (search, cursor) = (report.search(), step(report).map_err(Error::invalid_params)?);
    server.touch(&mut state, model);
    Ok(Moved { model, search, cursor, part })
}

fn locate(view: &View, Moved { model, search, cursor, part }: Moved) -> Result<Arrival> {
    let gone = || Error::invalid_params("a newer search has replaced that counterexample");
    let results = view.snapshot.results(model).filter(|it| it.report().search() == search);
    let results = results.ok_or_else(gone)?;
    Ok(Arrival {
        selection: status::selection(view, &results.selection(cursor).ok_or_else(gone)?),
        location: view.location(results.step_place(cursor, part)),
        description: results.describe_step(cursor).ok_or_else(gone)?,
    })
}

/// Gives the selection.
async fn show(server: &Server, moved: Moved) -> Result<Value> {
    let jump = server.jumps.announce();
    let Arrival { selection, location, description } = server.run_on_latest(moved, locate).await?;
    let (client, can_jump) = (server.client.clone(), server.support().show_document());
    let tell_client = async move {
        let (uri, selection) = (location.uri, Some(location.range));
        let params = ShowDocumentParams { uri, external: None, take_focus: Some(true), selection };
        let is_refused = |answer: Result<ShowDocumentResult>| answer.is_ok_and(|it| !it.success);
        if !can_jump || is_refused(client.send_request::<ShowDocument>(params).await) {
            let line = location.range.start.line + 1;
            client.show_message(MessageType::INFO, format!("{description} (line {line})")).await;
        }
    };
    server.jumps.make(jump, tell_client).await;
    Ok(selection)
}
