//! The texts that the server holds: those open in the editor, and their partners on disk.

use std::path::PathBuf;
use std::sync::Arc;

use dashmap::DashMap;
use dve_ide::{FileId, FileKind, Host};
use tower_lsp::lsp_types::Url;

use crate::text::Text;

#[derive(Clone, Debug)]
pub(crate) struct Document {
    /// As the client spells it.
    pub(crate) uri: Url,
    pub(crate) key: Url,
    pub(crate) file: FileId,
    pub(crate) kind: FileKind,
    pub(crate) text: Text,
    pub(crate) origin: Origin,
}

/// Where a document's text comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// `is_lost` once an edit could not be read, so that the editor has other text.
    Editor {
        version: i32,
        is_lost: bool,
    },
    Disk,
    /// The editor has this very file open under another path.
    Alias(FileId),
}

impl Document {
    pub(crate) fn version(&self) -> Option<i32> {
        match self.origin {
            Origin::Editor { version, .. } => Some(version),
            Origin::Disk | Origin::Alias(_) => None,
        }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.version().is_some()
    }

    pub(crate) fn is_lost(&self) -> bool {
        matches!(self.origin, Origin::Editor { is_lost: true, .. })
    }

    pub(crate) fn path(&self) -> Option<PathBuf> {
        path(&self.key)
    }

    pub(crate) fn name(&self) -> String {
        let name = self.path().and_then(|it| Some(it.file_name()?.to_string_lossy().into_owned()));
        name.unwrap_or_else(|| self.uri.path().into())
    }
}

fn path(uri: &Url) -> Option<PathBuf> {
    (uri.scheme() == "file").then(|| uri.to_file_path().ok())?
}

/// Clients escape paths in different ways. This is the same for all of them.
pub(crate) fn key(uri: &Url) -> Url {
    path(uri).and_then(|path| Url::from_file_path(path).ok()).unwrap_or_else(|| uri.clone())
}

pub(crate) fn kind(uri: &Url, language: &str) -> FileKind {
    let path = uri.path().to_ascii_lowercase();
    match path.ends_with(".ltl") || (language.ends_with("ltl") && !path.ends_with(".dve")) {
        true => FileKind::Ltl,
        false => FileKind::Model,
    }
}

#[derive(Default)]
pub(crate) struct Documents(DashMap<Url, Arc<Document>>);

impl Documents {
    pub(crate) fn get(&self, uri: &Url) -> Option<Arc<Document>> {
        self.0.get(&key(uri)).map(|entry| entry.clone())
    }

    pub(crate) fn of(&self, file: FileId) -> Option<Arc<Document>> {
        self.0.iter().find(|entry| entry.file == file).map(|entry| entry.clone())
    }

    /// The oldest first.
    pub(crate) fn all(&self) -> Vec<Arc<Document>> {
        let mut all: Vec<_> = self.0.iter().map(|entry| entry.clone()).collect();
        all.sort_by_key(|document| document.file);
        all
    }

    pub(crate) fn aliases(&self, file: FileId) -> impl Iterator<Item = Arc<Document>> {
        self.all().into_iter().filter(move |it| it.origin == Origin::Alias(file))
    }

    /// Sets a text here and in `host`. A document that is known already keeps its kind.
    pub(crate) fn set(
        &self,
        host: &mut Host,
        uri: &Url,
        kind: FileKind,
        text: Text,
        origin: Origin,
    ) -> FileId {
        let (file, kind) =
            self.get(uri).map_or_else(|| (host.add_file(kind), kind), |it| (it.file, it.kind));
        let document = Document { uri: uri.clone(), key: key(uri), file, kind, text, origin };
        let document = Arc::new(document);
        self.0.insert(document.key.clone(), document.clone());
        host.set_text(file, document.text.as_str());
        file
    }

    pub(crate) fn remove(&self, host: &mut Host, document: &Document) {
        self.0.remove(&document.key);
        host.remove_file(document.file);
    }
}
