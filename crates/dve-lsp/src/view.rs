//! All that a handler may look at, frozen at one moment.

use std::sync::Arc;

use dve_ide::{FileId, FilePosition, FileRange, Snapshot, TextRange, TextSize};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Location, Range, TextDocumentPositionParams, Url};

use crate::capabilities::ClientSupport;
use crate::documents::{self, Document};
use crate::error;
use crate::server::{Server, State};
use crate::settings::Settings;

pub(crate) struct View {
    pub(crate) snapshot: Snapshot,
    pub(crate) settings: Arc<Settings>,
    pub(crate) client: Arc<ClientSupport>,
    /// The open documents, and their partners on disk.
    pub(crate) documents: Vec<Arc<Document>>,
}

impl View {
    pub(crate) fn new(server: &Server, state: &State) -> View {
        View {
            snapshot: state.host.snapshot(),
            settings: state.configuration.settings.clone(),
            client: server.support(),
            documents: server.documents.all(),
        }
    }

    pub(crate) fn find(&self, file: FileId) -> Option<&Arc<Document>> {
        self.documents.iter().find(|document| document.file == file)
    }

    /// The document of a file that the snapshot has named.
    pub(crate) fn document(&self, file: FileId) -> &Document {
        self.find(file).expect("a snapshot names only files that have a document")
    }

    pub(crate) fn file(&self, uri: &Url) -> Result<FileId> {
        let key = documents::key(uri);
        let document = self.documents.iter().find(|document| document.key == key);
        document.map(|document| document.file).ok_or_else(|| error::unknown_document(uri))
    }

    /// The model itself, or the one beside an `.ltl` file.
    pub(crate) fn model(&self, uri: &Url) -> Result<FileId> {
        self.snapshot.model_of(self.file(uri)?).ok_or_else(|| error::no_model(uri))
    }

    pub(crate) fn file_position(&self, at: &TextDocumentPositionParams) -> Result<FilePosition> {
        let file = self.file(&at.text_document.uri)?;
        let text = &self.document(file).text;
        if at.position.line > text.last_line() {
            let (line, last) = (at.position.line, text.last_line());
            return Err(Error::invalid_params(format!("line {line} is past the last one, {last}")));
        }
        Ok(FilePosition { file, offset: text.offset(at.position) })
    }

    /// A range may reach past the end, as clients ask for "all that is on the screen".
    pub(crate) fn file_range(&self, uri: &Url, range: Range) -> Result<FileRange> {
        let file = self.file(uri)?;
        Ok(FileRange { file, range: self.document(file).text.text_range(range) })
    }

    pub(crate) fn whole(&self, file: FileId) -> FileRange {
        FileRange { file, range: TextRange::up_to(TextSize::of(self.snapshot.text(file))) }
    }

    pub(crate) fn range(&self, file: FileId, range: TextRange) -> Range {
        self.document(file).text.range(range)
    }

    pub(crate) fn location(&self, place: FileRange) -> Location {
        Location::new(self.document(place.file).uri.clone(), self.range(place.file, place.range))
    }
}
