//! A sound interval for every variable and every field of a message.
//!
//! This is a fixpoint over the transitions. A local has an interval for each state of its process, so
//! a guard on one transition bounds a counter that another one increments.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use super::scope::Scope;
use crate::{
    Bound, ChannelId, Expr, Initial, Interval, Model, Overflow, Source, Sync, TransitionId, Type,
    VariableId, bound_of,
};

/// Covers every reachable state, and also the values that a step stores on its way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ranges {
    variables: Vec<Interval>,
    messages: Vec<Vec<Option<Interval>>>,
    possible: FxHashSet<TransitionId>,
}

impl Ranges {
    pub fn of(model: &Model) -> Ranges {
        let mut solver = Solver::new(model);
        while let Some(id) = solver.queue.pop_front() {
            solver.queued.remove(&id);
            solver.visit(id);
        }
        let values = |cells: &Vec<Cell>| cells.iter().map(|cell| cell.values).collect();
        Ranges {
            variables: solver.anywhere.iter().map(Cell::or_zero).collect(),
            messages: solver.messages.iter().map(values).collect(),
            possible: solver.possible,
        }
    }

    /// A bound on every cell of the variable.
    pub fn variable(&self, id: VariableId) -> Interval {
        self.variables[id.0]
    }

    /// A bound on one value of a channel's messages, unless none is ever sent.
    pub fn message(&self, channel: ChannelId, field: usize) -> Option<Interval> {
        self.messages[channel.0][field]
    }

    /// `false` if the transition can never be part of a step that succeeds.
    pub fn may_succeed(&self, id: TransitionId) -> bool {
        self.possible.contains(&id)
    }

    pub fn bound(&self, model: &Model, expr: &Expr) -> Bound {
        bound_of(model, expr, &mut |variable, _| self.variable(variable))
    }
}

/// Growth is exact at first, then jumps to the model's constants, then to powers of two.
const EXACT_GROWTHS: u32 = 6;
const CONSTANT_GROWTHS: u32 = 14;
/// Beyond this many pairs of a state and a local, a process's locals are treated like globals.
const MAX_CELLS_PER_PROCESS: usize = 1 << 16;
/// So are those of a process that would take the whole model past this many pairs of a local and a
/// state or transition.
const MAX_PAIRS: usize = 1 << 22;

#[derive(Clone, Copy, Default)]
struct Cell {
    values: Option<Interval>,
    growths: u32,
}

impl Cell {
    fn or_zero(&self) -> Interval {
        self.values.unwrap_or(Interval::ZERO)
    }

    /// Makes the cell cover `new`, and tells whether it grew.
    fn grow(&mut self, new: Interval, ty: Type, constants: &BTreeSet<i32>) -> bool {
        let Some(old) = self.values else {
            self.values = Some(new);
            return true;
        };
        if old.covers(new) {
            return false;
        }
        self.growths += 1;
        let mut grown = old.join(new);
        if self.growths > EXACT_GROWTHS {
            let ones = |value: i32| ((value.max(0) as u32 + 1).next_power_of_two() - 1) as i32;
            let use_constants = self.growths <= CONSTANT_GROWTHS;
            if grown.high > old.high {
                let constant = constants.range(grown.high..).next().filter(|_| use_constants);
                grown.high = constant.copied().unwrap_or(ones(grown.high)).min(ty.range().high);
            }
            if grown.low < old.low {
                let constant = constants.range(..=grown.low).next_back().filter(|_| use_constants);
                let power = if grown.low >= 0 { 0 } else { !ones(!grown.low) };
                grown.low = constant.copied().unwrap_or(power).max(ty.range().low);
            }
        }
        self.values = Some(grown);
        true
    }
}

struct Solver<'m> {
    model: &'m Model,
    constants: BTreeSet<i32>,
    /// For each variable, its values anywhere.
    anywhere: Vec<Cell>,
    /// For each variable, its values in each state of its process. Empty for a global.
    by_state: Vec<Vec<Cell>>,
    /// For each process, its locals that have an entry in `by_state`.
    locals: Vec<Vec<VariableId>>,
    messages: Vec<Vec<Cell>>,
    reached: Vec<Vec<bool>>,
    leaving: Vec<Vec<Vec<TransitionId>>>,
    readers: Vec<Vec<TransitionId>>,
    receivers: Vec<Vec<TransitionId>>,
    possible: FxHashSet<TransitionId>,
    queue: VecDeque<TransitionId>,
    queued: FxHashSet<TransitionId>,
}

/// What a transition sends and stores, as far as it gets.
#[derive(Default)]
struct Writes {
    sent: Vec<Interval>,
    stored: Vec<(VariableId, Interval)>,
}

impl<'m> Solver<'m> {
    fn new(model: &'m Model) -> Self {
        let processes = || model.processes.iter();
        let mut solver = Solver {
            model,
            constants: BTreeSet::new(),
            anywhere: vec![Cell::default(); model.variables.len()],
            by_state: vec![Vec::new(); model.variables.len()],
            locals: vec![Vec::new(); model.processes.len()],
            messages: model
                .channels
                .iter()
                .map(|it| vec![Cell::default(); it.fields.len()])
                .collect(),
            reached: processes().map(|it| vec![false; it.states.len()]).collect(),
            leaving: processes().map(|it| vec![Vec::new(); it.states.len()]).collect(),
            readers: vec![Vec::new(); model.variables.len()],
            receivers: vec![Vec::new(); model.channels.len()],
            possible: FxHashSet::default(),
            queue: VecDeque::new(),
            queued: FxHashSet::default(),
        };
        solver.initialise_variables();
        for id in model.transition_ids() {
            solver.index(id);
        }
        for id in model.process_ids() {
            let initial = model[id].initial.0;
            solver.reached[id.0][initial] = true;
            solver.wake(solver.leaving[id.0][initial].clone());
        }
        solver
    }

