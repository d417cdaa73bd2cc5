//! Lifts the steps of the control model to multi-states: guards prune the set, and effects apply to it.

use std::collections::BTreeMap;

use dve_model::{Goal, TransitionId};
use rustc_hash::FxHashMap;

use super::memo::Memo;
use super::{Hybrid, Test, mask_of};
use crate::budget::{Budget, Result};
use crate::data::reads::Reads;
use crate::data::{Applied, Pruned, SetId};
use crate::machine::{Expansion, Machine, Runner, Sign, Tag};

/// Once there are more results than this, the sets multiply the control states, and expanding a
/// multi-state is work that another method might not have to do.
const FEW_RESULTS: usize = 64;
const EFFORT_PER_EXPANSION: u64 = 2;
const EXPANSIONS_PER_PAYMENT: u64 = 256;

/// What a step has to do with data.
struct StepPlan {
    guards: Vec<usize>,
    /// The bits that its effect on the set depends on, if it has one.
    effect_mask: Option<Vec<u64>>,
}

/// One thread's use of a [`Hybrid`].
pub(crate) struct Lifter<'a> {
    pub(crate) hybrid: &'a Hybrid<'a>,
    machine: &'a Machine<'a>,
    /// For each transition number, whether it can have anything to do with data.
    involves_data: Vec<bool>,
    plans: FxHashMap<Tag, StepPlan>,
    pruned: Memo<Pruned>,
    applied: Memo<Applied>,
    control: Option<Expansion>,
    lookahead: Option<Expansion>,
    expansions: u64,
    budget: Budget,
}

impl<'a> Lifter<'a> {
    pub(crate) fn new(hybrid: &'a Hybrid<'a>, machine: &'a Machine<'a>, budget: &Budget) -> Self {
        let mut involves_data: Vec<bool> = hybrid.guards.iter().map(Option::is_some).collect();
        for id in hybrid.partition.model.transition_ids() {
            let mut reads = Reads::new(hybrid.partition, machine.interpreter.layout());
            involves_data[machine.numbering.number(id)] |= reads.add_step(&[id]);
        }
        Lifter {
            hybrid,
            machine,
            involves_data,
            plans: FxHashMap::default(),
            pruned: Memo::new(budget),
            applied: Memo::new(budget),
            control: None,
            lookahead: None,
            expansions: 0,
            budget: budget.clone(),
        }
    }

    /// Lists the successors of a multi-state, a repeated deadlock included, and sets all of its signs
    /// but the one for failing steps.
    pub(crate) fn expand(
        &mut self,
        runner: &mut Runner,
        node: &[u64],
        out: &mut Expansion,
    ) -> Result<()> {
        let hybrid = self.hybrid;
        self.expansions += 1;
        if self.expansions.is_multiple_of(EXPANSIONS_PER_PAYMENT)
            && self.pruned.len() + self.applied.len() > FEW_RESULTS
        {
            self.budget.spend(EXPANSIONS_PER_PAYMENT * EFFORT_PER_EXPANSION)?;
        }
        let mut control =
            self.control.take().map_or_else(|| Expansion::new(self.machine, &self.budget), Ok)?;
        runner.expand(node, &mut control)?;
        out.records.truncate(0);
        out.signs.copy_from_slice(&control.signs);
        self.add_signs(node, &mut out.signs)?;

        let set = hybrid.set_of(node);
        for (successor, tag) in control.steps() {
            let enabled = self.enabled(runner, node, set, tag)?;
            if enabled.is_empty() {
                continue;
            }
            let Applied { successors, failing } = self.apply(runner, node, enabled, tag)?;
            if !failing.is_empty() {
                out.push(node, tag.failed())?;
            }
            self.emit(runner, successor, successors, tag, out)?;
        }
        let stuck = self.stuck(runner, node, &control)?;
        if !stuck.is_empty() {
            Sign::DEADLOCK.set(&mut out.signs);
            if hybrid.stutters {
                hybrid.put_set(out.push(node, Tag::STUTTER)?, stuck);
            }
        }
        self.control = Some(control);
        Ok(())
    }

    /// Adds the signs of all that reads data.
    pub(crate) fn add_signs(&mut self, node: &[u64], signs: &mut [u64]) -> Result<()> {
        if !self.violating_assertions(node)?.is_empty() {
            Sign::ASSERTION.set(signs);
        }
        for &(condition, test) in &self.hybrid.conditions {
            let Pruned { is_false, fails, .. } =
                self.prune(node, self.hybrid.set_of(node), test)?;
            for (part, sign) in
                [(is_false, Sign::is_false(condition)), (fails, Sign::fails(condition))]
            {
                if !part.is_empty() {
                    sign.set(signs);
                }
            }
        }
        Ok(())
    }

