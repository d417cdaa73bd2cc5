//! Finds initialisers that fail for some input.
//!
//! Intervals clear most of them. For the rest the ranges of the inputs are halved until each part is
//! cleared or is a single failing combination, so a report is never a false alarm.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    Binding, Bound, Expr, Fault, Initial, Interpreter, Interval, Model, Value, VariableId, bound_of,
};

/// Expression nodes to spend on one model. What is undecided by then is left to the search.
const BUDGET: usize = 8_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FaultyInitialiser {
    pub variable: VariableId,
    /// The position in the variable's list of initialisers.
    pub cell: usize,
    pub fault: Fault,
    /// Values of the inputs that it depends on, for which it fails.
    pub inputs: Vec<Binding>,
}

type CellId = (VariableId, usize);

/// Reads only [`Model::variables`] and [`Model::tables`]. An initialiser that fails only because an
/// earlier one does is left out.
pub fn faulty_initialisers(model: &Model) -> Vec<FaultyInitialiser> {
    let interpreter = Interpreter::new(model);
    let mut bounds = vec![Interval::ZERO; interpreter.layout().slots()];
    interpreter.inputs().for_each(|(slot, range)| bounds[slot] = range);
    let mut search = Search { interpreter, bounds, reads: BTreeMap::new(), budget: BUDGET };
    let mut found: Vec<FaultyInitialiser> = Vec::new();
    for variable in model.variable_ids() {
        let Initial::Values(values) = &model[variable].initial else { continue };
        for cell in 0..values.len() {
            let mut reads = Vec::new();
            let is_safe = search.bound_cell((variable, cell), &mut |read| reads.push(read));
            search.reads.insert((variable, cell), reads);
            if !is_safe {
                found.extend(search.witness((variable, cell), &found));
            }
        }
    }
    found
}

struct Search<'m> {
    interpreter: Interpreter<'m>,
    /// A bound on each slot of the initial states.
    bounds: Vec<Interval>,
    reads: BTreeMap<CellId, Vec<CellId>>,
    budget: usize,
}

impl<'m> Search<'m> {
    fn slot(&self, (variable, cell): CellId) -> usize {
        self.interpreter.layout().variable(variable).start + cell
    }

    fn initialiser(&self, (variable, cell): CellId) -> Option<&'m Expr> {
        match &self.interpreter.model()[variable].initial {
            Initial::Values(values) => values.get(cell),
            Initial::Input(_) => None,
        }
    }

    /// Bounds a cell from those before it, and tells whether its initialiser is sure to succeed.
    fn bound_cell(&mut self, id: CellId, on_read: &mut dyn FnMut(CellId)) -> bool {
        let model = self.interpreter.model();
        let Some(expr) = self.initialiser(id) else { return true };
        let Bound { values, may_fail } = bound_of(model, expr, &mut |variable, cells| {
            let cells = (cells.low..=cells.high).map(|cell| (variable, cell as usize));
            let bounds = cells.inspect(|&cell| on_read(cell)).map(|it| self.bounds[self.slot(it)]);
            bounds.reduce(Interval::join).unwrap_or(Interval::ZERO)
        });
        let (slot, allowed) = (self.slot(id), model[id.0].ty.range());
        self.bounds[slot] = values.meet(allowed).unwrap_or(Interval::ZERO);
        !may_fail && allowed.covers(values)
    }

    /// The cells that `target` depends on, in order, itself last.
    fn dependencies(&mut self, target: CellId) -> BTreeSet<CellId> {
        let (mut cells, mut pending) = (BTreeSet::new(), vec![target]);
        while let Some(cell) = pending.pop().filter(|_| self.budget > 0) {
            self.budget -= 1;
            if cells.insert(cell) {
                pending.extend(self.reads.get(&cell).into_iter().flatten());
            }
        }
        cells
    }

    fn witness(
        &mut self,
        target: CellId,
        known: &[FaultyInitialiser],
    ) -> Option<FaultyInitialiser> {
        let cells = self.dependencies(target);
        if known.iter().any(|it| cells.contains(&(it.variable, it.cell))) {
            return None;
        }
        let model = self.interpreter.model();
        let (inputs, derived): (Vec<CellId>, Vec<CellId>) =
            cells.iter().partition(|it| matches!(model[it.0].initial, Initial::Input(_)));
        let mut cost = cells.len();
        for expr in derived.iter().filter_map(|&cell| self.initialiser(cell)) {
            expr.walk(&mut |_| cost += 1);
        }
        let saved: Vec<_> =
            cells.iter().map(|&it| (self.slot(it), self.bounds[self.slot(it)])).collect();

        let mut boxes: Vec<Vec<Interval>> =
            vec![inputs.iter().map(|&it| self.bounds[self.slot(it)]).collect()];
        let mut witness = None;
        while let Some(mut ranges) = boxes.pop().filter(|_| witness.is_none() && self.budget > 0) {
            self.budget = self.budget.saturating_sub(cost);
            for (&input, &range) in inputs.iter().zip(&ranges) {
                let slot = self.slot(input);
                self.bounds[slot] = range;
            }
            let mut is_safe = true;
            for &cell in &derived {
                is_safe = self.bound_cell(cell, &mut |_| {});
            }
            if is_safe {
                continue;
            }
            let splittable = (0..ranges.len()).filter(|&at| ranges[at].count() > 1);
            let Some(widest) = splittable.max_by_key(|&at| ranges[at].count()) else {
                witness = self.confirm(target, &inputs);
                continue;
            };
            let Interval { low, high } = ranges[widest];
            let middle = low + (high - low) / 2;
            ranges[widest] = Interval::new(middle + 1, high);
            boxes.push(ranges.clone());
            ranges[widest] = Interval::new(low, middle);
            boxes.push(ranges);
        }
        saved.into_iter().for_each(|(slot, bound)| self.bounds[slot] = bound);
        witness
    }

    /// Runs the interpreter on the single values that the bounds have come down to.
    fn confirm(&mut self, target: CellId, inputs: &[CellId]) -> Option<FaultyInitialiser> {
        self.budget = self.budget.saturating_sub(self.bounds.len() / 16);
        let model = self.interpreter.model();
        let (variable, cell) = target;
        let state: Vec<i32> = self.bounds.iter().map(|bound| bound.low).collect();
        let fault = match self.interpreter.evaluate(self.initialiser(target)?, &state) {
            Ok(value) if model[variable].ty.range().contains(value) => return None,
            Ok(value) => Fault::Overflow { variable, cell, value },
            Err(fault) => fault,
        };
        let inputs = inputs.iter().map(|&input| Binding {
            name: model.cell_name(input.0, input.1),
            value: Value::Number(state[self.slot(input)]),
        });
        Some(FaultyInitialiser { variable, cell, fault, inputs: inputs.collect() })
    }
}
