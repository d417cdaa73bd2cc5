//! The initial inputs that can lead to a violation.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Expr, Initial, Interval, Model, ValueSet, VariableId};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FailingInputs {
    /// How many combinations of values fail, in decimal digits, since no integer type would do.
    pub count: String,
    /// How many there are in all.
    pub total: String,
    /// `a ∈ 0..9`, `a = 0 and b ∈ 1..255`.
    pub description: String,
    /// Whether the description gives only bounds and examples, for lack of a short exact one.
    pub is_summary: bool,
    /// One for each of [`Model::input_cells`].
    pub inputs: Vec<InputValues>,
    /// A few failing combinations, each with a value for each of `inputs`.
    pub examples: Vec<Vec<i32>>,
}

/// One cell of a ranged input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct InputValues {
    pub name: String,
    pub range: (i32, i32),
    /// The values that it has in at least one failing combination.
    pub failing: ValueSet,
}

impl FailingInputs {
    /// `fails for 4 of 101 values`.
    pub fn tally(&self) -> String {
        let what = if self.inputs.len() == 1 { "value" } else { "combination" };
        match (grouped(&self.count), grouped(&self.total)) {
            (_, total) if total == "1" => format!("fails for the only {what}"),
            (count, total) if count == total => format!("fails for all {total} {what}s"),
            (count, total) => format!("fails for {count} of {total} {what}s"),
        }
    }

    /// `fails for 4 of 101 values: 7, 32, 57, 82`.
    pub fn sentence(&self) -> String {
        let values = match self.inputs.as_slice() {
            [only] => only.failing.short(),
            _ => None,
        };
        format!("{}: {}", self.tally(), values.as_ref().unwrap_or(&self.description))
    }

    /// Each example in the form that [`Model::read_choice`] reads.
    pub fn choices(&self) -> impl Iterator<Item = String> {
        self.examples.iter().map(|values| {
            let show = |(input, value): (&InputValues, _)| format!("{} = {value}", input.name);
            self.inputs.iter().zip(values).map(show).collect::<Vec<_>>().join(", ")
        })
    }
}

fn grouped(digits: &str) -> String {
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// Some of the ranged inputs, each with a value for every one of its cells.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct InputChoice(Vec<(VariableId, Vec<i32>)>);

impl Model {
    /// Each cell of each ranged input, in the order of [`crate::Interpreter::inputs`].
    pub fn input_cells(&self) -> impl Iterator<Item = (VariableId, usize, Interval)> {
        let ranged = self.variable_ids().filter_map(|id| match self[id].initial {
            Initial::Input(range) => Some((id, range)),
            Initial::Values(_) => None,
        });
        ranged.flat_map(|(id, range)| (0..self[id].cells()).map(move |cell| (id, cell, range)))
    }

    /// Reads `a = 3, v[0] = 1, v[1] = 0`, or just `3` if there is only one input.
    pub fn read_choice(&self, text: &str) -> Result<InputChoice, String> {
        let bare = |text: &str| text.split_whitespace().collect::<String>();
        let cells: Vec<_> = self.input_cells().map(|it| (self.cell_name(it.0, it.1), it)).collect();
        let by_name: BTreeMap<_, _> = cells.iter().map(|it| (bare(&it.0), it)).collect();
        let mut chosen = BTreeMap::<VariableId, BTreeMap<usize, i32>>::new();
        let mut rest = text.trim();
        loop {
            // A name can have commas of its own: `P(0, 1)->x`.
            let (name, after) = match (rest.split_once('='), &cells[..]) {
                (Some(parts), _) => parts,
                (None, [(only, _)]) => (only.as_str(), rest),
                (None, _) => return Err(format!("expected `name = value`, not `{rest}`")),
            };
            let (value, after) = after.split_once(',').unwrap_or((after, ""));
            let (name, (id, cell, range)) = by_name
                .get(&bare(name))
                .ok_or_else(|| format!("`{}` is not a ranged input", name.trim()))?;
            let number = value.trim().parse().ok().filter(|&it| range.contains(it));
            let number =
                number.ok_or_else(|| format!("`{name}` takes {range}, not `{}`", value.trim()))?;
            if chosen.entry(*id).or_default().insert(*cell, number).is_some() {
                return Err(format!("`{name}` is given twice"));
            }
            rest = after.trim();
            if rest.is_empty() {
                break;
            }
        }
        let whole =
            |(id, cells): (VariableId, BTreeMap<_, _>)| match cells.len() == self[id].cells() {
                true => Ok((id, cells.into_values().collect())),
                false => Err(format!("give every cell of `{}`, or none", self[id].name)),
            };
        chosen.into_iter().map(whole).collect::<Result<_, _>>().map(InputChoice)
    }

    /// Leaves the chosen inputs just those values. Every run that remains was a run before.
    pub fn choose(&mut self, choice: &InputChoice) {
        for (id, values) in &choice.0 {
            self.variables[id.0].initial =
                Initial::Values(values.iter().copied().map(Expr::Constant).collect());
        }
    }
}
