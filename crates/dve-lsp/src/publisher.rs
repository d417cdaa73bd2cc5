//! Tells the client what has changed. One task does it all, so that old news never overtakes new.

use std::collections::HashMap;
use std::sync::Arc;

use dve_ide::{FileId, FileKind, Overall, SemanticToken, Status};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::{
    CodeLensRefresh, InlayHintRefreshRequest, SemanticTokensRefresh,
};
use tower_lsp::lsp_types::{Diagnostic, MessageType, Range};

use crate::convert;
use crate::documents::Document;
use crate::handlers::status;
use crate::protocol::{StatusChanged, StepChanged};
use crate::server::Server;
use crate::view::View;

/// All that the client is told of one document.
struct News {
    document: Arc<Document>,
    diagnostics: Vec<Diagnostic>,
    /// `None` after a panic.
    status: Option<Status>,
    status_json: Value,
    /// Lenses and hints depend on this, besides the text.
    basis: Basis,
    /// Those of an `.ltl` file, which change with its model's text as well as with its own.
    colours: Vec<SemanticToken>,
}

impl News {
    fn has_text_of(&self, other: &News) -> bool {
        Arc::ptr_eq(&self.document, &other.document)
    }
}

#[derive(Default, PartialEq)]
struct Basis {
    report: Option<(u64, u64)>,
    /// The status in words, unless they only count states.
    standing: Option<String>,
    has_partner: bool,
}

pub(crate) async fn publish_changes(server: Arc<Server>) {
    let mut told: HashMap<FileId, News> = HashMap::new();
    let mut settings = 0;
    loop {
        server.changed.notified().await;
        let (files, revision) = {
            let mut state = server.state();
            (std::mem::take(&mut state.unpublished), state.configuration.revision)
        };
        let mut needs_refresh = std::mem::replace(&mut settings, revision) != revision;
        let mut has_new_colours = false;
        for file in files {
            let new = (server.run_on_latest(file, gather).await)
                .unwrap_or_else(|error| Some(failure(server.documents.of(file)?, &error)));
            let mut old = told.remove(&file);
            let is_gone = |old: &mut News| {
                new.as_ref().is_none_or(|new| new.document.uri != old.document.uri)
            };
            if let Some(gone) = old.take_if(is_gone) {
                let uri = gone.document.uri.clone();
                // Another file may have taken over its URI, and been published already.
                if told.values().all(|other| other.document.uri != uri) {
                    server.client.publish_diagnostics(uri, Vec::new(), None).await;
                }
            }
            if let Some(new) = new {
                needs_refresh |= old.as_ref().is_none_or(|old| old.basis != new.basis);
                has_new_colours |= old
                    .as_ref()
                    .is_some_and(|old| old.has_text_of(&new) && old.colours != new.colours);
                tell(&server, old.as_ref(), &new).await;
                told.insert(file, new);
            }
        }
        if needs_refresh && server.support().lens_refresh() {
            server.ask::<CodeLensRefresh>(());
        }
        if needs_refresh && server.support().hint_refresh() {
            server.ask::<InlayHintRefreshRequest>(());
        }
        if has_new_colours {
            server.ask::<SemanticTokensRefresh>(());
        }
    }
}

fn gather(view: &View, file: FileId) -> Result<Option<News>> {
    let Some(document) = view.find(file).cloned() else { return Ok(None) };
    let found = dve_ide::diagnostics(&view.snapshot, file, &view.settings.disabled_lints);
    let diagnostics = found.into_iter().map(|it| convert::diagnostic(view, file, it)).collect();
    let status = dve_ide::status(&view.snapshot, file);
    let report = view.snapshot.model_of(file).and_then(|model| view.snapshot.report(model));
    let basis = Basis {
        report: report.map(|report| (report.search(), report.revision())),
        standing: (status.overall != Overall::Verifying).then(|| status.text.clone()),
        has_partner: view.snapshot.partner(file).is_some(),
    };
    let mut colours = Vec::new();
    if document.kind == FileKind::Ltl && document.is_open() && view.client.colour_refresh() {
        colours = dve_ide::semantic_tokens(&view.snapshot, view.whole(file));
    }
    let status_json = status::to_json(view, file, &status);
    Ok(Some(News { document, diagnostics, status: Some(status), status_json, basis, colours }))
}

/// After a panic nothing is known, and no older verdict may stay on the screen.
fn failure(document: Arc<Document>, error: &Error) -> News {
    let diagnostics = vec![Diagnostic {
        source: Some(convert::SOURCE.into()),
        ..Diagnostic::new_simple(Range::default(), error.message.to_string())
    }];
    let status_json = status::failure(&document, &error.message);
    let (basis, colours) = Default::default();
    News { document, diagnostics, status: None, status_json, basis, colours }
}

async fn tell(server: &Server, old: Option<&News>, new: &News) {
    let (client, support, document) = (&server.client, server.support(), &new.document);
    let is_new_text = old.is_none_or(|old| !old.has_text_of(new));
    if is_new_text || old.is_some_and(|old| old.diagnostics != new.diagnostics) {
        let diagnostics = new.diagnostics.clone();
        client.publish_diagnostics(document.uri.clone(), diagnostics, document.version()).await;
    }
    let is_model = document.kind == FileKind::Model;
    let old_status = old.and_then(|old| old.status.as_ref());
    if support.notifications() {
        let is_new_status =
            is_new_text || old.is_some_and(|old| old.status_json != new.status_json);
        if is_new_status && (is_model || document.is_open()) {
            client.send_notification::<StatusChanged>(new.status_json.clone()).await;
        }
        if is_model && selected(old_status) != selected(new.status.as_ref()) {
            let params = json!({"uri": document.uri, "selection": new.status_json["selection"]});
            client.send_notification::<StepChanged>(params).await;
        }
    }
    let ended = |status: &Status| status.search.filter(|_| !status.running);
    if let Some(status) = &new.status
        && is_model
        && !support.lenses()
        && ended(status).is_some()
        && ended(status) != old_status.and_then(ended)
    {
        server.tell(MessageType::INFO, format!("{}: {}", document.name(), status.text));
    }
}

fn selected(status: Option<&Status>) -> Option<(u64, &str, usize)> {
    status?.selection.as_ref().map(|it| (it.search, it.result.as_str(), it.step))
}
