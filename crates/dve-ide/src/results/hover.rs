//! What hover says from the last search.

use dve_model::{Facts, ValueSet, VariableId};

use super::values::state_at;
use super::{Results, Standing, words};
use crate::{FileRange, Snapshot};

/// How many runs of values are spelt out.
const RUNS: usize = 24;

/// Paragraphs of Markdown about the variable or the property whose name is declared at `name`.
pub(crate) fn notes(snapshot: &Snapshot, name: FileRange) -> Vec<String> {
    let Some(results) = snapshot.results(name.file) else { return Vec::new() };
    let mut variables: Vec<_> = results.model().variable_ids().collect();
    variables.retain(|&id| results.places.variable(id) == name);
    let notes = match variables.is_empty() {
        true => vec![results.verdict_note(&snapshot.text(name.file)[name.range], name)],
        false => vec![
            results.report.facts().map(|facts| values_note(facts, &variables)),
            results.inputs_note(&variables),
            results.step_note(&variables),
        ],
    };
    notes.into_iter().flatten().map(|note| results.dated(note)).collect()
}

fn values_note(facts: &Facts, variables: &[VariableId]) -> String {
    let runs = variables.iter().flat_map(|id| &facts.values[id.0].runs);
    let mut values: ValueSet = runs.flat_map(|&(low, high)| low..=high).collect();
    let count = values.count();
    match values.runs[..] {
        [.., (_, high)] if values.runs.len() > RUNS => {
            values.runs.truncate(RUNS);
            format!("Takes {count} values: `{values}, …`, up to `{high}`.")
        }
        _ if count == 1 => format!("Takes only the value `{values}`."),
        _ => format!("Takes the values `{values}`."),
    }
}

impl Results<'_> {
    /// For a ranged input, what fails for which values.
    fn inputs_note(&self, variables: &[VariableId]) -> Option<String> {
        self.model().input_cells().find(|(id, ..)| variables.contains(id))?;
        let notes = self.report.checks().iter().enumerate().filter_map(|(at, check)| {
            Some(format!("`{}` {}.", check.name, self.report.failing_inputs(at)?.sentence()))
        });
        Some(notes.collect::<Vec<_>>().join("\n\n")).filter(|text| !text.is_empty())
    }

    fn step_note(&self, variables: &[VariableId]) -> Option<String> {
        let (cursor, found) = self.selected()?;
        let (interpreter, state) = (self.interpreter(), state_at(&found.trace, cursor.step));
        let values: Vec<_> = variables.iter().map(|&id| interpreter.value(state, id)).collect();
        let (step, name) = (cursor.step, &self.report.checks()[cursor.check].name);
        let values = words::shortened(words::list(&values));
        Some(format!("At step {step} of the counterexample to `{name}`: `{values}`."))
    }

    fn verdict_note(&self, name: &str, place: FileRange) -> Option<String> {
        let check = self.report.checks().iter().position(|check| check.name == name)?;
        let home = self.places.check(check);
        if !self.is_property(check)
            || home.file != place.file
            || !home.range.contains_range(place.range)
        {
            return None;
        }
        let outcome = self.report.outcome(check)?;
        let verdict = match self.report.standing(check) {
            Standing::Violated(found) => format!("**Violated** {}", words::length(&found.trace)),
            Standing::Holds if outcome.vacuous => "**Holds vacuously**".into(),
            Standing::Holds => "**Holds**".into(),
            Standing::Unknown(reason) => format!("**Unknown**: {reason}"),
            Standing::Pending => return None,
        };
        Some(format!("{verdict} ({}).", words::cost(&outcome.cost)))
    }
}
