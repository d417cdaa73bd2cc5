//! Conditions and steps as diagrams, built once for each combination of the control values that they read.
//!
//! One diagram for all valuations serves every set. Where that is too large, as for a product of two
//! wide variables, one is built for each set instead, and covers only that.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::sync::Arc;

use biodivine_lib_bdd::Bdd;
use dve_model::{Expr, Interpreter, Interval, Source, TransitionId, VariableId};
use rustc_hash::FxHashMap;

use super::bisect::bisect;
use super::encoding::{Encoding, Lane};
use super::execute::Executor;
use super::logic::{Logic, bytes_of};
use super::order::{Order, clusters};
use crate::budget::{Budget, Reservation, Result, Stop};
use crate::data::reads::Reads;
use crate::data::{Partition, SetId};
use crate::space::initial_state;

/// The ticks that a diagram for all valuations may take, by arithmetic and by bisection.
const GENERAL_ALLOWANCE: u64 = 3 << 17;
const BISECTION_ALLOWANCE: u64 = 1 << 23;
const ENTRY_BYTES: usize = 256;

pub(super) struct Condition {
    pub(super) id: usize,
    /// Arbitrary where it fails.
    pub(super) is_true: Bdd,
    pub(super) fails: Bdd,
}

pub(super) struct Relation {
    pub(super) id: usize,
    /// Relates valuations and choices to the new values of the written slots.
    pub(super) succeeds: Bdd,
    pub(super) fails: Bdd,
    /// For each variable, whether it belongs to a written slot.
    pub(super) writes: Vec<bool>,
    /// In the order of a step's choices.
    pub(super) choices: Vec<Lane>,
}

/// The diagrams of one condition or step.
struct Variants<T> {
    slots: Vec<usize>,
    is_hard: bool,
    /// By the control values, and by the set if it was built for one.
    built: FxHashMap<(Vec<i32>, Option<SetId>), Arc<T>>,
}

/// A set that an operation is about to be used on.
#[derive(Clone, Copy)]
pub(super) struct Operand<'a> {
    pub(super) control: &'a [i32],
    pub(super) id: SetId,
    pub(super) set: &'a Bdd,
}

/// What building a diagram needs.
pub(super) struct Workshop<'m> {
    pub(super) partition: &'m Partition<'m>,
    pub(super) interpreter: Interpreter<'m>,
    pub(super) encoding: Encoding,
    pub(super) budget: Budget,
}

pub(super) struct Operations {
    conditions: FxHashMap<Expr, Variants<Condition>>,
    steps: FxHashMap<Vec<TransitionId>, Variants<Relation>>,
    count: usize,
    memory: Reservation,
}

/// The most slots that have their bits interleaved.
pub(crate) fn largest_cluster(partition: &Partition) -> usize {
    let clusters = clusters(partition, &partition.ranges(), Order::Interleaved);
    clusters.iter().map(Vec::len).max().unwrap_or(0)
}

impl<'m> Workshop<'m> {
    pub(super) fn new(partition: &'m Partition<'m>, order: Order, budget: &Budget) -> Result<Self> {
        let (model, interpreter) = (partition.model, Interpreter::new(partition.model));
        let mut choices = BTreeMap::<usize, (Interval, usize)>::new();
        for id in model.transition_ids() {
            let mut counts = BTreeMap::<VariableId, usize>::new();
            for effect in &model[id].effects {
                let Source::Input(range) = effect.source else { continue };
                let count =
                    counts.entry(effect.target.variable).and_modify(|it| *it += 1).or_insert(1);
                for slot in interpreter.layout().variable(effect.target.variable) {
                    let needs = choices.entry(slot).or_insert((range, 0));
                    *needs = (needs.0.join(range), needs.1.max(*count));
                }
            }
        }
        let ranges = partition.ranges();
        let clusters = clusters(partition, &ranges, order);
        let encoding = Encoding::new(&clusters, &ranges, |slot| choices.get(&slot).copied())?;
        Ok(Workshop { partition, interpreter, encoding, budget: budget.clone() })
    }

    pub(super) fn compute<T>(&self, work: impl FnOnce(&Logic) -> T) -> Result<T> {
        Logic::compute(&self.encoding.variables, &self.budget, work)
    }

    fn attempt<T>(&self, allowance: u64, work: impl FnOnce(&Logic) -> T) -> Result<Option<T>> {
        Logic::attempt(&self.encoding.variables, &self.budget, allowance, work)
    }

    pub(super) fn initial(&self) -> Result<Bdd> {
        let Workshop { interpreter, encoding, .. } = self;
        let blank = vec![0; interpreter.layout().slots()];
        let (set, failing) = self.compute(|logic| {
            let anywhere = logic.constant(true);
            let mut executor = Executor::new(logic, encoding, interpreter, &blank, &anywhere);
            executor.initialise();
            let ranges =
                interpreter.inputs().map(|(slot, it)| encoding.lanes[&slot].within(logic, it));
            let inputs = logic.all(ranges.collect());
            let values = executor.stores().map(|(_, lane, word)| lane.holds(logic, word, false));
            (logic.and(&inputs, &logic.all(values.collect())), logic.and(&inputs, &executor.fails))
        })?;
        let Some(assignment) = encoding.first(&failing) else { return Ok(set) };
        let state = encoding.state(&blank, &assignment);
        let inputs: Vec<_> = interpreter.inputs().map(|(slot, _)| state[slot]).collect();
        initial_state(interpreter, &inputs)?;
        Err(Stop::Internal("an initialiser fails on diagrams only".into()))
    }

