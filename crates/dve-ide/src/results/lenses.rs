//! The lenses of a file, and among them the verdicts above properties.

use dve_model::Kind;
use dve_syntax::TextRange;

use super::{Cursor, Results, Standing, status, words};
use crate::{FileId, Snapshot};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lens {
    pub range: TextRange,
    pub title: String,
    pub action: LensAction,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LensAction {
    Verify,
    Cancel,
    /// `part` says which of the step's transitions to show.
    ShowStep {
        search: u64,
        result: String,
        step: usize,
        part: usize,
    },
    NextStep,
    PreviousStep,
    /// Asks for which of the failing inputs to show a counterexample.
    ChooseInputs {
        result: String,
    },
    Debug {
        result: String,
    },
}

/// The lenses of a model or an `.ltl` file, in the order of the text.
pub fn lenses(snapshot: &Snapshot, file: FileId) -> Vec<Lens> {
    let mut lenses = Vec::from_iter(not_verified(snapshot, file));
    if let Some(results) = snapshot.results(file) {
        let from = lenses.len();
        (0..results.report.checks().len()).for_each(|it| results.verdict(it, file, &mut lenses));
        if file == results.places.system().file {
            results.step_lenses(&mut lenses);
        }
        for lens in &mut lenses[from..] {
            if !matches!(lens.action, LensAction::NextStep | LensAction::PreviousStep) {
                lens.title = results.dated(std::mem::take(&mut lens.title));
            }
        }
    }
    lenses.sort_by_key(|lens| lens.range.start());
    lenses
}

fn not_verified(snapshot: &Snapshot, file: FileId) -> Option<Lens> {
    let title = match status::obstacle(snapshot, file) {
        Some((_, why)) => why,
        None if snapshot.report(snapshot.model_of(file)?).is_some() => return None,
        None => "not verified yet: verify".into(),
    };
    Some(Lens { range: snapshot.system_range(file), title, action: LensAction::Verify })
}

impl Results<'_> {
    fn verdict(&self, check: usize, file: FileId, lenses: &mut Vec<Lens>) {
        let standing = self.report.standing(check);
        let (home, system) = (self.places.check(check), self.places.system());
        let is_property = self.is_property(check);
        let Some(place) = [home, system].into_iter().find(|place| place.file == file) else {
            return;
        };
        if self.is_idle(check) {
            return;
        }
        let mut title = self.verdict_title(check);
        // The checks on the `system` line are many, and the first three share one search.
        if (if is_property { place == home } else { (0..check).all(|it| self.is_idle(it)) })
            && let Some(outcome) = self.report.outcome(check)
        {
            title += &format!(" · {}", words::cost(&outcome.cost));
        }
        let action = match standing {
            Standing::Pending => LensAction::Cancel,
            Standing::Holds | Standing::Unknown(_) => LensAction::Verify,
            Standing::Violated(found) => {
                self.show_step(Cursor { check, step: found.trace.steps.len().min(1) }, 0)
            }
        };
        lenses.push(Lens { range: place.range, title, action });
        if let Some(failing) = self.report.failing_inputs(check) {
            let action =
                LensAction::ChooseInputs { result: self.report.checks()[check].name.clone() };
            let title = if failing.is_summary {
                failing.tally()
            } else {
                words::shortened(failing.sentence())
            };
            lenses.push(Lens { range: place.range, title, action });
        }
        if matches!(standing, Standing::Violated(_)) && !self.out_of_date {
            let action = LensAction::Debug { result: self.report.checks()[check].name.clone() };
            lenses.push(Lens { range: place.range, title: "debug".into(), action });
        }
    }

    /// A model without assertions is not told that they hold.
    fn is_idle(&self, check: usize) -> bool {
        self.kind(check) == Kind::Assertion && self.model().assertion_ids().next().is_none()
    }

    fn verdict_title(&self, check: usize) -> String {
        let name = &self.report.checks()[check].name;
        let (holds, violated) = match self.kind(check) {
            Kind::Deadlock => ("no deadlock".into(), "deadlock".into()),
            Kind::Assertion => ("assertions hold".into(), "assertion violated".into()),
            Kind::RuntimeError => ("no run-time error".into(), "run-time error".into()),
            Kind::Invariant | Kind::Ltl => (format!("{name} holds"), format!("{name} violated")),
        };
        let is_vacuous = self.report.outcome(check).is_some_and(|outcome| outcome.vacuous);
        match self.report.standing(check) {
            Standing::Pending => format!("{name}: verifying…"),
            Standing::Holds if is_vacuous => format!("✓ {holds} vacuously"),
            Standing::Holds => format!("✓ {holds}"),
            Standing::Violated(found) => format!("✗ {violated} {}", words::length(&found.trace)),
            Standing::Unknown(reason) => words::shortened(format!("? {name} unknown: {reason}")),
        }
    }

    pub(super) fn show_step(&self, cursor: Cursor, part: usize) -> LensAction {
        let result = self.report.checks()[cursor.check].name.clone();
        LensAction::ShowStep { search: self.report.search(), result, step: cursor.step, part }
    }
}