    fn initialise_variables(&mut self) {
        let model = self.model;
        for id in model.variable_ids() {
            let variable = &model[id];
            let values = match &variable.initial {
                Initial::Input(range) => Some(*range),
                Initial::Values(values) => (values.iter())
                    .map(|it| bound_of(model, it, &mut |read, _| self.anywhere[read.0].or_zero()))
                    .filter_map(|bound| bound.values.meet(variable.ty.range()))
                    .chain((values.len() < variable.cells()).then_some(Interval::ZERO))
                    .reduce(Interval::join),
            };
            self.anywhere[id.0].values = values.or(Some(Interval::ZERO));
            if let Some(owner) = variable.owner {
                self.locals[owner.0].push(id);
            }
        }
        let mut room = MAX_PAIRS;
        for (process, locals) in model.processes.iter().zip(&mut self.locals) {
            let cells = locals.len() * process.states.len();
            match room.checked_sub(cells + locals.len() * process.transitions.len()) {
                Some(left) if cells <= MAX_CELLS_PER_PROCESS => room = left,
                _ => locals.clear(),
            }
            for local in locals {
                self.by_state[local.0] = vec![Cell::default(); process.states.len()];
                self.by_state[local.0][process.initial.0] = self.anywhere[local.0];
            }
        }
    }

    /// Notes what the transition depends on, and its constants.
    fn index(&mut self, id: TransitionId) {
        let transition = &self.model[id];
        self.leaving[id.process.0][transition.from.0].push(id);
        if let Some(Sync::Receive(channel, _)) = self.model.sync_of(id) {
            self.receivers[channel.0].push(id);
        }
        let mut mentioned: Vec<_> = transition.targets().map(|place| place.variable).collect();
        for expr in transition.expressions() {
            expr.walk(&mut |part| match part {
                Expr::Constant(value) => {
                    self.constants.extend([-1, 0, 1].map(|by| value.saturating_add(by)));
                }
                Expr::Read(place) => mentioned.push(place.variable),
                _ => {}
            });
        }
        for variable in mentioned {
            if !self.is_local_to(variable, id) && self.readers[variable.0].last() != Some(&id) {
                self.readers[variable.0].push(id);
            }
        }
    }

    fn is_local_to(&self, variable: VariableId, id: TransitionId) -> bool {
        self.model[variable].owner == Some(id.process) && !self.by_state[variable.0].is_empty()
    }

    fn wake(&mut self, transitions: Vec<TransitionId>) {
        self.queue.extend(transitions.into_iter().filter(|&id| self.queued.insert(id)));
    }

    fn visit(&mut self, id: TransitionId) {
        let model = self.model;
        let (from, to) = (model[id].from.0, model[id].to.0);
        if !self.reached[id.process.0][from] {
            return;
        }
        let outside = |variable: VariableId| match self.is_local_to(variable, id) {
            true => self.by_state[variable.0][from].or_zero(),
            false => self.anywhere[variable.0].or_zero(),
        };
        let mut scope = Scope::new(model, &outside);
        let mut writes = Writes::default();
        let locals: Option<Vec<_>> = self.run(id, &mut scope, &mut writes).map(|()| {
            self.locals[id.process.0].iter().map(|&local| (local, scope.get(local))).collect()
        });

        if let Some(Sync::Send(channel, _)) = model.sync_of(id) {
            for (field, values) in writes.sent.into_iter().enumerate() {
                let ty = model[*channel].fields[field];
                if self.messages[channel.0][field].grow(values, ty, &self.constants) {
                    self.wake(self.receivers[channel.0].clone());
                }
            }
        }
        for (variable, values) in writes.stored {
            if self.anywhere[variable.0].grow(values, model[variable].ty, &self.constants) {
                self.wake(self.readers[variable.0].clone());
            }
        }
        let Some(locals) = locals else { return };
        self.possible.insert(id);
        let mut grew = !std::mem::replace(&mut self.reached[id.process.0][to], true);
        for (local, values) in locals {
            grew |= self.by_state[local.0][to].grow(values, model[local].ty, &self.constants);
        }
        if grew {
            self.wake(self.leaving[id.process.0][to].clone());
        }
    }

    /// Follows the transition through `scope`. `None` if it cannot reach its end.
    fn run(&self, id: TransitionId, scope: &mut Scope, writes: &mut Writes) -> Option<()> {
        let model = self.model;
        if let Some(guard) = &model[id].guard {
            scope.assume(guard, true)?;
        }
        let mut store = |scope: &mut Scope, variable: VariableId, values: Interval| {
            let values = match model.overflow {
                Overflow::Error => values.meet(model[variable].ty.range())?,
                Overflow::Wrap => values.cast(model[variable].ty),
            };
            scope.store(variable, values);
            writes.stored.push((variable, values));
            Some(())
        };
        match model.sync_of(id) {
            Some(Sync::Send(channel, values)) => {
                let typed = values.iter().zip(&model[*channel].fields);
                writes.sent.extend(typed.map(|(value, &ty)| scope.bound(value).values.cast(ty)));
                // The receiver runs next, and may change whatever is not the sender's own.
                scope.forget(|variable| model[variable].owner != Some(id.process));
            }
            Some(Sync::Receive(channel, places)) => {
                for (place, field) in places.iter().zip(&self.messages[channel.0]) {
                    store(scope, place.variable, field.values?)?;
                }
            }
            None => {}
        }
        model[id].effects.iter().try_for_each(|effect| {
            let values = match &effect.source {
                Source::Value(value) => scope.bound(value).values,
                Source::Input(range) => *range,
            };
            store(scope, effect.target.variable, values)
        })
    }
}
