//! A search's progress bar in the editor.

use dve_model::Progress;
use tokio::sync::watch;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use crate::server::Server;

pub(super) fn token(search: u64) -> ProgressToken {
    ProgressToken::String(format!("dve/search/{search}"))
}

/// The bar ends when this is dropped, also with an aborted task.
pub(super) struct ProgressBar(watch::Sender<String>);

impl ProgressBar {
    pub(super) fn show(server: &Server, search: u64, model: &str) -> ProgressBar {
        let (sender, mut messages) = watch::channel(String::new());
        if !server.support().progress() {
            return ProgressBar(sender);
        }
        let params = WorkDoneProgressCreateParams { token: token(search) };
        let created = server.ask::<WorkDoneProgressCreate>(params);
        let (client, title) = (server.client.clone(), format!("Verifying {model}"));
        tokio::spawn(async move {
            let Ok(Ok(())) = created.await else { return };
            let send = |progress| {
                let value = ProgressParamsValue::WorkDone(progress);
                let params = ProgressParams { token: token(search), value };
                client.send_notification::<notification::Progress>(params)
            };
            let begin =
                WorkDoneProgressBegin { title, cancellable: Some(true), ..Default::default() };
            send(WorkDoneProgress::Begin(begin)).await;
            while messages.changed().await.is_ok() {
                let message = Some(messages.borrow_and_update().clone());
                let report = WorkDoneProgressReport { message, ..Default::default() };
                send(WorkDoneProgress::Report(report)).await;
            }
            send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
        });
        ProgressBar(sender)
    }

    pub(super) fn report(&self, progress: &Progress) {
        self.0.send_replace(match progress.states {
            0 => progress.activity.clone(),
            states => format!("{}: {}", progress.activity, dve_ide::amount(states, "state")),
        });
    }
}
