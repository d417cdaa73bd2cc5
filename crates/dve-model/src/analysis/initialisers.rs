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
/// Before any search, an index that may reach more cells than this gets the bound of the whole array.
const MAX_CELLS_TO_JOIN: u64 = 64;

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
/// A variable, and the indices at which it may be read.
type Read = (VariableId, Interval);

/// Reads only [`Model::variables`] and [`Model::tables`]. An initialiser that fails only because an
/// earlier one does is left out.
pub fn faulty_initialisers(model: &Model) -> Vec<FaultyInitialiser> {
    let interpreter = Interpreter::new(model);
    let mut bounds = vec![Interval::ZERO; interpreter.layout().slots()];
    interpreter.inputs().for_each(|(slot, range)| bounds[slot] = range);
    let (wholes, reads) = (Vec::new(), BTreeMap::new());
    let mut search = Search { interpreter, bounds, wholes, reads, budget: BUDGET };
    let mut found = BTreeMap::new();
    for variable in model.variable_ids() {
        let written = match &model[variable].initial {
            Initial::Values(values) => values.len(),
            Initial::Input(_) => 0,
        };
        for id in (0..written).map(|cell| (variable, cell)) {
            let mut reads = Vec::new();
            let is_safe = search
                .bound_cell(id, MAX_CELLS_TO_JOIN, &mut |array, cells| reads.push((array, cells)));
            let faulty = match (is_safe, reads.is_empty()) {
                (true, _) => None,
                // What reads nothing needs no search, and so no budget.
                (false, true) => search.confirm(id, &[], &[]),
                (false, false) => search.witness(id, &reads, &found),
            };
            found.extend(faulty.map(|it| (id, it)));
            search.reads.insert(id, reads);
        }
        let cells = &search.bounds[search.interpreter.layout().variable(variable)];
        search.wholes.push(joined(cells));
    }
    found.into_values().collect()
}

fn joined(bounds: &[Interval]) -> Interval {
    bounds.iter().copied().reduce(Interval::join).unwrap_or(Interval::ZERO)
}

struct Search<'m> {
    interpreter: Interpreter<'m>,
    /// A bound on each slot of the initial states.
    bounds: Vec<Interval>,
    /// A bound on all the cells of each variable so far.
    wholes: Vec<Interval>,
    reads: BTreeMap<CellId, Vec<Read>>,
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
    fn bound_cell(
        &mut self,
        id: CellId,
        max_cells: u64,
        on_read: &mut dyn FnMut(VariableId, Interval),
    ) -> bool {
        let model = self.interpreter.model();
        let Some(expr) = self.initialiser(id) else { return true };
        let Bound { values, may_fail } = bound_of(model, expr, &mut |variable, cells| {
            on_read(variable, cells);
            match self.wholes.get(variable.0).filter(|_| cells.count() > max_cells) {
                Some(&whole) => whole,
                None => {
                    let first = self.slot((variable, cells.low as usize));
                    joined(&self.bounds[first..][..cells.count() as usize])
                }
            }
        });
        let (slot, allowed) = (self.slot(id), model[id.0].ty.range());
        self.bounds[slot] = values.meet(allowed).unwrap_or(Interval::ZERO);
        !may_fail && allowed.covers(values)
    }

    /// The cells that `target` depends on through `reads`, in order, itself last. `None` past the budget.
    fn dependencies(&mut self, target: CellId, reads: &[Read]) -> Option<BTreeSet<CellId>> {
        let (mut cells, mut pending) = (BTreeSet::from([target]), reads.to_vec());
        while let Some((variable, indices)) = pending.pop() {
            self.budget = self.budget.checked_sub(indices.count() as usize)?;
            for cell in (indices.low..=indices.high).map(|index| (variable, index as usize)) {
                if cells.insert(cell) {
                    pending.extend(self.reads.get(&cell).into_iter().flatten());
                }
            }
        }
        Some(cells)
    }

    fn witness(
        &mut self,
        target: CellId,
        reads: &[Read],
        known: &BTreeMap<CellId, FaultyInitialiser>,
    ) -> Option<FaultyInitialiser> {
        let before = self.budget;
        let cells = self.dependencies(target, reads)?;
        if cells.iter().any(|cell| known.contains_key(cell)) {
            return None;
        }
        let model = self.interpreter.model();
        let (inputs, derived): (Vec<CellId>, Vec<CellId>) =
            cells.iter().partition(|it| matches!(model[it.0].initial, Initial::Input(_)));
        // Each try reads at most the cells that finding the dependencies has paid for.
        let mut cost = before - self.budget;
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
                is_safe = self.bound_cell(cell, u64::MAX, &mut |_, _| {});
            }
            if is_safe {
                continue;
            }
            let splittable = (0..ranges.len()).filter(|&at| ranges[at].count() > 1);
            let Some(widest) = splittable.max_by_key(|&at| ranges[at].count()) else {
                self.budget = self.budget.saturating_sub(self.bounds.len() / 16);
                let state: Vec<i32> = self.bounds.iter().map(|bound| bound.low).collect();
                witness = self.confirm(target, &inputs, &state);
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
    fn confirm(
        &self,
        target: CellId,
        inputs: &[CellId],
        state: &[i32],
    ) -> Option<FaultyInitialiser> {
        let model = self.interpreter.model();
        let (variable, cell) = target;
        let fault = match self.interpreter.evaluate(self.initialiser(target)?, state) {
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
