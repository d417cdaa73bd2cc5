//! What the threads of a search over multi-states share: the sets, and the conditions that read them.

mod lifter;
mod memo;

use std::sync::{Mutex, MutexGuard, PoisonError};

use dve_model::{AssertionId, Expr};
use num_bigint::BigUint;

pub(crate) use lifter::Lifter;

use super::reads::Reads;
use super::{Domain, Partition, SetId};
use crate::budget::{Budget, Result};
use crate::machine::Machine;
use crate::packing::Field;
use crate::space::Watch;

/// A condition that reads data.
struct Test {
    condition: Expr,
    /// The bits of a multi-state that its result depends on.
    mask: Vec<u64>,
}

/// Hides the lifetime of a domain behind its lock, which would otherwise pin that of all that holds it.
pub(crate) trait SharedDomain: Sync {
    fn exclusive(&self) -> MutexGuard<'_, dyn Domain + '_>;
}

impl<D: Domain> SharedDomain for Mutex<D> {
    fn exclusive(&self) -> MutexGuard<'_, dyn Domain + '_> {
        Mutex::<dyn Domain>::lock(self).unwrap_or_else(PoisonError::into_inner)
    }
}

/// What all threads share.
pub(crate) struct Hybrid<'m> {
    pub(crate) partition: &'m Partition<'m>,
    domain: &'m dyn SharedDomain,
    set_field: Field,
    tests: Vec<Test>,
    /// For each transition number, the test of its guard.
    guards: Vec<Option<usize>>,
    assertions: Vec<(AssertionId, usize)>,
    /// The watched conditions that read data, each with its test.
    conditions: Vec<(usize, usize)>,
    /// The tests that must have one result for all members of a multi-state: the atoms.
    splitters: Vec<usize>,
    /// Whether all members must also agree on the processes that could move.
    splits_by_movers: bool,
    stutters: bool,
}

impl<'m> Hybrid<'m> {
    pub(crate) fn new(
        partition: &'m Partition<'m>,
        domain: &'m dyn SharedDomain,
        machine: &Machine,
        watch: &Watch,
    ) -> Self {
        let Partition { model, flow, .. } = partition;
        let mut tests = Vec::new();
        let mut test = |condition: &Expr| {
            flow.reaches_expr(condition).then(|| {
                let mut reads = Reads::new(partition, machine.interpreter.layout());
                reads.add_expr(condition);
                tests.push(Test { condition: condition.clone(), mask: mask_of(&reads, machine) });
                tests.len() - 1
            })
        };
        let guards = model.transition_ids().map(|id| test(model[id].guard.as_ref()?));
        let guards: Vec<_> = std::iter::once(None).chain(guards).collect();
        let assertions =
            model.assertion_ids().filter_map(|id| Some((id, test(&model[id].condition)?)));
        let assertions = assertions.collect();
        let conditions = watch.conditions.iter().enumerate();
        let conditions: Vec<_> = conditions.filter_map(|(at, it)| Some((at, test(it)?))).collect();
        let atoms = conditions.iter().filter(|(at, _)| watch.atoms.contains(at));
        Hybrid {
            partition,
            domain,
            set_field: machine.set_field(),
            splitters: atoms.map(|&(_, test)| test).collect(),
            splits_by_movers: watch.fair && guards.iter().any(Option::is_some),
            stutters: watch.runs,
            tests,
            guards,
            assertions,
            conditions,
        }
    }

    pub(crate) fn domain(&self) -> MutexGuard<'_, dyn Domain + '_> {
        self.domain.exclusive()
    }

    pub(crate) fn set_of(&self, node: &[u64]) -> SetId {
        SetId(self.set_field.read(node) as u32)
    }

    pub(crate) fn put_set(&self, node: &mut [u64], set: SetId) {
        self.set_field.write(node, set.0 as i32);
    }

    /// The sum of the sizes of the sets, which it sorts.
    pub(crate) fn count(&self, sets: &mut [u32], budget: &Budget) -> Result<BigUint> {
        sets.sort_unstable();
        let count =
            |same: &[u32]| budget.poll().map(|()| self.domain().count(SetId(same[0])) * same.len());
        sets.chunk_by(u32::eq).map(count).sum()
    }
}

fn mask_of(reads: &Reads, machine: &Machine) -> Vec<u64> {
    let mut mask = vec![0; machine.words()];
    for field in reads.slots.iter().map(|&slot| machine.packing.fields[slot]) {
        mask[field.word] |= field.mask();
    }
    mask
}
