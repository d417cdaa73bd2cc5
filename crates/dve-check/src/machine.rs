//! The successors of packed, concrete states: the one interface between a model and the algorithms.

mod runner;
mod signs;
mod tag;

use dve_model::{Expr, Interpreter, Interval, Model, Ranges, State};

pub(crate) use runner::Runner;
pub(crate) use signs::Sign;
pub(crate) use tag::{Movers, Numbering, StepTable, Tag};

use crate::budget::{Budget, Result};
use crate::compiler::{Background, Blueprint};
use crate::packing::{Field, Group, Packing};
use crate::store::Pages;

/// A model made ready to run, with the conditions to evaluate in each of its states.
pub(crate) struct Machine<'m> {
    pub(crate) interpreter: Interpreter<'m>,
    pub(crate) packing: Packing,
    pub(crate) numbering: Numbering,
    conditions: Vec<Expr>,
    ranges: Ranges,
    compiler: Background,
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
        let (numbering, compiler) = (Numbering::new(model), Background::default());
        Machine { interpreter, packing, numbering, conditions, ranges, compiler }
    }

    /// A copy of all that the compiler needs, since it may outlive the search.
    pub(crate) fn blueprint(&self) -> Blueprint {
        Blueprint {
            model: self.interpreter.model().clone(),
            layout: self.interpreter.layout().clone(),
            packing: self.packing.clone(),
            numbering: self.numbering.clone(),
            conditions: self.conditions.clone(),
            ranges: self.ranges.clone(),
        }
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
    /// The [`Sign`]s of the state. On the heap they could share a cache line with another thread's.
    pub(crate) signs: Pages<u64>,
    words: usize,
}

impl Expansion {
    pub(crate) fn new(machine: &Machine, budget: &Budget) -> Result<Expansion> {
        let signs = Pages::zeroed(Sign::words(machine.conditions.len()), budget)?;
        Ok(Expansion { records: Pages::new(budget), signs, words: machine.words() })
    }

    /// The successor and the tag of each record.
    #[inline]
    pub(crate) fn steps(&self) -> impl Iterator<Item = (&[u64], Tag)> {
        self.records.chunks_exact(self.words + 1).map(|it| (&it[..self.words], Tag(it[self.words])))
    }

    #[inline]
    pub(crate) fn push(&mut self, state: &[u64], tag: Tag) -> Result<&mut [u64]> {
        let record = self.records.extend(state.len() + 1)?;
        record[..state.len()].copy_from_slice(state);
        record[state.len()] = tag.0;
        Ok(&mut record[..state.len()])
    }
}