    /// The members that violate a safety goal.
    pub(crate) fn violating(
        &mut self,
        runner: &mut Runner,
        node: &[u64],
        goal: &Goal,
    ) -> Result<SetId> {
        let (set, mut control) =
            (self.hybrid.set_of(node), Expansion::new(self.machine, &self.budget)?);
        runner.expand(node, &mut control)?;
        match goal {
            Goal::Deadlock => self.stuck(runner, node, &control),
            Goal::Assertion if Sign::ASSERTION.is_in(&control.signs) => Ok(set),
            Goal::Assertion => self.violating_assertions(node),
            Goal::Invariant(condition) => {
                let pruned =
                    self.hybrid.domain().prune(&self.machine.unpack(node), set, condition)?;
                self.union(pruned.is_false, pruned.fails)
            }
            Goal::RuntimeError => {
                control.steps().try_fold(SetId::EMPTY, |all, (_, tag)| {
                    match self.enabled(runner, node, set, tag)? {
                        SetId::EMPTY => Ok(all),
                        enabled => {
                            let failing = self.apply(runner, node, enabled, tag)?.failing;
                            self.union(all, failing)
                        }
                    }
                })
            }
            Goal::Temporal(_) => Ok(SetId::EMPTY),
        }
    }

    /// The members that violate an assertion that reads data.
    fn violating_assertions(&mut self, node: &[u64]) -> Result<SetId> {
        let (hybrid, machine) = (self.hybrid, self.machine);
        let mut violating = SetId::EMPTY;
        for &(id, test) in &hybrid.assertions {
            let at = machine.packing.fields[machine.interpreter.layout().process(id.process)];
            if at.read(node) as usize == hybrid.partition.model[id].state.0 {
                let Pruned { is_false, fails, .. } = self.prune(node, hybrid.set_of(node), test)?;
                violating = self.union(self.union(violating, is_false)?, fails)?;
            }
        }
        Ok(violating)
    }

    /// The members that have none of the `control` steps.
    pub(crate) fn stuck(
        &mut self,
        runner: &Runner,
        node: &[u64],
        control: &Expansion,
    ) -> Result<SetId> {
        let set = self.hybrid.set_of(node);

        let mut parts = Vec::new();
        for (_, tag) in control.steps() {
            match self.enabled(runner, node, set, tag)? {
                enabled if enabled == set => return Ok(SetId::EMPTY),
                enabled => parts.push(enabled),
            }
        }
        let mut domain = self.hybrid.domain();
        parts.into_iter().try_fold(set, |stuck, enabled| domain.difference(stuck, enabled))
    }

    /// Adds a record for each part of `set` whose members agree on all that a property can see.
    pub(crate) fn emit(
        &mut self,
        runner: &mut Runner,
        node: &[u64],
        set: SetId,
        tag: Tag,
        out: &mut Expansion,
    ) -> Result<()> {
        let hybrid = self.hybrid;
        if set.is_empty() {
            return Ok(());
        }
        if hybrid.splitters.is_empty() && !hybrid.splits_by_movers {
            hybrid.put_set(out.push(node, tag)?, set);
            return Ok(());
        }
        let mut parts = vec![set];
        for &test in &hybrid.splitters {
            for part in std::mem::take(&mut parts) {
                let Pruned { is_true, is_false, fails } = self.prune(node, part, test)?;
                parts.extend([is_true, is_false, fails].into_iter().filter(|it| !it.is_empty()));
            }
        }
        if hybrid.splits_by_movers {
            for movable in self.movable(runner, node, set)?.into_values().filter(|&it| it != set) {
                let mut domain = hybrid.domain();
                for part in std::mem::take(&mut parts) {
                    let without = domain.difference(part, movable)?;
                    let with = domain.intersection(part, movable)?;
                    parts.extend([with, without].into_iter().filter(|it| !it.is_empty()));
                }
            }
        }
        parts
            .into_iter()
            .try_for_each(|part| out.push(node, tag).map(|it| hybrid.put_set(it, part)))
    }

