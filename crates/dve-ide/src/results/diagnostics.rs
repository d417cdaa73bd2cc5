//! Violations, what to know about the other verdicts, and code that never runs.

use dve_model::{Counterexample, FailingInputs, Interpreter, Kind};
use dve_syntax::{Fix, TextRange};

use super::marks::Part;
use super::{Cursor, Results, Standing, words};
use crate::text::first_line;
use crate::{CodeAction, Diagnostic, FileId, FileRange, Related, Severity, Snapshot};

/// How many steps from each end of a long run go into a diagnostic.
const STEPS_AT_EACH_END: usize = 25;

impl Results<'_> {
    pub(crate) fn diagnostics(&self, file: FileId) -> Vec<Diagnostic> {
        let interpreter = self.interpreter();
        let mut found = Vec::new();
        for check in 0..self.report.checks().len() {
            let verdict = self.verdict_diagnostics(&interpreter, check);
            let mut places = vec![self.result_place(check)];
            if places[0].file != self.places.system().file {
                places.push(self.places.system());
            }
            for place in places.into_iter().filter(|place| place.file == file) {
                let placed = |it: &Diagnostic| Diagnostic { range: place.range, ..it.clone() };
                found.extend(verdict.iter().map(placed));
            }
        }
        if file == self.places.system().file {
            found.extend(self.dead_code());
            found.extend(self.report.has_no_fair_run().then(|| {
                let message = "no run is fair, so every temporal property holds";
                let range = self.places.system().range;
                Diagnostic::new(Severity::Warning, "no-fair-run", range, message)
            }));
        }
        for diagnostic in &mut found {
            diagnostic.message = self.dated(std::mem::take(&mut diagnostic.message));
            if self.out_of_date && diagnostic.severity == Severity::Error {
                diagnostic.severity = Severity::Warning;
            }
        }
        found
    }

    /// What there is to say about one check. The caller places it.
    fn verdict_diagnostics(&self, interpreter: &Interpreter, check: usize) -> Vec<Diagnostic> {
        let name = &self.report.checks()[check].name;
        let new = |severity, code, message| {
            Diagnostic::new(severity, code, TextRange::default(), message)
        };
        match (self.report.standing(check), self.report.outcome(check)) {
            (Standing::Violated(found), _) => {
                let message = self.violation_message(interpreter, check, found);
                let related = self.related_steps(interpreter, check, found);
                let code = self.kind(check).as_str();
                vec![Diagnostic { related, ..new(Severity::Error, code, message) }]
            }
            // Whoever cancels a search knows why it has no verdict, and a crash has its own message.
            (Standing::Unknown(reason), Some(_)) => {
                let message = format!("`{name}` is unknown: {reason}");
                vec![new(Severity::Information, "unknown-verdict", message)]
            }
            (Standing::Holds, Some(outcome)) if !outcome.notes.is_empty() => {
                let message = format!("`{name}`: {}", outcome.notes.join("\n"));
                vec![match outcome.vacuous {
                    true => new(Severity::Warning, "vacuous", message),
                    false => new(Severity::Information, "verdict-note", message),
                }]
            }
            _ => Vec::new(),
        }
    }

    fn violation_message(
        &self,
        interpreter: &Interpreter,
        check: usize,
        found: &Counterexample,
    ) -> String {
        let what = match self.kind(check) {
            Kind::Deadlock => "deadlock".into(),
            Kind::Assertion => "assertion violated".into(),
            Kind::RuntimeError => "run-time error".into(),
            Kind::Invariant | Kind::Ltl => {
                format!("`{}` is violated", self.report.checks()[check].name)
            }
        };
        let inputs = words::for_inputs(interpreter, &found.trace);
        let mut lines = vec![format!("{what}{inputs}: {}", found.summary)];
        lines.extend(self.report.failing_inputs(check).map(FailingInputs::sentence));
        lines.extend(found.details.iter().cloned());
        lines.extend(self.report.outcome(check).into_iter().flat_map(|it| it.notes.clone()));
        lines.join("\n")
    }

    fn related_steps(
        &self,
        interpreter: &Interpreter,
        check: usize,
        found: &Counterexample,
    ) -> Vec<Related> {
        let (trace, last) = (&found.trace, found.trace.steps.len());
        let is_shown = |&step: &usize| {
            step <= STEPS_AT_EACH_END
                || step + STEPS_AT_EACH_END > last
                || trace.loop_start() == Some(step - 1)
        };
        let mut previous = 0;
        let related = (1..=last).filter(is_shown).map(|step| {
            let mut message = words::step_line(interpreter, trace, step);
            let skipped = step - std::mem::replace(&mut previous, step) - 1;
            if skipped > 0 {
                message =
                    format!("after {}, {message}", words::plural(skipped as u64, "more step"));
            }
            Related { place: self.step_place(Cursor { check, step }, 0), message }
        });
        related.collect()
    }

    fn dead_code(&self) -> impl Iterator<Item = Diagnostic> {
        self.dead_parts().into_iter().map(|(range, part)| {
            let (code, message) = match part {
                Part::Transition => ("dead-transition", "this transition never fires"),
                Part::State => ("unreached-state", "this state is never reached"),
            };
            Diagnostic {
                unnecessary: true,
                ..Diagnostic::new(Severity::Hint, code, range, message)
            }
        })
    }
}

/// Adds `// dve: fair` to the model, when `at` touches a violation that only starves a process.
pub(crate) fn fairness_fix(snapshot: &Snapshot, at: FileRange) -> Option<CodeAction> {
    let results = snapshot.results(at.file).filter(|results| !results.out_of_date)?;
    let system = results.places.system();
    let touches = |it: FileRange| it.file == at.file && it.range.intersect(at.range).is_some();
    (0..results.report.checks().len()).find(|&check| {
        let place = results.result_place(check);
        results.report.counterexample(check).is_some_and(|found| !found.starved.is_empty())
            && (touches(place) || (place.file != system.file && touches(system)))
    })?;
    let edits = vec![first_line(snapshot.text(system.file), "// dve: fair")];
    let title = "Count only fair runs: add `// dve: fair`".into();
    Some(CodeAction {
        diagnostic: None,
        is_preferred: false,
        file: system.file,
        fix: Fix { title, edits },
    })
}
