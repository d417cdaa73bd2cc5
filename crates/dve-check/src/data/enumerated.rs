//! The paper's sets: every valuation is listed, and the plain interpreter runs on each in turn.

use std::sync::Arc;

use dve_model::{Expr, FailingInputs, Interpreter, State, TransitionId, VariableId};
use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Applied, Domain, Partition, Pruned, SetId, describe_listed};
use crate::budget::{Budget, Reservation, Result, Stop};
use crate::packing::Packing;
use crate::space::for_each_initial_state;
use crate::store::{Pages, Store};

/// Roughly what a set or a remembered result costs in the maps that lead to it.
const ENTRY_BYTES: usize = 96;
/// What a new set costs in interpreted steps, besides its members: it multiplies the multi-states.
const EFFORT_PER_SET: u64 = 16;
const MERGES_PER_EFFORT: u64 = 16;

type Edge = (State, SetId, Vec<TransitionId>);
/// For each successor valuation, a valuation and choices that lead to it.
type Inverse = FxHashMap<u32, (u32, Vec<i32>)>;

pub(crate) struct Enumerated<'m> {
    interpreter: Interpreter<'m>,
    budget: Budget,
    memory: Reservation,
    data_slots: Vec<usize>,
    packing: Packing,
    /// Every valuation that has turned up. A set is a sorted list of their numbers.
    valuations: Store,
    packed: Vec<u64>,
    sets: Vec<Arc<[u32]>>,
    ids: FxHashMap<Arc<[u32]>, SetId>,
    /// Unions and differences, told apart by the flag.
    combined: FxHashMap<(SetId, SetId, bool), SetId>,
    /// The edges that have been walked backwards, with their inverse from the second time on.
    walked: FxHashMap<Edge, Option<Inverse>>,
}

impl<'m> Enumerated<'m> {
    pub(crate) fn new(partition: &Partition<'m>, budget: &Budget) -> Result<Self> {
        let (model, is_data) = (partition.model, &partition.is_data);
        let interpreter = Interpreter::new(model);
        let packing = Packing::new(is_data.len(), partition.groups());
        let empty: Arc<[u32]> = Arc::new([]);
        Ok(Enumerated {
            interpreter,
            budget: budget.clone(),
            memory: budget.reservation(),
            data_slots: (0..is_data.len()).filter(|&slot| is_data[slot]).collect(),
            valuations: Store::new(packing.words, budget)?,
            packed: vec![0; packing.words],
            packing,
            sets: vec![empty.clone()],
            ids: FxHashMap::from_iter([(empty, SetId::EMPTY)]),
            combined: FxHashMap::default(),
            walked: FxHashMap::default(),
        })
    }

    fn members(&self, set: SetId) -> Arc<[u32]> {
        self.sets[set.0 as usize].clone()
    }

    fn load(&mut self, valuation: u32, state: &mut [i32]) {
        self.valuations.read(valuation as usize, &mut self.packed);
        for &slot in &self.data_slots {
            state[slot] = self.packing.fields[slot].read(&self.packed);
        }
    }

    fn number(&mut self, state: &[i32]) -> Result<u32> {
        self.packed.fill(0);
        for &slot in &self.data_slots {
            self.packing.fields[slot].write(&mut self.packed, state[slot]);
        }
        Ok(self.valuations.insert(&self.packed)? as u32)
    }

    fn contains(&mut self, set: SetId, state: &[i32]) -> Result<bool> {
        let valuation = self.number(state)?;
        Ok(self.sets[set.0 as usize].binary_search(&valuation).is_ok())
    }

    fn spend_on(&self, set: SetId, step: &[TransitionId]) -> Result<()> {
        let choices = self.interpreter.choices(step).combinations();
        self.budget.spend(choices.saturating_mul(self.members(set).len() as u64))
    }

    /// The set of sorted, distinct `members`.
    fn intern(&mut self, members: &[u32]) -> Result<SetId> {
        if let Some(&id) = self.ids.get(members) {
            return Ok(id);
        }
        self.budget.spend(EFFORT_PER_SET)?;
        self.memory.grow(ENTRY_BYTES + size_of_val(members))?;
        let id = SetId(i32::try_from(self.sets.len()).map_err(|_| Stop::Capacity)? as u32);
        self.sets.push(members.into());
        self.ids.insert(self.members(id), id);
        Ok(id)
    }

