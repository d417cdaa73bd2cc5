//! The files as they change, and the reports of their searches.

use std::collections::BTreeMap;

use dve_semantics::{Database, Overrides, Sources};
use dve_syntax::ast::{self, AstNode};

use crate::{Report, Snapshot};

/// Never used again after its file is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Model,
    Ltl,
}

#[derive(Clone)]
pub(crate) struct File {
    pub(crate) kind: FileKind,
    pub(crate) partner: Option<FileId>,
    /// Why the file cannot be used.
    pub(crate) problem: Option<String>,
    pub(crate) report: Option<Report>,
}

/// A change to a text cancels the queries on it, and waits until every [`Snapshot`] is dropped.
#[derive(Default)]
pub struct Host {
    files: BTreeMap<FileId, File>,
    /// An `.ltl` file's own database holds its text, and serves it while it has no model.
    databases: BTreeMap<FileId, Database>,
    inputs: BTreeMap<String, String>,
    added: u64,
}

impl Host {
    pub fn add_file(&mut self, kind: FileKind) -> FileId {
        self.added += 1;
        let id = FileId(self.added);
        self.files.insert(id, File { kind, partner: None, problem: None, report: None });
        self.databases.insert(id, Database::new(Sources::default()));
        id
    }

    pub fn remove_file(&mut self, file: FileId) {
        if let Some(model) = self.model_of(file) {
            self.set_ltl(model, None);
        }
        self.files.remove(&file);
        self.databases.remove(&file);
    }

    pub fn set_text(&mut self, file: FileId, text: &str) {
        match self.files[&file].kind {
            FileKind::Model => {
                self.database(file).set_model(text.into());
                self.apply_inputs(file);
            }
            FileKind::Ltl => {
                for holder in self.partner(file).into_iter().chain([file]) {
                    self.database(holder).set_ltl(Some(text.into()));
                }
            }
        }
    }

    /// Says why a file cannot be used, which is an error of its model.
    pub fn set_problem(&mut self, file: FileId, problem: Option<String>) {
        self.file(file).problem = problem;
    }

    pub fn problem(&self, file: FileId) -> Option<&str> {
        self.files.get(&file)?.problem.as_deref()
    }

    pub fn set_ltl(&mut self, model: FileId, ltl: Option<FileId>) {
        if let Some(old) = self.partner(model) {
            self.file(old).partner = None;
        }
        if let Some(old_model) = ltl.and_then(|ltl| self.partner(ltl)) {
            self.set_ltl(old_model, None);
        }
        self.file(model).partner = ltl;
        let text = ltl.and_then(|ltl| {
            self.file(ltl).partner = Some(model);
            self.databases[&ltl].snapshot().sources().ltl
        });
        self.database(model).set_ltl(text);
    }

    /// A model's `.ltl` file, or the other way round.
    pub fn partner(&self, file: FileId) -> Option<FileId> {
        self.files.get(&file)?.partner
    }

    pub fn model_of(&self, file: FileId) -> Option<FileId> {
        self.files.get(&file)?.model(file)
    }

    /// Replaces inputs by name, as `-D` does, in each model that has such an input.
    pub fn set_inputs(&mut self, inputs: &BTreeMap<String, String>) {
        self.inputs = inputs.clone();
        for file in self.files.keys().copied().collect::<Vec<_>>() {
            self.apply_inputs(file);
        }
    }

    pub fn set_report(&mut self, model: FileId, report: Report) {
        self.file(model).report = Some(report);
    }

    pub fn report_mut(&mut self, model: FileId) -> Option<&mut Report> {
        self.files.get_mut(&model)?.report.as_mut()
    }

    pub fn snapshot(&self) -> Snapshot {
        let semantics = self.databases.iter().map(|(&id, database)| (id, database.snapshot()));
        Snapshot::new(self.files.clone(), semantics.collect())
    }

    fn file(&mut self, file: FileId) -> &mut File {
        self.files.get_mut(&file).expect("the file has not been removed")
    }

    fn database(&mut self, file: FileId) -> &mut Database {
        self.databases.get_mut(&file).expect("the file has not been removed")
    }

    fn apply_inputs(&mut self, file: FileId) {
        let mut inputs = Vec::new();
        if !self.inputs.is_empty() {
            let tree = self.databases[&file].snapshot().model_tree().syntax();
            let globals = tree.children().filter_map(ast::VarDecl::cast);
            let declared = globals.filter(|it| it.input_token().is_some());
            let names = declared.flat_map(|it| it.declarators()).filter_map(|it| it.name());
            let set = names.filter_map(|name| self.inputs.get_key_value(&name.text()));
            inputs.extend(set.map(|(name, value)| format!("{name}={value}")));
        }
        self.database(file).set_overrides(Overrides { inputs, ..Overrides::default() });
    }
}

impl File {
    pub(crate) fn model(&self, own_id: FileId) -> Option<FileId> {
        match self.kind {
            FileKind::Model => Some(own_id),
            FileKind::Ltl => self.partner,
        }
    }
}
