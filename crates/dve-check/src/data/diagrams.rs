//! Sets as binary decision diagrams, whose cost follows the bits of a range and not its values.
//!
//! Every result is remembered, so a search that is begun again, or another search over the same sets,
//! pays only for what is new.

mod bisect;
mod describe;
mod encoding;
mod execute;
mod logic;
mod operations;
mod order;
#[cfg(test)]
mod tests;
mod word;

use std::sync::Arc;

use biodivine_lib_bdd::Bdd;
use dve_model::{
    Expr, FailingInputs, Interpreter, Interval, State, TransitionId, ValueSet, VariableId,
};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

pub(crate) use describe::describe_listed;
pub(crate) use encoding::MAX_BITS;
pub(crate) use operations::largest_cluster;
pub(crate) use order::Order;

use super::{Applied, Domain, Partition, Pruned, SetId};
use crate::budget::{Budget, Reservation, Result, Stop};
use logic::{Logic, bytes_of};
use operations::{Operand, Operations, Relation, Workshop};

/// Roughly what a set or a remembered result costs in the maps that lead to it.
const ENTRY_BYTES: usize = 96;

/// Conditions and relations are named by their ids.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Initial,
    Union(SetId, SetId),
    Intersection(SetId, SetId),
    Difference(SetId, SetId),
    Satisfying(usize, SetId),
    Failing(usize, SetId),
    Image(usize, SetId),
    Preimage(usize, SetId),
}

pub(crate) struct Diagrams<'m> {
    workshop: Workshop<'m>,
    control: Interpreter<'m>,
    operations: Operations,
    sets: Vec<Arc<Bdd>>,
    ids: FxHashMap<Arc<Bdd>, SetId>,
    answers: FxHashMap<Question, SetId>,
    memory: Reservation,
}

impl<'m> Diagrams<'m> {
    pub(crate) fn new(partition: &'m Partition<'m>, order: Order, budget: &Budget) -> Result<Self> {
        let workshop = Workshop::new(partition, order, budget)?;
        let empty = Arc::new(workshop.encoding.variables.mk_false());
        Ok(Diagrams {
            workshop,
            control: Interpreter::new(&partition.control),
            operations: Operations::new(budget),
            sets: vec![empty.clone()],
            ids: FxHashMap::from_iter([(empty, SetId::EMPTY)]),
            answers: FxHashMap::default(),
            memory: budget.reservation(),
        })
    }

    pub(crate) fn sets(&self) -> usize {
        self.sets.len()
    }

    fn get(&self, set: SetId) -> Arc<Bdd> {
        self.sets[set.0 as usize].clone()
    }

    fn intern(&mut self, set: Bdd) -> Result<SetId> {
        if let Some(&id) = self.ids.get(&set) {
            return Ok(id);
        }
        self.memory.grow(ENTRY_BYTES + bytes_of(&set))?;
        let id = SetId(i32::try_from(self.sets.len()).map_err(|_| Stop::Capacity)? as u32);
        // A copy has none of the spare room that building the diagram left.
        self.sets.push(Arc::new(Bdd::clone(&set)));
        self.ids.insert(self.get(id), id);
        Ok(id)
    }

    fn answer(
        &mut self,
        question: Question,
        work: impl FnOnce(&Workshop) -> Result<Bdd>,
    ) -> Result<SetId> {
        if let Some(&id) = self.answers.get(&question) {
            return Ok(id);
        }
        let id = self.intern(work(&self.workshop)?)?;
        self.memory.grow(ENTRY_BYTES)?;
        self.answers.insert(question, id);
        Ok(id)
    }

    fn combine(
        &mut self,
        question: Question,
        (a, b): (SetId, &Bdd),
        op: impl FnOnce(&Logic, &Bdd, &Bdd) -> Bdd,
    ) -> Result<SetId> {
        let a = self.get(a);
        self.answer(question, |workshop| workshop.compute(|logic| op(logic, &a, b)))
    }

    fn relation(
        &mut self,
        control: &[i32],
        id: SetId,
        step: &[TransitionId],
    ) -> Result<Arc<Relation>> {
        let set = &self.sets[id.0 as usize];
        self.operations.relation(&self.workshop, Operand { control, id, set }, step)
    }
}

