//! The successors of packed, concrete states: the one interface between a model and the algorithms.

mod signs;
mod tag;

use std::ops::ControlFlow;

use dve_model::{Expr, Interpreter, Interval, Model, Ranges, State, TransitionId};

pub(crate) use signs::Sign;
pub(crate) use tag::{Movers, Numbering, StepTable, Tag};

use crate::budget::{Budget, Result};
use crate::packing::{Field, Group, Packing};
use crate::store::Pages;

/// A model made ready to run, with the conditions to evaluate in each of its states.
pub(crate) struct Machine<'m> {
    pub(crate) interpreter: Interpreter<'m>,
    pub(crate) packing: Packing,
    pub(crate) numbering: Numbering,
    conditions: Vec<Expr>,
}

impl<'m> Machine<'m> {
    /// With `carries_set`, each state has one more field, which steps leave alone.
    pub(crate) fn new(model: &'m Model, conditions: Vec<Expr>, carries_set: bool) -> Self {
        let interpreter = Interpreter::new(model);
        let ranges = Ranges::of(model);
        let slots = interpreter.layout().slots();
        let mut groups = Group::all(model, interpreter.layout(), &ranges);
        if carries_set {
            groups.push(Group { slots: vec![slots], values: Interval::new(0, i32::MAX) });
        }
        let packing = Packing::new(slots + 1, groups);
        Machine { interpreter, packing, numbering: Numbering::new(model), conditions }
    }

    pub(crate) fn words(&self) -> usize {
        self.packing.words
    }

    pub(crate) fn set_field(&self) -> Field {
        self.packing.fields[self.interpreter.layout().slots()]
    }

    pub(crate) fn unpack(&self, packed: &[u64]) -> State {
        let mut state = vec![0; self.interpreter.layout().slots()];
        self.packing.unpack(packed, &mut state);
        state
    }

    pub(crate) fn pack(&self, state: &[i32]) -> Vec<u64> {
        let mut packed = vec![0; self.words()];
        self.packing.pack(state, &mut packed);
        packed
    }
}

/// What expanding one state gave.
pub(crate) struct Expansion {
    /// For each step its successor, then its [`Tag`]. The successor of a failed step means nothing.
    pub(crate) records: Pages<u64>,
    /// The [`Sign`]s of the state.
    pub(crate) signs: Vec<u64>,
}

impl Expansion {
    pub(crate) fn new(machine: &Machine, budget: &Budget) -> Expansion {
        let signs = vec![0; Sign::words(machine.conditions.len())];
        Expansion { records: Pages::new(budget), signs }
    }

    #[inline]
    pub(crate) fn push(&mut self, state: &[u64], tag: Tag) -> Result<&mut [u64]> {
        let record = self.records.extend(state.len() + 1)?;
        record[..state.len()].copy_from_slice(state);
        record[state.len()] = tag.0;
        Ok(&mut record[..state.len()])
    }
}

/// One thread's use of a [`Machine`].
pub(crate) struct Runner<'a> {
    machine: &'a Machine<'a>,
    budget: Budget,
    pub(crate) steps: StepTable<'a>,
    source: State,
    target: State,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(machine: &'a Machine<'a>, budget: &Budget) -> Self {
        let source = vec![0; machine.interpreter.layout().slots()];
        let steps = StepTable::new(&machine.numbering);
        Runner { machine, budget: budget.clone(), steps, source, target: State::new() }
    }

    /// Lists the steps of `source`, and sets the signs of its assertions and conditions.
    #[inline]
    pub(crate) fn expand(&mut self, source: &[u64], out: &mut Expansion) -> Result<()> {
        out.records.truncate(0);
        self.interpret(source, out)
    }

    fn interpret(&mut self, packed: &[u64], out: &mut Expansion) -> Result<()> {
        let Machine { interpreter, packing, conditions, .. } = self.machine;
        let mut source = std::mem::take(&mut self.source);
        source.resize(interpreter.layout().slots(), 0);
        packing.unpack(packed, &mut source);
        out.signs.fill(0);
        if interpreter.violated_assertion(&source).is_some() {
            Sign::ASSERTION.set(&mut out.signs);
        }
        for (index, condition) in conditions.iter().enumerate() {
            match interpreter.evaluate(condition, &source) {
                Ok(0) => Sign::is_false(index).set(&mut out.signs),
                Ok(_) => {}
                Err(_) => Sign::fails(index).set(&mut out.signs),
            }
        }
        let passes = |id| interpreter.guard_passes(&source, id);
        let stop = interpreter.for_each_step(&source, passes, |step| {
            match self.take(packed, &source, step, out) {
                Ok(()) => ControlFlow::Continue(()),
                Err(stop) => ControlFlow::Break(stop),
            }
        });
        self.source = source;
        stop.break_value().map_or(Ok(()), Err)
    }

    /// Adds a record for each choice of the step's mid-run inputs.
    fn take(
        &mut self,
        packed: &[u64],
        source: &[i32],
        step: &[TransitionId],
        out: &mut Expansion,
    ) -> Result<()> {
        let Machine { interpreter, packing, .. } = self.machine;
        let tag = self.steps.tag(step);
        let mut choices = interpreter.choices(step);
        while let Some(choices) = choices.advance() {
            self.budget.poll_at(out.records.len() / (packed.len() + 1))?;
            if interpreter.take(source, step, choices, &mut self.target).is_err() {
                out.push(packed, tag.failed())?;
                continue;
            }
            let successor = out.push(packed, tag)?;
            for (slot, (old, &new)) in source.iter().zip(&self.target).enumerate() {
                if *old != new {
                    packing.fields[slot].write(successor, new);
                    debug_assert_eq!(packing.fields[slot].read(successor), new, "out of its range");
                }
            }
        }
        Ok(())
    }
}
