//! Where the parts of a searched job are in the present text.

use std::sync::Arc;

use dve_model::{AssertionId, ProcessId, StateId, TransitionId, VariableId};
use dve_semantics::{Location, Lowered, Source};

use super::drift::Drift;
use crate::{FileId, FileRange, Snapshot, Subject};

pub(super) struct Places {
    lowered: Arc<Lowered>,
    model: (FileId, Drift),
    ltl: Option<(FileId, Drift)>,
}

impl Places {
    /// From the present text's own source map.
    pub(super) fn exact(snapshot: &Snapshot, model: FileId, lowered: &Arc<Lowered>) -> Places {
        let fixed = |file| (file, Drift::default());
        Places {
            lowered: lowered.clone(),
            model: fixed(model),
            ltl: snapshot.partner(model).map(fixed),
        }
    }

    /// From the source map of an older text.
    pub(super) fn drifted(snapshot: &Snapshot, model: FileId, older: &Subject) -> Places {
        let moved = |file| {
            (file, Drift::between(older.sources.text(snapshot.source(file)), snapshot.text(file)))
        };
        let ltl = snapshot.partner(model).map(moved);
        Places { lowered: older.lowered.clone(), model: moved(model), ltl }
    }

    pub(super) fn system(&self) -> FileRange {
        let (file, drift) = &self.model;
        FileRange { file: *file, range: drift.follow(self.lowered.source_map.system.range) }
    }

    pub(super) fn check(&self, check: usize) -> FileRange {
        self.follow(self.lowered.source_map.checks[check])
    }

    pub(super) fn transition(&self, id: TransitionId) -> FileRange {
        self.follow(self.lowered.source_map[id])
    }

    pub(super) fn assertion(&self, id: AssertionId) -> FileRange {
        self.follow(self.lowered.source_map[id])
    }

    pub(super) fn state(&self, process: ProcessId, state: StateId) -> FileRange {
        self.follow(self.lowered.source_map[(process, state)])
    }

    pub(super) fn variable(&self, id: VariableId) -> FileRange {
        self.follow(self.lowered.source_map[id])
    }

    fn follow(&self, location: Location) -> FileRange {
        let (file, drift) = match (location.source, &self.ltl) {
            (Source::Model, _) => &self.model,
            (Source::Ltl, Some(ltl)) => ltl,
            _ => return self.system(),
        };
        FileRange { file: *file, range: drift.follow(location.range) }
    }
}