    /// For each process, the members of `set` in which it could take part in a step.
    fn movable(
        &mut self,
        runner: &mut Runner,
        node: &[u64],
        set: SetId,
    ) -> Result<BTreeMap<usize, SetId>> {
        let mut steps =
            self.lookahead.take().map_or_else(|| Expansion::new(self.machine, &self.budget), Ok)?;
        runner.expand(node, &mut steps)?;
        let mut movable = BTreeMap::new();
        for (_, tag) in steps.steps() {
            let enabled = self.enabled(runner, node, set, tag)?;
            for process in self.machine.numbering.movers(tag).processes() {
                let members = movable.entry(process.0).or_insert(SetId::EMPTY);
                *members = self.union(*members, enabled)?;
            }
        }
        self.lookahead = Some(steps);
        Ok(movable)
    }

    /// The members of `set` that have a step of the control model.
    pub(crate) fn enabled(
        &mut self,
        runner: &Runner,
        node: &[u64],
        mut set: SetId,
        tag: Tag,
    ) -> Result<SetId> {
        if self.ignores_data(tag) {
            return Ok(set);
        }
        for at in 0..self.plan(runner, tag).guards.len() {
            let test = self.plan(runner, tag).guards[at];
            let Pruned { is_true, fails, .. } = self.prune(node, set, test)?;
            set = self.union(is_true, fails)?;
        }
        Ok(set)
    }

    /// What a step of the control model makes of the members that have it.
    pub(crate) fn apply(
        &mut self,
        runner: &Runner,
        node: &[u64],
        set: SetId,
        tag: Tag,
    ) -> Result<Applied> {
        let (hybrid, machine) = (self.hybrid, self.machine);
        if tag.is_failed() {
            return Ok(Applied { successors: SetId::EMPTY, failing: set });
        }
        if self.ignores_data(tag) {
            return Ok(Applied { successors: set, failing: SetId::EMPTY });
        }
        self.plan(runner, tag);
        let plan = &self.plans[&tag];
        let Some(mask) = &plan.effect_mask else {
            let mut applied = Applied { successors: set, failing: SetId::EMPTY };
            for test in plan.guards.clone() {
                let Pruned { is_true, fails, .. } = self.prune(node, applied.successors, test)?;
                applied =
                    Applied { successors: is_true, failing: self.union(applied.failing, fails)? };
            }
            return Ok(applied);
        };
        self.applied.get((tag.0, set), (node, mask), || {
            hybrid.domain().apply(&machine.unpack(node), set, &runner.steps.step(tag))
        })
    }

    /// The members of `set`, which all have the step, that it can take into `targets`.
    pub(crate) fn preimage(
        &mut self,
        runner: &Runner,
        node: &[u64],
        set: SetId,
        tag: Tag,
        targets: SetId,
    ) -> Result<SetId> {
        if set.is_empty() || targets.is_empty() {
            return Ok(SetId::EMPTY);
        }
        if self.ignores_data(tag) || self.plan(runner, tag).effect_mask.is_none() {
            let passing = self.apply(runner, node, set, tag)?.successors;
            return self.hybrid.domain().intersection(passing, targets);
        }
        let (control, step) = (self.machine.unpack(node), runner.steps.step(tag));
        self.hybrid.domain().preimage(&control, set, &step, targets)
    }

    fn ignores_data(&self, tag: Tag) -> bool {
        !tag.is_lock_step() && !tag.numbers().into_iter().any(|it| self.involves_data[it])
    }

    fn plan(&mut self, runner: &Runner, tag: Tag) -> &StepPlan {
        let (hybrid, machine) = (self.hybrid, self.machine);
        self.plans.entry(tag.step()).or_insert_with(|| {
            let step = runner.steps.step(tag);
            let guard = |&id: &TransitionId| hybrid.guards[machine.numbering.number(id)];
            let guards: Vec<usize> = step.iter().filter_map(guard).collect();
            let mut reads = Reads::new(hybrid.partition, machine.interpreter.layout());
            let has_effect = reads.add_step(&step);
            // Taking the step evaluates its guards again, to see whether they fail.
            guards.iter().for_each(|&test| reads.add_expr(&hybrid.tests[test].condition));
            StepPlan { guards, effect_mask: has_effect.then(|| mask_of(&reads, machine)) }
        })
    }

    fn prune(&mut self, node: &[u64], set: SetId, test: usize) -> Result<Pruned> {
        let Test { condition, mask } = &self.hybrid.tests[test];
        self.pruned.get((test as u64, set), (node, mask), || {
            self.hybrid.domain().prune(&self.machine.unpack(node), set, condition)
        })
    }

    fn union(&self, a: SetId, b: SetId) -> Result<SetId> {
        match (a, b) {
            (SetId::EMPTY, other) | (other, SetId::EMPTY) => Ok(other),
            _ => self.hybrid.domain().union(a, b),
        }
    }
}