impl Domain for Diagrams<'_> {
    fn initial(&mut self) -> Result<SetId> {
        self.answer(Question::Initial, |workshop| workshop.initial())
    }

    fn prune(&mut self, control: &[i32], id: SetId, condition: &Expr) -> Result<Pruned> {
        let operand = Operand { control, id, set: &self.sets[id.0 as usize] };
        let condition = self.operations.condition(&self.workshop, operand, condition)?;
        let and = |logic: &Logic, a: &Bdd, b: &Bdd| logic.and(a, b);
        let fails =
            self.combine(Question::Failing(condition.id, id), (id, &condition.fails), and)?;
        let rest = self.difference(id, fails)?;
        let question = Question::Satisfying(condition.id, rest);
        let is_true = self.combine(question, (rest, &condition.is_true), and)?;
        Ok(Pruned { is_true, is_false: self.difference(rest, is_true)?, fails })
    }

    fn apply(&mut self, control: &[i32], id: SetId, step: &[TransitionId]) -> Result<Applied> {
        let (relation, set) = (self.relation(control, id, step)?, self.get(id));
        let failing = self.answer(Question::Failing(relation.id, id), |workshop| {
            let is_choice = |it| workshop.encoding.is_choice(it);
            workshop.compute(|logic| logic.and(&set, &logic.exists(&relation.fails, &is_choice)))
        })?;
        let successors = self.answer(Question::Image(relation.id, id), |workshop| {
            let is_past = |it| relation.writes[it] || workshop.encoding.is_choice(it);
            workshop.compute(|logic| {
                logic.rename(&logic.and_exists(&set, &relation.succeeds, &is_past), |it| it & !1)
            })
        })?;
        Ok(Applied { successors, failing })
    }

    fn preimage(
        &mut self,
        control: &[i32],
        set: SetId,
        step: &[TransitionId],
        targets: SetId,
    ) -> Result<SetId> {
        let (relation, later) = (self.relation(control, set, step)?, self.get(targets));
        let sources = self.answer(Question::Preimage(relation.id, targets), |workshop| {
            let is_future = |it| it % 2 == 1 || workshop.encoding.is_choice(it);
            workshop.compute(|logic| {
                let later = logic.rename(&later, |it| it + usize::from(relation.writes[it]));
                logic.and_exists(&later, &relation.succeeds, &is_future)
            })
        })?;
        self.intersection(set, sources)
    }

    fn predecessor(
        &mut self,
        control: &[i32],
        set: SetId,
        step: &[TransitionId],
        target: Option<&[i32]>,
    ) -> Result<Option<(State, Vec<i32>)>> {
        if set.is_empty() {
            return Ok(None);
        }
        if self.control.take(control, step, &[], &mut State::new()).is_err() {
            let choices = self.workshop.interpreter.choices(step).advance().map(<[i32]>::to_vec);
            return Ok(choices
                .filter(|_| target.is_none())
                .map(|it| (self.pick(control, set), it)));
        }
        let (relation, set) = (self.relation(control, set, step)?, self.get(set));
        let encoding = &self.workshop.encoding;
        let sources = self.workshop.compute(|logic| {
            let Some(target) = target else { return logic.and(&set, &relation.fails) };
            let spell = |after: fn(bool) -> bool| {
                logic.cube(encoding.lanes.iter().flat_map(|(&slot, lane)| {
                    let is_written = lane.variables.iter().any(|it| relation.writes[it.to_index()]);
                    lane.literals(target[slot], after(is_written))
                }))
            };
            let sources = logic.and(&logic.and(&spell(|it| it), &relation.succeeds), &set);
            // A run that keeps its values closes its loop soonest.
            let keeping = logic.and(&spell(|_| false), &sources);
            if keeping.is_false() { sources } else { keeping }
        })?;
        Ok(encoding.first(&sources).map(|assignment| {
            let choices = relation.choices.iter().map(|lane| lane.decode(&assignment));
            (encoding.state(control, &assignment), choices.collect())
        }))
    }

    fn union(&mut self, a: SetId, b: SetId) -> Result<SetId> {
        let (a, b) = (a.min(b), a.max(b));
        if a == b || a.is_empty() {
            return Ok(b);
        }
        self.combine(Question::Union(a, b), (a, &self.get(b)), |logic, a, b| logic.or(a, b))
    }

    fn intersection(&mut self, a: SetId, b: SetId) -> Result<SetId> {
        let (a, b) = (a.min(b), a.max(b));
        if a == b || a.is_empty() {
            return Ok(a);
        }
        self.combine(Question::Intersection(a, b), (a, &self.get(b)), |logic, a, b| logic.and(a, b))
    }

    fn difference(&mut self, a: SetId, b: SetId) -> Result<SetId> {
        if a == b || a.is_empty() {
            return Ok(SetId::EMPTY);
        }
        if b.is_empty() {
            return Ok(a);
        }
        self.combine(Question::Difference(a, b), (a, &self.get(b)), |it, a, b| it.and_not(a, b))
    }

    fn pick(&self, control: &[i32], set: SetId) -> State {
        let encoding = &self.workshop.encoding;
        encoding
            .first(&self.get(set))
            .map_or_else(|| control.to_vec(), |it| encoding.state(control, &it))
    }

    fn singleton(&mut self, state: &[i32]) -> Result<SetId> {
        let lanes = self.workshop.encoding.lanes.iter();
        let literals = lanes.flat_map(|(&slot, lane)| lane.literals(state[slot], false));
        let set = self.workshop.compute(|logic| logic.cube(literals))?;
        self.intern(set)
    }

    fn count(&self, set: SetId) -> BigUint {
        let encoding = &self.workshop.encoding;
        encoding.count(&self.get(set), encoding.lanes.keys().copied())
    }

    fn values(&mut self, sets: &[SetId], variable: VariableId) -> Result<Vec<i32>> {
        let all = sets.iter().try_fold(SetId::EMPTY, |all, &set| self.union(all, set))?;
        let (workshop, all) = (&self.workshop, self.get(all));
        let mut runs = Vec::new();
        for slot in workshop.interpreter.layout().variable(variable) {
            runs.extend(
                workshop.compute(|it| workshop.encoding.lanes[&slot].values(it, &all))?.runs,
            );
        }
        let values: ValueSet =
            runs.into_iter().map(|(low, high)| Interval::new(low, high)).collect();
        Ok(values.iter().collect())
    }

    fn describe_inputs(&mut self, set: SetId) -> Result<FailingInputs> {
        let (Workshop { interpreter, encoding, .. }, set) = (&self.workshop, self.get(set));
        let is_input = encoding.mask(interpreter.inputs().map(|(slot, _)| slot));
        self.workshop.compute(|logic| {
            describe::describe(
                logic,
                encoding,
                interpreter,
                &logic.exists(&set, &|it| !is_input[it]),
            )
        })
    }
}
