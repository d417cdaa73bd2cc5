//! Verdicts above properties, and the steps of the selected counterexample above its transitions.

use std::collections::BTreeMap;

use dve_model::{Interpreter, Kind, Trace};
use dve_syntax::TextRange;

use super::{Cursor, Results, Standing, words};
use crate::{FileId, Snapshot};

/// Only this many steps around the current one get lenses.
const WINDOW: usize = 100;
const STEPS_ON_A_TRANSITION: usize = 3;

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
            results.steps(&mut lenses);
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
    let title = match snapshot.model_of(file) {
        None => "not verified: no model stands beside this file".into(),
        Some(model) => match snapshot.error_count(model) {
            0 if snapshot.report(model).is_some() => return None,
            0 => "not verified yet: verify".into(),
            errors => format!("not verified: {}", words::plural(errors as u64, "error")),
        },
    };
    Some(Lens { range: snapshot.system_range(file), title, action: LensAction::Verify })
}

impl Results<'_> {
    fn verdict(&self, check: usize, file: FileId, lenses: &mut Vec<Lens>) {
        let (kind, standing) = (self.kind(check), self.report.standing(check));
        let (home, system) = (self.places.check(check), self.places.system());
        let is_property = self.is_property(check);
        let is_idle = kind == Kind::Assertion && self.model().assertion_ids().next().is_none();
        let Some(place) = [home, system].into_iter().find(|place| place.file == file) else {
            return;
        };
        if is_idle {
            return;
        }
        let mut title = self.verdict_title(check);
        // The checks on the `system` line are many, and the first three share one search.
        if (if is_property { place == home } else { check == 0 })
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

    fn steps(&self, lenses: &mut Vec<Lens>) {
        let Some((current, found)) = self.selected() else { return };
        let (trace, interpreter) = (&found.trace, self.interpreter());
        let last = trace.steps.len();
        let first = current.step.saturating_sub(WINDOW / 2).min(last.saturating_sub(WINDOW));
        let is_landmark = |step: usize| step == last || trace.loop_start() == Some(step - 1);

        // For each transition of the text, the steps that take it and its part in each.
        let mut visits: BTreeMap<_, Vec<(usize, usize)>> = BTreeMap::new();
        for (step, taken) in (1..).zip(&trace.steps) {
            for part in 0..taken.transitions.len().max(1) {
                let range = self.step_place(Cursor { step, ..current }, part).range;
                let visits = visits.entry((range.start(), range.end())).or_default();
                if visits.last().is_none_or(|&(last, _)| last != step) {
                    visits.push((step, part));
                }
            }
        }
        if current.step == 0 && last > 0 {
            self.step(&interpreter, trace, current, 0, lenses);
        }
        for ((start, end), visits) in visits {
            let is_near = |step: usize| first <= step && step <= first + WINDOW;
            let mut shown = visits.clone();
            shown.retain(|&(step, _)| is_near(step) || is_landmark(step));
            shown.sort_by_key(|&(step, _)| {
                (step != current.step, !is_landmark(step), step.abs_diff(current.step))
            });
            shown.truncate(STEPS_ON_A_TRANSITION);
            shown.sort_unstable();
            for &(step, part) in &shown {
                self.step(&interpreter, trace, Cursor { step, ..current }, part, lenses);
            }
            let hidden = || visits.iter().filter(|visit| !shown.contains(visit));
            let next = hidden().find(|(step, _)| *step > current.step).or_else(|| hidden().next());
            if let Some(&(step, part)) = next.filter(|_| !shown.is_empty()) {
                lenses.push(Lens {
                    range: TextRange::new(start, end),
                    title: format!("+{} more", visits.len() - shown.len()),
                    action: self.show_step(Cursor { step, ..current }, part),
                });
            }
        }
    }

    fn step(
        &self,
        interpreter: &Interpreter,
        trace: &Trace,
        cursor: Cursor,
        part: usize,
        lenses: &mut Vec<Lens>,
    ) {
        let (step, last) = (cursor.step, trace.steps.len());
        let is_current = self.report.cursor() == Some(cursor);
        let (mark, total) = match trace.loop_start() {
            _ if is_current => ("▶ ", format!(" of {last}")),
            Some(start) if step > start => ("↻ ", String::new()),
            _ => ("", String::new()),
        };
        let mut title = format!("{mark}{}", words::step_name(trace, step, &total));
        let taken = step.checked_sub(1).and_then(|index| trace.steps[index].transitions.get(part));
        // The text of a template does not tell which instance moves.
        if let Some(process) = taken.map(|id| &self.model()[id.process].name)
            && process.contains('(')
        {
            title += &format!(" by {process}");
        }
        if let Some(effect) = words::effect(interpreter, trace, step) {
            title += &format!(": {effect}");
        }
        let range = self.step_place(cursor, part).range;
        lenses.push(Lens { range, title, action: self.show_step(cursor, part) });
        if is_current && step > 0 {
            lenses.push(Lens {
                range,
                title: "← previous".into(),
                action: LensAction::PreviousStep,
            });
        }
        if is_current && (step < last || trace.loop_start().is_some()) {
            lenses.push(Lens { range, title: "next →".into(), action: LensAction::NextStep });
        }
    }

    fn show_step(&self, cursor: Cursor, part: usize) -> LensAction {
        let result = self.report.checks()[cursor.check].name.clone();
        LensAction::ShowStep { search: self.report.search(), result, step: cursor.step, part }
    }
}
