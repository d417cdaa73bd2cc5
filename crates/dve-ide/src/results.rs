//! What a search found, laid over the present text.
//!
//! Whether results are current is never stored. It is worked out for each snapshot, by comparing the
//! job that was searched with the job of the snapshot's text.

mod counterexample;
mod diagnostics;
mod drift;
mod hints;
mod hover;
mod lenses;
mod marks;
mod places;
mod report;
mod status;
mod step_lenses;
mod values;
mod words;

use dve_model::{Counterexample, Culprit, Interpreter, Kind, Model};

pub use counterexample::{Message, Run, RunStep, RunTransition};
pub(crate) use diagnostics::fairness_fix;
pub(crate) use hints::step_hints;
pub(crate) use hover::notes;
pub use lenses::{Lens, LensAction, lenses};
pub(crate) use marks::PartMarks;
use places::Places;
pub use report::{Cursor, Report, Standing, StepRequest};
pub use status::{Overall, ResultStatus, Selection, Status, status};
pub use values::{StepValue, ValueKind};
pub use words::amount;
pub(crate) use words::plural;

use crate::{FileId, FileRange, Snapshot};

pub struct Results<'a> {
    report: &'a Report,
    places: Places,
    out_of_date: bool,
}

impl Snapshot {
    /// The results of the last search of the model that `file` belongs to.
    pub fn results(&self, file: FileId) -> Option<Results<'_>> {
        let model = self.model_of(file)?;
        let report = self.report(model)?;
        let current = self.lowered(model).filter(|now| report.subject().has_job_of(now));
        let out_of_date = current.is_none();
        let places = match current {
            Some(lowered) => Places::exact(self, model, lowered),
            None => Places::drifted(self, model, report.subject()),
        };
        Some(Results { report, places, out_of_date })
    }
}

impl<'a> Results<'a> {
    pub fn report(&self) -> &'a Report {
        self.report
    }

    /// Whether the text now means something else than what was searched.
    pub fn is_out_of_date(&self) -> bool {
        self.out_of_date
    }

    fn model(&self) -> &'a Model {
        self.report.model()
    }

    fn interpreter(&self) -> Interpreter<'a> {
        Interpreter::new(self.model())
    }

    fn kind(&self, check: usize) -> Kind {
        self.report.checks()[check].goal.kind()
    }

    /// Whether the user wrote the check, rather than getting it with every model.
    fn is_property(&self, check: usize) -> bool {
        matches!(self.kind(check), Kind::Invariant | Kind::Ltl)
    }

    /// Where the result of a check shows: on the part at fault, or else on the check itself.
    fn result_place(&self, check: usize) -> FileRange {
        match self.report.counterexample(check).and_then(|found| found.culprit) {
            Some(Culprit::Assertion(id)) => self.places.assertion(id),
            Some(Culprit::Transition(id)) => self.places.transition(id),
            None => self.places.check(check),
        }
    }

    /// Where a step shows in the model: on its transition number `part`, if it has any.
    pub fn step_place(&self, cursor: Cursor, part: usize) -> FileRange {
        let system = self.places.system();
        let found = self.report.counterexample(cursor.check);
        let steps = found.map_or(&[][..], |found| &found.trace.steps);
        let Some(index) = cursor.step.checked_sub(1) else {
            // The start shows beside the verdict, unless the start itself is what is wrong.
            let place = match steps.is_empty() {
                true => self.result_place(cursor.check),
                false => self.places.check(cursor.check),
            };
            return if place.file == system.file { place } else { system };
        };
        let step = steps.get(index);
        let taken = step.and_then(|step| step.transitions.get(part).or(step.transitions.first()));
        taken.map_or(system, |&id| self.places.transition(id))
    }

    /// A step of a counterexample in one line.
    pub fn describe_step(&self, cursor: Cursor) -> Option<String> {
        let trace = &self.report.counterexample(cursor.check)?.trace;
        Some(self.dated(words::step_line(&self.interpreter(), trace, cursor.step)))
    }

    fn selected(&self) -> Option<(Cursor, &'a Counterexample)> {
        let cursor = self.report.cursor()?;
        Some((cursor, self.report.counterexample(cursor.check)?))
    }

    /// Every text about results goes through here, so none can pass for current when it is not.
    pub fn dated(&self, text: String) -> String {
        if self.out_of_date { format!("(out of date) {text}") } else { text }
    }
}
