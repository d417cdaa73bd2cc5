//! Results and diagnostics, for people and for scripts.

pub(crate) mod coverage;
pub(crate) mod json;
pub(crate) mod notices;
pub(crate) mod story;

use dve_model::{Culprit, Interpreter, Outcome, TransitionId, Verdict};
use dve_semantics::{Location, Lowered, Severity};

use crate::project::{Notice, Project};

/// What it takes to put names and lines to an outcome.
pub(crate) struct Context<'a> {
    project: &'a Project,
    lowered: &'a Lowered,
    interpreter: Interpreter<'a>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(project: &'a Project, lowered: &'a Lowered) -> Self {
        Context { project, lowered, interpreter: Interpreter::new(&lowered.job.model) }
    }

    pub(crate) fn no_fair_run(&self) -> Notice {
        let message = "no fair run exists, so every temporal property holds";
        let system = self.lowered.source_map.system;
        self.project.notice_at(system, Severity::Warning, "no-fair-run", message)
    }

    fn line_of(&self, id: TransitionId) -> usize {
        self.project.line(self.lowered.source_map[id])
    }

    /// The assertion or transition at fault, or else the property.
    fn location(&self, outcome: &Outcome) -> Location {
        let map = &self.lowered.source_map;
        let culprit = match &outcome.verdict {
            Verdict::Violated(counterexample) => counterexample.culprit,
            Verdict::Holds | Verdict::Unknown(_) => None,
        };
        match culprit {
            Some(Culprit::Assertion(id)) => map[id],
            Some(Culprit::Transition(id)) => map[id],
            None => map.checks[outcome.check],
        }
    }
}
