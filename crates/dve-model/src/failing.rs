//! The initial inputs that can lead to a violation.

use serde::{Deserialize, Serialize};

use crate::{Expr, Initial, Interpreter, Model, ValueSet};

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
    /// One for each of [`Interpreter::inputs`].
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
}

fn grouped(digits: &str) -> String {
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

impl Interpreter<'_> {
    /// The name of each of [`Self::inputs`].
    pub fn input_names(&self) -> impl Iterator<Item = String> {
        let model = self.model();
        let ranged =
            model.variable_ids().filter(|&id| matches!(model[id].initial, Initial::Input(_)));
        ranged.flat_map(move |id| (0..model[id].cells()).map(move |cell| model.cell_name(id, cell)))
    }
}

impl Model {
    /// The model in which the ranged inputs have just these values, one for each of
    /// [`Interpreter::inputs`]. Its runs are runs of this model.
    pub fn with_inputs(&self, values: &[i32]) -> Model {
        let (mut model, mut values) = (self.clone(), values.iter().copied());
        for variable in &mut model.variables {
            if let Initial::Input(_) = variable.initial {
                let cells = values.by_ref().take(variable.cells());
                variable.initial = Initial::Values(cells.map(Expr::Constant).collect());
            }
        }
        model
    }
}
