//! The ways in which an evaluation or a step fails.

use crate::{Model, TableId, VariableId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Index { array: VariableId, index: i32 },
    TableIndex { table: TableId, index: i32 },
    DivisionByZero { left: i32 },
    Shift { amount: i32 },
    Overflow { variable: VariableId, cell: usize, value: i32 },
    WriteConflict { variable: VariableId },
}

impl Fault {
    /// What went wrong, with the offending values.
    pub fn describe(self, model: &Model) -> String {
        let out_of_bounds = |name: &str, cells: usize, index: i32| {
            format!("index {index} is outside `{name}`, whose indices are 0..{}", cells as i64 - 1)
        };
        match self {
            Fault::Index { array, index } => {
                out_of_bounds(&model[array].name, model[array].cells(), index)
            }
            Fault::TableIndex { table, index } => {
                out_of_bounds(&model[table].name, model[table].values.len(), index)
            }
            Fault::DivisionByZero { left } => format!("{left} is divided by zero"),
            Fault::Shift { amount } => format!("a shift by {amount} is outside 0..31"),
            Fault::Overflow { variable, cell, value } => {
                model[variable].ty.misfit(value, &model.cell_name(variable, cell))
            }
            Fault::WriteConflict { variable } => {
                format!("two transitions of one step assign `{}`", model[variable].name)
            }
        }
    }
}
