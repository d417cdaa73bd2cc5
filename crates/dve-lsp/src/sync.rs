//! Keeps the documents in step with the editor and the disk.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use dve_ide::FileId;
use tower_lsp::lsp_types::*;

use crate::documents::{self, Document};
use crate::server::{Server, State};
use crate::text::Text;
use crate::verifier::Trigger;

/// Many clients watch no files, and the others only those in their workspace.
const DISK_INTERVAL: Duration = Duration::from_secs(1);

impl Server {
    pub(crate) async fn open(self: &Arc<Self>, item: TextDocumentItem) {
        let text = Text::new(item.text, self.support().column_unit());
        let kind = documents::kind(&item.uri, &item.language_id);
        let (file, mut changed) = {
            let mut state = self.state();
            let file =
                self.documents.set(&mut state.host, &item.uri, kind, text, Some(item.version));
            state.edits += 1;
            self.touch(&mut state, file);
            (file, self.pair_up(&mut state))
        };
        self.verify_own(file, Trigger::Open, &mut changed).await;
        self.verify_all(changed).await;
    }

    pub(crate) fn change(
        &self,
        id: VersionedTextDocumentIdentifier,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) {
        let Some(document) = self.opened(&id.uri) else { return };
        let mut changes = changes.into_iter();
        let first =
            changes.next().map_or_else(|| document.text.clone(), |it| document.text.changed(it));
        let text = changes.fold(first, |text, change| text.changed(change));
        self.replace(&mut self.state(), &document, text, Some(id.version));
    }

    pub(crate) async fn save(self: &Arc<Self>, uri: &Url, text: Option<String>) {
        let Some(document) = self.documents.get(uri).filter(|it| it.is_open()) else {
            return self.follow_disk().await;
        };
        let mut changed = {
            let mut state = self.state();
            if let Some(text) = text.filter(|text| text != document.text.as_str()) {
                let text = Text::new(text, self.support().column_unit());
                self.replace(&mut state, &document, text, document.version);
            }
            self.pair_up(&mut state)
        };
        self.verify_own(document.file, Trigger::Save, &mut changed).await;
        self.verify_all(changed).await;
    }

    pub(crate) fn close(&self, uri: &Url) {
        let Some(document) = self.opened(uri) else { return };
        let mut state = self.state();
        self.stop_search(&mut state, document.file, "the model was closed");
        self.replace(&mut state, &document, document.text.clone(), None);
        self.pair_up(&mut state);
    }

    /// A partner that has changed on disk counts as saved.
    pub(crate) async fn follow_disk(self: &Arc<Self>) {
        let changed = self.pair_up(&mut self.state());
        self.verify_all(changed).await;
    }

    pub(crate) async fn watch_disk(self: Arc<Self>) {
        loop {
            tokio::time::sleep(DISK_INTERVAL).await;
            self.follow_disk().await;
        }
    }

    /// The document of a notification, which can be given no error.
    fn opened(&self, uri: &Url) -> Option<Arc<Document>> {
        let document = self.documents.get(uri).filter(|document| document.is_open());
        if document.is_none() {
            let (client, message) =
                (self.client.clone(), crate::error::unknown_document(uri).message);
            tokio::spawn(async move { client.log_message(MessageType::ERROR, message).await });
        }
        document
    }

    fn replace(&self, state: &mut State, document: &Document, text: Text, version: Option<i32>) {
        state.edits += 1;
        self.documents.set(&mut state.host, &document.uri, document.kind, text, version);
        self.touch(state, document.file);
    }

    /// Returns the models whose text or properties have changed.
    fn pair_up(&self, state: &mut State) -> BTreeSet<FileId> {
        let pairing = self.documents.pair_up(&mut state.host, self.support().column_unit());
        for &file in &pairing.dropped {
            state.searches.forget(file);
        }
        for &file in pairing.changed.iter().chain(&pairing.dropped) {
            self.touch(state, file);
        }
        pairing.changed.iter().filter_map(|&file| state.host.model_of(file)).collect()
    }

    async fn verify_own(self: &Arc<Self>, file: FileId, why: Trigger, rest: &mut BTreeSet<FileId>) {
        let model = self.state().host.model_of(file);
        if let Some(model) = model {
            rest.remove(&model);
            self.verify(model, why).await;
        }
    }

    async fn verify_all(self: &Arc<Self>, models: BTreeSet<FileId>) {
        for model in models {
            self.verify(model, Trigger::Save).await;
        }
    }
}
