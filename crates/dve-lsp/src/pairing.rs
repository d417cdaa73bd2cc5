//! Gives each open document its partner: a model its `.ltl` file, and the other way round.
//!
//! A model whose properties cannot be had gets an error, since to go on without them could end in a
//! wrong "all hold".

use std::path::Path;
use std::sync::Arc;

use dve_files::ColumnUnit;
use dve_ide::{FileId, FileKind, Host};
use tower_lsp::lsp_types::Url;

use crate::documents::{Document, Documents, Origin};
use crate::text::Text;

const SHARED: &str = "another open model has the same `.ltl` file; close that one";
const LOST: &str = "the editor has sent an edit that cannot be read; save the file to go on";

#[derive(Default)]
pub(crate) struct Changes {
    /// The files that have a new text or a new partner.
    pub(crate) changed: Vec<FileId>,
    /// The files that are neither open nor anyone's partner any more.
    pub(crate) dropped: Vec<FileId>,
}

/// A partner's text is the editor's, or else what the disk has now.
pub(crate) fn pair_up(documents: &Documents, host: &mut Host, unit: ColumnUnit) -> Changes {
    let mut open = documents.all();
    open.retain(|document| document.is_open());
    open.sort_by_key(|document| document.kind == FileKind::Ltl);
    let (pairs, changes) = (Vec::new(), Changes::default());
    let mut pairing = Pairing { documents, host, unit, open: &open, pairs, changes };
    open.iter().for_each(|document| pairing.pair(document));
    pairing.finish()
}

struct Pairing<'a> {
    documents: &'a Documents,
    host: &'a mut Host,
    unit: ColumnUnit,
    /// Models first, as they have the first choice.
    open: &'a [Arc<Document>],
    /// Each a model and its `.ltl` file.
    pairs: Vec<(FileId, FileId)>,
    changes: Changes,
}

impl Pairing<'_> {
    fn is_taken(&self, file: FileId) -> bool {
        self.pairs.iter().any(|&(model, ltl)| model == file || ltl == file)
    }

    fn pair(&mut self, document: &Document) {
        let partner = if self.is_taken(document.file) { None } else { self.partner(document) };
        let mut problem = document.is_lost().then_some(LOST);
        match (partner, document.kind) {
            (Some(ltl), FileKind::Model) if self.is_taken(ltl) => problem = Some(SHARED),
            (Some(ltl), FileKind::Model) => self.pairs.push((document.file, ltl)),
            (Some(model), FileKind::Ltl) if !self.is_taken(model) => {
                self.pairs.push((model, document.file));
            }
            _ => {}
        }
        self.set_problem(document.file, problem.map(String::from));
    }

    /// The one that the command line would take, or else one that is not on disk yet.
    fn partner(&mut self, document: &Document) -> Option<FileId> {
        let (beside, kind): (fn(&Path) -> _, _) = match document.kind {
            FileKind::Model => (dve_files::ltl_beside, FileKind::Ltl),
            FileKind::Ltl => (dve_files::model_beside, FileKind::Model),
        };
        if let Some(path) = document.path().and_then(|path| beside(&path)) {
            return self.load(&path, kind);
        }
        let is_beside = |it: &&Arc<Document>| it.kind == kind && stem(it) == stem(document);
        if let Some(unsaved) = self.open.iter().find(is_beside) {
            return Some(unsaved.file);
        }
        // When both files vanish, their folder has moved, and nobody has taken the properties away.
        let has_moved = document.kind == FileKind::Model && !document.path()?.exists();
        let former =
            self.documents.of(self.host.partner(document.file).filter(|_| has_moved)?)?;
        self.load(&former.path()?, kind)
    }

    fn load(&mut self, path: &Path, kind: FileKind) -> Option<FileId> {
        let uri = Url::from_file_path(path).ok()?;
        let known = self.documents.get(&uri);
        if let Some(open) = known.as_ref().filter(|known| known.is_open()) {
            return (open.kind == kind).then_some(open.file);
        }
        let (text, origin, problem) = self.read(path);
        let file = match known {
            Some(known) if known.text.as_str() == text && known.origin == origin => known.file,
            known => {
                let uri = known.as_ref().map_or(&uri, |known| &known.uri);
                let is_new = known.as_ref().is_none_or(|known| known.text.as_str() != text);
                let text = Text::new(text, self.unit);
                let file = self.documents.set(self.host, uri, kind, text, origin);
                self.changes.changed.extend(is_new.then_some(file));
                file
            }
        };
        self.set_problem(file, problem);
        Some(file)
    }

    /// The text of a file, where that comes from, and why it cannot be used.
    fn read(&self, path: &Path) -> (String, Origin, Option<String>) {
        let real = path.canonicalize().ok();
        let is_same = |it: &&Arc<Document>| {
            real.is_some() && it.path().and_then(|path| path.canonicalize().ok()) == real
        };
        if let Some(open) = self.open.iter().find(is_same) {
            let problem = open.is_lost().then(|| LOST.into());
            return (open.text.as_str().into(), Origin::Alias(open.file), problem);
        }
        match dve_files::read(path) {
            Ok(read) => (read.text, Origin::Disk, None),
            Err(error) => (String::new(), Origin::Disk, Some(error.to_string())),
        }
    }

    fn set_problem(&mut self, file: FileId, problem: Option<String>) {
        if self.host.problem(file) != problem.as_deref() {
            self.host.set_problem(file, problem);
            self.changes.changed.push(file);
        }
    }

    fn finish(mut self) -> Changes {
        let all = self.documents.all();
        for model in all.iter().filter(|it| it.kind == FileKind::Model).map(|it| it.file) {
            let ltl = self.pairs.iter().find(|pair| pair.0 == model).map(|pair| pair.1);
            let former = self.host.partner(model);
            if former != ltl {
                self.changes.changed.extend([former, ltl, Some(model)].into_iter().flatten());
                self.host.set_ltl(model, ltl);
            }
        }
        for document in all.iter().filter(|it| !it.is_open()) {
            if !self.is_taken(document.file) {
                self.documents.remove(self.host, document);
                self.changes.dropped.push(document.file);
            }
        }
        self.changes
    }
}

/// The URI without the extension of its file.
fn stem(document: &Document) -> &str {
    let uri = document.key.as_str();
    uri.rsplit_once('.').filter(|(_, extension)| !extension.contains('/')).map_or(uri, |it| it.0)
}
