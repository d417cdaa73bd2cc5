//! Keeps the documents in step with the editor and the disk.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use dve_ide::{FileId, FileKind};
use serde::Deserialize;
use tower_lsp::lsp_types::*;

use crate::documents::{self, Document, Origin};
use crate::protocol::ChangeParams;
use crate::server::{Server, State};
use crate::text::Text;
use crate::verifier::Trigger;
use crate::{error, pairing};

/// Many clients watch no files, and the others only those in their workspace.
const DISK_INTERVAL: Duration = Duration::from_secs(1);

impl Server {
    pub(crate) async fn open(self: &Arc<Self>, item: TextDocumentItem) {
        let kind = documents::kind(&item.uri, &item.language_id);
        let origin = Origin::Editor { version: item.version, is_lost: false };
        let (file, changed) = {
            let mut state = self.state();
            let file = self.replace(&mut state, &item.uri, kind, self.text(item.text), origin);
            (file, self.pair_up(&mut state))
        };
        self.verify_after(Trigger::Open, file, changed).await;
    }

    /// After an edit that cannot be read, nothing is current until a whole text has come.
    pub(crate) fn change(&self, params: ChangeParams) {
        let Some(document) = self.opened(&params.text_document.uri) else { return };
        let (mut text, mut is_lost) = (Cow::Borrowed(&document.text), document.is_lost());
        match Vec::<TextDocumentContentChangeEvent>::deserialize(params.content_changes) {
            Ok(changes) => {
                for change in changes {
                    is_lost &= change.range.is_some();
                    text = Cow::Owned(text.changed(change));
                }
            }
            Err(why) => {
                is_lost = true;
                self.log_error(format!("an edit of {} cannot be read: {why}", document.uri));
            }
        }
        let version = params.text_document.version.or(document.version()).unwrap_or_default();
        let (mut state, origin) = (self.state(), Origin::Editor { version, is_lost });
        self.replace(&mut state, &document.uri, document.kind, text.into_owned(), origin);
        if is_lost != document.is_lost() {
            self.pair_up(&mut state);
        }
    }

    pub(crate) async fn save(self: &Arc<Self>, uri: &Url, text: Option<String>) {
        let Some((document, version)) =
            self.documents.get(uri).and_then(|it| it.version().map(|version| (it, version)))
        else {
            return self.follow_disk().await;
        };
        let on_disk = || dve_files::read(&document.path()?).ok().map(|read| read.text);
        let text = match document.is_lost() {
            true => text.or_else(on_disk),
            false => text.filter(|text| text != document.text.as_str()),
        };
        let changed = {
            let mut state = self.state();
            if let Some(text) = text {
                let origin = Origin::Editor { version, is_lost: false };
                self.replace(&mut state, &document.uri, document.kind, self.text(text), origin);
            }
            let mut changed = self.pair_up(&mut state);
            let aliases = self.documents.aliases(document.file);
            changed.extend(aliases.filter_map(|alias| state.host.model_of(alias.file)));
            changed
        };
        self.verify_after(Trigger::Save, document.file, changed).await;
    }

    pub(crate) fn close(&self, uri: &Url) {
        let Some(document) = self.opened(uri) else { return };
        let mut state = self.state();
        self.stop_search(&mut state, document.file, "the model was closed");
        self.replace(&mut state, &document.uri, document.kind, document.text.clone(), Origin::Disk);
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
            self.log_error(error::unknown_document(uri).message.into());
        }
        document
    }

    fn text(&self, text: String) -> Text {
        Text::new(text, self.support().column_unit())
    }

    fn replace(
        &self,
        state: &mut State,
        uri: &Url,
        kind: FileKind,
        text: Text,
        origin: Origin,
    ) -> FileId {
        state.edits += 1;
        let file = self.documents.set(&mut state.host, uri, kind, text.clone(), origin);
        self.touch(state, file);
        for alias in self.documents.aliases(file) {
            self.documents.set(&mut state.host, &alias.uri, alias.kind, text.clone(), alias.origin);
            self.touch(state, alias.file);
        }
        file
    }

    /// Returns the models whose text or properties have changed.
    fn pair_up(&self, state: &mut State) -> BTreeSet<FileId> {
        let unit = self.support().column_unit();
        let changes = pairing::pair_up(&self.documents, &mut state.host, unit);
        for &file in &changes.dropped {
            state.searches.forget(file);
        }
        for &file in changes.changed.iter().chain(&changes.dropped) {
            self.touch(state, file);
        }
        changes.changed.iter().filter_map(|&file| state.host.model_of(file)).collect()
    }

    /// Verifies the model of the file that was opened or saved, and then those that have `changed`.
    async fn verify_after(
        self: &Arc<Self>,
        trigger: Trigger,
        file: FileId,
        mut changed: BTreeSet<FileId>,
    ) {
        let model = self.state().host.model_of(file);
        if let Some(model) = model {
            changed.remove(&model);
            self.verify(model, trigger).await;
        }
        self.verify_all(changed).await;
    }

    async fn verify_all(self: &Arc<Self>, models: BTreeSet<FileId>) {
        for model in models {
            self.verify(model, Trigger::Save).await;
        }
    }
}
