//! All files at one moment, and the way from a file to what its text means.

use std::collections::BTreeMap;
use std::sync::Arc;

use dve_semantics::{CancellationToken, Location, Lowered, Source, Sources};
use dve_syntax::{SyntaxKind, SyntaxNode, TextRange, TextSize};

use crate::host::File;
use crate::{FileId, FileKind, Report};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FilePosition {
    pub file: FileId,
    pub offset: TextSize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileRange {
    pub file: FileId,
    pub range: TextRange,
}

/// What a search is about: a job, and the texts that it came from.
#[derive(Clone)]
pub struct Subject {
    pub sources: Arc<Sources>,
    pub(crate) lowered: Arc<Lowered>,
}

impl Subject {
    pub(crate) fn has_job_of(&self, other: &Arc<Lowered>) -> bool {
        Arc::ptr_eq(&self.lowered, other) || self.lowered.job == other.job
    }
}

/// Its methods take only files that it has.
pub struct Snapshot {
    files: BTreeMap<FileId, File>,
    semantics: BTreeMap<FileId, dve_semantics::Snapshot>,
}

/// Makes a snapshot's queries unwind, from any thread.
pub struct Interrupt(Vec<CancellationToken>);

impl Interrupt {
    pub fn cancel(&self) {
        self.0.iter().for_each(CancellationToken::cancel);
    }
}

impl Snapshot {
    pub(crate) fn new(
        files: BTreeMap<FileId, File>,
        semantics: BTreeMap<FileId, dve_semantics::Snapshot>,
    ) -> Snapshot {
        Snapshot { files, semantics }
    }

    pub fn interrupt(&self) -> Interrupt {
        Interrupt(self.semantics.values().map(|it| it.cancellation_token()).collect())
    }

    /// The meaning of the model and the `.ltl` file that `file` is one of. An `.ltl` file that has
    /// no model is read beside an empty one.
    pub fn semantics(&self, file: FileId) -> &dve_semantics::Snapshot {
        &self.semantics[&self.model_of(file).unwrap_or(file)]
    }

    /// What [`Self::semantics`] calls `file`.
    pub fn source(&self, file: FileId) -> Source {
        match self.files[&file].kind {
            FileKind::Model => Source::Model,
            FileKind::Ltl => Source::Ltl,
        }
    }

    /// A location from the semantics of `file`, unless it is in the settings rather than in a file.
    pub fn place(&self, file: FileId, location: Location) -> Option<FileRange> {
        let mut pair = [file].into_iter().chain(self.partner(file));
        let file = pair.find(|&it| self.source(it) == location.source)?;
        Some(FileRange { file, range: location.range })
    }

    pub fn text(&self, file: FileId) -> &str {
        self.semantics(file).text(self.source(file))
    }

    pub fn syntax(&self, file: FileId) -> SyntaxNode {
        match self.files[&file].kind {
            FileKind::Model => self.semantics(file).model_tree().syntax(),
            FileKind::Ltl => self.semantics(file).ltl_tree().syntax(),
        }
    }

    /// A model's `.ltl` file, or the other way round.
    pub fn partner(&self, file: FileId) -> Option<FileId> {
        self.files.get(&file)?.partner
    }

    pub fn model_of(&self, file: FileId) -> Option<FileId> {
        self.files.get(&file)?.model(file)
    }

    pub fn report(&self, model: FileId) -> Option<&Report> {
        self.files.get(&model)?.report.as_ref()
    }

    /// What a search of the model would be about, unless there are errors.
    pub fn subject(&self, model: FileId) -> Option<Subject> {
        let lowered = self.lowered(model)?.clone();
        Some(Subject { sources: Arc::new(self.semantics(model).sources()), lowered })
    }

    pub(crate) fn lowered(&self, file: FileId) -> Option<&Arc<Lowered>> {
        self.semantics(file).lowered().filter(|_| self.problems(file).next().is_none())
    }

    /// Why `file` or its partner could not be read.
    pub(crate) fn problems(&self, file: FileId) -> impl Iterator<Item = &str> {
        let pair = [file].into_iter().chain(self.partner(file));
        pair.filter_map(|file| self.files[&file].problem.as_deref())
    }

    /// Those of the `.ltl` file included.
    pub(crate) fn error_count(&self, model: FileId) -> usize {
        let errors = self.semantics(model).diagnostics().iter().filter(|it| it.is_error());
        errors.count() + self.problems(model).count()
    }

    /// Where to say something about a whole file: its `system` line, or else its start.
    pub(crate) fn system_range(&self, file: FileId) -> TextRange {
        let system = self.syntax(file).children().find(|node| node.kind() == SyntaxKind::System);
        system.map(|node| node.text_range()).unwrap_or_default()
    }
}