    /// Takes `step` from each member with each of its choices, until `visit` returns something. That
    /// gets the member, the choices, and the successor unless the step fails.
    fn for_each_outcome<T>(
        &mut self,
        (control, set, step): (&[i32], SetId, &[TransitionId]),
        mut visit: impl FnMut(&mut Self, u32, &[i32], Option<&[i32]>) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let (mut source, mut target) = (control.to_vec(), State::new());
        let all_choices = self.interpreter.choices(step);
        let mut done = 0;
        for &member in self.members(set).iter() {
            self.load(member, &mut source);
            let mut choices = all_choices.clone();
            while let Some(choices) = choices.advance() {
                done += 1;
                self.budget.poll_at(done)?;
                let taken = self.interpreter.take(&source, step, choices, &mut target);
                if let Some(found) = visit(self, member, choices, taken.ok().map(|()| &target[..]))?
                {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    /// A member and choices that lead to the valuation of `target`. A long loop asks this of the same
    /// edges again and again, so their inverse is kept.
    fn source_of(&mut self, edge: Edge, target: &[i32]) -> Result<Option<(u32, Vec<i32>)>> {
        let wanted = self.number(target)?;
        let parts = (edge.0.as_slice(), edge.1, edge.2.as_slice());
        let inverse = match self.walked.get(&edge) {
            Some(Some(inverse)) => return Ok(inverse.get(&wanted).cloned()),
            Some(None) => {
                let mut inverse = Inverse::default();
                self.for_each_outcome(parts, |this, member, choices, successor| {
                    let Some(successor) = successor else { return Ok(None) };
                    let entry = inverse.entry(this.number(successor)?);
                    if let std::collections::hash_map::Entry::Vacant(entry) = entry {
                        this.memory.grow(ENTRY_BYTES)?;
                        entry.insert((member, choices.to_vec()));
                    }
                    Ok(None::<()>)
                })?;
                inverse
            }
            None => {
                self.walked.insert(edge.clone(), None);
                return self.for_each_outcome(parts, |_, member, choices, successor| {
                    Ok((successor == Some(target)).then(|| (member, choices.to_vec())))
                });
            }
        };
        let found = inverse.get(&wanted).cloned();
        self.walked.insert(edge, Some(inverse));
        Ok(found)
    }

    fn combine(&mut self, a: SetId, b: SetId, is_union: bool) -> Result<SetId> {
        if let Some(&id) = self.combined.get(&(a, b, is_union)) {
            return Ok(id);
        }
        self.budget.poll()?;
        let (left, right) = (self.members(a), self.members(b));
        self.budget.spend((left.len() + right.len()) as u64 / MERGES_PER_EFFORT)?;
        let mut others = right.iter().peekable();
        let only_left = left.iter().copied().filter(|member| {
            while others.next_if(|&other| other < member).is_some() {}
            others.peek() != Some(&member)
        });
        let mut members: Vec<u32> = only_left.collect();
        if is_union {
            members.extend(right.iter());
            // The stable sort merges the two sorted runs in linear time.
            members.sort();
        }
        let id = self.intern(&members)?;
        self.memory.grow(ENTRY_BYTES)?;
        self.combined.insert((a, b, is_union), id);
        Ok(id)
    }

    fn intern_unsorted(&mut self, members: &mut Pages<u32>) -> Result<SetId> {
        sort_and_deduplicate(members);
        self.intern(members)
    }
}

fn sort_and_deduplicate(members: &mut Pages<u32>) {
    members.sort_unstable();
    let mut kept = 0;
    for at in 0..members.len() {
        if kept == 0 || members[kept - 1] != members[at] {
            members[kept] = members[at];
            kept += 1;
        }
    }
    members.truncate(kept);
}

impl Domain for Enumerated<'_> {
    fn initial(&mut self) -> Result<SetId> {
        let mut members = Pages::new(&self.budget);
        for_each_initial_state(&self.interpreter, &self.packing, &self.budget, |packed| {
            members.push(self.valuations.insert(packed)? as u32).map(|()| true)
        })?;
        self.intern_unsorted(&mut members)
    }

    fn prune(&mut self, control: &[i32], set: SetId, condition: &Expr) -> Result<Pruned> {
        let (members, mut state) = (self.members(set), control.to_vec());
        self.budget.spend(members.len() as u64)?;
        let mut parts = [Vec::new(), Vec::new(), Vec::new()];
        for (at, &member) in members.iter().enumerate() {
            self.budget.poll_at(at)?;
            self.load(member, &mut state);
            let value = self.interpreter.evaluate(condition, &state);
            parts[value.map_or(2, |value| usize::from(value == 0))].push(member);
        }
        let [is_true, is_false, fails] = parts.map(|part| self.intern(&part));
        Ok(Pruned { is_true: is_true?, is_false: is_false?, fails: fails? })
    }

    fn apply(&mut self, control: &[i32], set: SetId, step: &[TransitionId]) -> Result<Applied> {
        self.spend_on(set, step)?;
        let (mut successors, mut failing) = (Pages::new(&self.budget), Vec::new());
        self.for_each_outcome((control, set, step), |this, member, _, successor| {
            match successor {
                Some(successor) => successors.push(this.number(successor)?)?,
                None if failing.last() == Some(&member) => {}
                None => failing.push(member),
            }
            // Mid-run inputs can reach the same few valuations from every member.
            if successors.len() > 2 * this.valuations.len() + 1024 {
                sort_and_deduplicate(&mut successors);
            }
            Ok(None::<()>)
        })?;
        Ok(Applied {
            successors: self.intern_unsorted(&mut successors)?,
            failing: self.intern(&failing)?,
        })
    }

    fn preimage(
        &mut self,
        control: &[i32],
        set: SetId,
        step: &[TransitionId],
        targets: SetId,
    ) -> Result<SetId> {
        self.spend_on(set, step)?;
        let mut sources = Vec::new();
        self.for_each_outcome((control, set, step), |this, member, _, successor| {
            if let Some(successor) = successor
                && sources.last() != Some(&member)
                && this.contains(targets, successor)?
            {
                sources.push(member);
            }
            Ok(None::<()>)
        })?;
        self.intern(&sources)
    }

    fn predecessor(
        &mut self,
        control: &[i32],
        set: SetId,
        step: &[TransitionId],
        target: Option<&[i32]>,
    ) -> Result<Option<(State, Vec<i32>)>> {
        let mut source = control.to_vec();
        let found = if let Some(target) = target {
            // Most steps leave the data alone, and a run that keeps its values closes its loop soonest.
            self.data_slots.iter().for_each(|&slot| source[slot] = target[slot]);
            let (mut choices, mut successor) = (self.interpreter.choices(step), State::new());
            if self.contains(set, &source)?
                && let Some(choices) = choices.advance()
                && self.interpreter.take(&source, step, choices, &mut successor).is_ok()
                && successor == target
            {
                return Ok(Some((source, choices.to_vec())));
            }
            self.source_of((control.to_vec(), set, step.to_vec()), target)?
        } else {
            self.for_each_outcome((control, set, step), |_, member, choices, successor| {
                Ok(successor.is_none().then(|| (member, choices.to_vec())))
            })?
        };
        Ok(found.map(|(member, choices)| {
            self.load(member, &mut source);
            (source, choices)
        }))
    }

    fn union(&mut self, a: SetId, b: SetId) -> Result<SetId> {
        if a == b || a.is_empty() { Ok(b) } else { self.combine(a, b, true) }
    }

    fn difference(&mut self, a: SetId, b: SetId) -> Result<SetId> {
        match b {
            SetId::EMPTY => Ok(a),
            _ if a == b => Ok(SetId::EMPTY),
            _ => self.combine(a, b, false),
        }
    }

    fn pick(&self, control: &[i32], set: SetId) -> State {
        let (packed, mut state) =
            (self.valuations.get(self.members(set)[0] as usize), control.to_vec());
        self.data_slots
            .iter()
            .for_each(|&slot| state[slot] = self.packing.fields[slot].read(&packed));
        state
    }

    fn singleton(&mut self, state: &[i32]) -> Result<SetId> {
        let valuation = self.number(state)?;
        self.intern(&[valuation])
    }

    fn count(&self, set: SetId) -> BigUint {
        self.members(set).len().into()
    }

    fn values(&mut self, sets: &[SetId], variable: VariableId) -> Result<Vec<i32>> {
        let mut seen = vec![false; self.valuations.len()];
        let mut values = FxHashSet::default();
        let fields = &self.packing.fields[self.interpreter.layout().variable(variable)];
        for &set in sets {
            self.budget.poll()?;
            for &member in self.members(set).iter() {
                if !std::mem::replace(&mut seen[member as usize], true) {
                    self.valuations.read(member as usize, &mut self.packed);
                    values.extend(fields.iter().map(|field| field.read(&self.packed)));
                }
            }
        }
        Ok(values.into_iter().collect())
    }

    fn describe_inputs(&mut self, set: SetId) -> Result<FailingInputs> {
        let fields: Vec<_> =
            self.interpreter.inputs().map(|it| self.packing.fields[it.0]).collect();
        let mut rows = Pages::new(&self.budget);
        for &member in self.members(set).iter() {
            self.valuations.read(member as usize, &mut self.packed);
            fields.iter().try_for_each(|field| rows.push(field.read(&self.packed)))?;
        }
        describe_listed(&self.interpreter, &rows, &self.budget)
    }
}