    fn condition(&self, logic: &Logic, condition: &Expr, control: &[i32], care: &Bdd) -> [Bdd; 2] {
        let mut executor = Executor::new(logic, &self.encoding, &self.interpreter, control, care);
        [logic.is_nonzero(&executor.evaluate(condition)), executor.fails]
    }

    fn relation(
        &self,
        logic: &Logic,
        step: &[TransitionId],
        control: &[i32],
        care: &Bdd,
    ) -> Relation {
        let mut executor = Executor::new(logic, &self.encoding, &self.interpreter, control, care);
        executor.take(step);
        executor.choices.sort_by_key(|choice| step.iter().position(|&id| id == choice.transition));
        let ranges = executor.choices.iter().map(|it| it.lane.within(logic, it.range));
        let allowed = logic.and(&logic.all(ranges.collect()), care);
        let stores = executor.stores().map(|(_, lane, word)| lane.holds(logic, word, true));
        let succeeds = logic.and_not(&allowed, &executor.fails);
        Relation {
            id: 0,
            succeeds: logic.and(&succeeds, &logic.all(stores.collect())),
            fails: logic.and(&allowed, &executor.fails),
            writes: self.encoding.mask(executor.stores().map(|(slot, ..)| slot)),
            choices: executor.choices.into_iter().map(|choice| choice.lane).collect(),
        }
    }

    fn variants<'v, K: Hash + Eq + ToOwned<Owned: Hash + Eq> + ?Sized, T>(
        &self,
        all: &'v mut FxHashMap<K::Owned, Variants<T>>,
        key: &K,
        add_reads: impl FnOnce(&mut Reads),
    ) -> &'v mut Variants<T> {
        all.entry(key.to_owned()).or_insert_with(|| {
            let mut reads = Reads::new(self.partition, self.interpreter.layout());
            add_reads(&mut reads);
            let slots = reads.slots.into_iter().collect();
            Variants { slots, is_hard: false, built: FxHashMap::default() }
        })
    }
}

impl<T> Variants<T> {
    /// `general` builds it for all valuations, if it can; `particular` for those that it is given.
    fn get<Raw>(
        &mut self,
        (workshop, operand): (&Workshop, Operand),
        general: impl FnOnce(&[usize]) -> Result<Option<Raw>>,
        particular: impl FnOnce(&Logic, &Bdd) -> Raw,
        keep: impl FnOnce(Raw) -> Result<T>,
    ) -> Result<Arc<T>> {
        let control = self.slots.iter().filter(|&&slot| !workshop.partition.is_data[slot]);
        let mut key = (control.map(|&slot| operand.control[slot]).collect(), None);
        for set in [None, Some(operand.id)] {
            key.1 = set;
            if let Some(built) = self.built.get(&key) {
                return Ok(built.clone());
            }
        }
        let general = if self.is_hard { None } else { general(&self.slots)? };
        self.is_hard = general.is_none();
        key.1.take_if(|_| !self.is_hard);
        let raw = match general {
            Some(raw) => raw,
            None => workshop.compute(|logic| {
                let is_read = workshop.encoding.mask(self.slots.iter().copied());
                particular(logic, &logic.exists(operand.set, &|it| !is_read[it]))
            })?,
        };
        Ok(self.built.entry(key).or_insert(Arc::new(keep(raw)?)).clone())
    }
}

impl Operations {
    pub(super) fn new(budget: &Budget) -> Self {
        let (conditions, steps) = Default::default();
        Operations { conditions, steps, count: 0, memory: budget.reservation() }
    }

    pub(super) fn condition(
        &mut self,
        workshop: &Workshop,
        operand: Operand,
        condition: &Expr,
    ) -> Result<Arc<Condition>> {
        let Workshop { encoding, interpreter, .. } = workshop;
        let build =
            |logic: &Logic, care: &Bdd| workshop.condition(logic, condition, operand.control, care);
        let general = |slots: &[usize]| {
            let built = workshop.attempt(GENERAL_ALLOWANCE, |it| build(it, &it.constant(true)))?;
            if built.is_some() {
                return Ok(built);
            }
            let halve =
                |it: &Logic| bisect(it, encoding, interpreter, (condition, slots), operand.control);
            Ok(workshop.attempt(BISECTION_ALLOWANCE, halve)?.flatten())
        };
        let variants =
            workshop.variants(&mut self.conditions, condition, |it| it.add_expr(condition));
        variants.get((workshop, operand), general, build, |[is_true, fails]| {
            self.memory.grow(ENTRY_BYTES + bytes_of(&is_true) + bytes_of(&fails))?;
            self.count += 1;
            Ok(Condition { id: self.count, is_true, fails })
        })
    }

    /// For a step whose control part does not fail.
    pub(super) fn relation(
        &mut self,
        workshop: &Workshop,
        operand: Operand,
        step: &[TransitionId],
    ) -> Result<Arc<Relation>> {
        let Partition { model, flow, .. } = workshop.partition;
        let build =
            |logic: &Logic, care: &Bdd| workshop.relation(logic, step, operand.control, care);
        let general =
            |_: &[usize]| workshop.attempt(GENERAL_ALLOWANCE, |it| build(it, &it.constant(true)));
        let variants = workshop.variants(&mut self.steps, step, |reads| {
            reads.add_step(step);
            let guards = step.iter().filter_map(|&id| model[id].guard.as_ref());
            guards.filter(|it| flow.reaches_expr(it)).for_each(|guard| reads.add_expr(guard));
        });
        variants.get((workshop, operand), general, build, |relation| {
            let Relation { succeeds, fails, writes, .. } = &relation;
            self.memory.grow(ENTRY_BYTES + bytes_of(succeeds) + bytes_of(fails) + writes.len())?;
            self.count += 1;
            Ok(Relation { id: self.count, ..relation })
        })
    }
}
