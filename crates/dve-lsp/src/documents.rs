//! The texts that the server holds: those open in the editor, and their partners on disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dashmap::DashMap;
use dve_files::ColumnUnit;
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
    /// `None` for a text from the disk.
    pub(crate) version: Option<i32>,
}

impl Document {
    pub(crate) fn is_open(&self) -> bool {
        self.version.is_some()
    }

    pub(crate) fn path(&self) -> Option<PathBuf> {
        path(&self.key)
    }

    pub(crate) fn name(&self) -> String {
        let name = self.path().and_then(|it| Some(it.file_name()?.to_string_lossy().into_owned()));
        name.unwrap_or_else(|| self.uri.path().into())
    }

    /// Whether the two are a model and its `.ltl` file, whatever is on disk.
    fn stands_beside(&self, other: &Document) -> bool {
        let stem = |it: &Document| it.key.as_str().rsplit_once('.').map(|it| it.0.to_owned());
        self.kind != other.kind && stem(self).is_some() && stem(self) == stem(other)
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

/// What [`Documents::pair_up`] did.
#[derive(Default)]
pub(crate) struct Pairing {
    /// The files that have a new text or a new partner.
    pub(crate) changed: Vec<FileId>,
    /// The files that are neither open nor anyone's partner any more.
    pub(crate) dropped: Vec<FileId>,
}

impl Documents {
    pub(crate) fn get(&self, uri: &Url) -> Option<Arc<Document>> {
        self.0.get(&key(uri)).map(|entry| entry.clone())
    }

    pub(crate) fn of(&self, file: FileId) -> Option<Arc<Document>> {
        self.0.iter().find(|entry| entry.file == file).map(|entry| entry.clone())
    }

    pub(crate) fn all(&self) -> Vec<Arc<Document>> {
        let mut all: Vec<_> = self.0.iter().map(|entry| entry.clone()).collect();
        all.sort_by_key(|document| document.file);
        all
    }

    /// Sets a text here and in `host`. A document that is known already keeps its kind.
    pub(crate) fn set(
        &self,
        host: &mut Host,
        uri: &Url,
        kind: FileKind,
        text: Text,
        version: Option<i32>,
    ) -> FileId {
        let (file, kind) =
            self.get(uri).map_or_else(|| (host.add_file(kind), kind), |it| (it.file, it.kind));
        let document = Document { uri: uri.clone(), key: key(uri), file, kind, text, version };
        let document = Arc::new(document);
        self.0.insert(document.key.clone(), document.clone());
        host.set_text(file, document.text.as_str());
        file
    }

    /// Gives each open document its partner, from the editor or else as the disk has it now.
    pub(crate) fn pair_up(&self, host: &mut Host, unit: ColumnUnit) -> Pairing {
        let mut pairing = Pairing::default();
        let mut open = self.all();
        open.retain(|document| document.is_open());
        open.sort_by_key(|document| document.kind == FileKind::Ltl);
        let mut pairs: Vec<(FileId, FileId)> = Vec::new();
        let is_taken = |pairs: &[(FileId, FileId)], file| {
            pairs.iter().any(|&(model, ltl)| model == file || ltl == file)
        };
        for document in &open {
            let partner = match is_taken(&pairs, document.file) {
                true => None,
                false => self.partner(host, document, &open, unit, &mut pairing.changed),
            };
            let mut problem = None;
            match (partner, document.kind) {
                // Only through a link. To go on without the properties could end in a wrong "all hold".
                (Some(ltl), FileKind::Model) if is_taken(&pairs, ltl) => {
                    problem = Some("another open model has the same `.ltl` file; close that one");
                }
                (Some(ltl), FileKind::Model) => pairs.push((document.file, ltl)),
                (Some(model), FileKind::Ltl) if !is_taken(&pairs, model) => {
                    pairs.push((model, document.file));
                }
                _ => {}
            }
            if host.problem(document.file) != problem {
                host.set_problem(document.file, problem.map(String::from));
                pairing.changed.push(document.file);
            }
        }
        for model in self.all().iter().filter(|document| document.kind == FileKind::Model) {
            let ltl = pairs.iter().find(|pair| pair.0 == model.file).map(|pair| pair.1);
            if host.partner(model.file) != ltl {
                pairing.changed.extend(host.partner(model.file).into_iter().chain(ltl));
                pairing.changed.push(model.file);
                host.set_ltl(model.file, ltl);
            }
        }
        for document in self.all() {
            if !document.is_open() && !is_taken(&pairs, document.file) {
                self.0.remove(&document.key);
                host.remove_file(document.file);
                pairing.dropped.push(document.file);
            }
        }
        pairing
    }

    fn partner(
        &self,
        host: &mut Host,
        document: &Document,
        open: &[Arc<Document>],
        unit: ColumnUnit,
        changed: &mut Vec<FileId>,
    ) -> Option<FileId> {
        if let Some(in_editor) = open.iter().find(|other| other.stands_beside(document)) {
            return Some(in_editor.file);
        }
        let (path, kind) = match document.kind {
            FileKind::Model => (dve_files::ltl_beside(&document.path()?)?, FileKind::Ltl),
            FileKind::Ltl => (dve_files::model_beside(&document.path()?)?, FileKind::Model),
        };
        self.load(host, &path, kind, unit, changed)
    }

    fn load(
        &self,
        host: &mut Host,
        path: &Path,
        kind: FileKind,
        unit: ColumnUnit,
        changed: &mut Vec<FileId>,
    ) -> Option<FileId> {
        let uri = Url::from_file_path(path).ok()?;
        let known = self.get(&uri);
        if let Some(open) = known.as_ref().filter(|known| known.is_open()) {
            return (open.kind == kind).then_some(open.file);
        }
        let (text, problem) = match dve_files::read(path) {
            Ok(read) => (read.text, None),
            Err(error) => (String::new(), Some(error.to_string())),
        };
        if let Some(known) = &known
            && known.text.as_str() == text
            && host.problem(known.file) == problem.as_deref()
        {
            return Some(known.file);
        }
        let uri = known.map_or(uri, |known| known.uri.clone());
        let file = self.set(host, &uri, kind, Text::new(text, unit), None);
        host.set_problem(file, problem);
        changed.push(file);
        Some(file)
    }
}
