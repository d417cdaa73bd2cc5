//! The variables of the diagrams, and the values that they spell.
//!
//! Every bit has an even variable for its value before a step, and the next odd one for its value after.

use std::collections::BTreeMap;

use biodivine_lib_bdd::{Bdd, BddPointer, BddVariable, BddVariableSet};
use dve_model::{Interval, ValueSet};
use num_bigint::BigUint;

use super::logic::Logic;
use super::word::{Word, magnitude_bits};
use crate::budget::{Result, Stop};

/// The library numbers its variables in 16 bits.
pub(crate) const MAX_BITS: usize = 32_000;

/// The bits of one value, in two's complement if it can be negative. A single value needs none.
#[derive(Clone, Debug)]
pub(super) struct Lane {
    pub(super) range: Interval,
    /// Lowest first, which is last in a diagram.
    pub(super) variables: Vec<BddVariable>,
}

impl Lane {
    fn width(range: Interval) -> usize {
        if range.count() == 1 { 0 } else { magnitude_bits(range) + usize::from(range.low < 0) }
    }

    /// All that the bits can spell.
    pub(super) fn span(&self) -> Interval {
        let ones = ((1_u32 << magnitude_bits(self.range)) - 1) as i32;
        match self.variables.is_empty() {
            true => self.range,
            false => Interval::new(if self.range.low < 0 { !ones } else { 0 }, ones),
        }
    }

    /// The parts of `span` in which its highest open bit is 0 and 1.
    pub(super) fn halves(span: Interval) -> [Interval; 2] {
        let middle = ((i64::from(span.low) + i64::from(span.high)) >> 1) as i32;
        let (lower, upper) =
            (Interval::new(span.low, middle), Interval::new(middle + 1, span.high));
        if middle == -1 { [upper, lower] } else { [lower, upper] }
    }

    pub(super) fn word(&self, logic: &Logic, care: &Bdd) -> Word {
        logic.word(self.range, |at| logic.and(&logic.variable(self.variables[at]), care))
    }

    /// Where the bits spell a value of `range`.
    pub(super) fn within(&self, logic: &Logic, range: Interval) -> Bdd {
        let word = logic.word(self.span(), |at| logic.variable(self.variables[at]));
        logic.not(&logic.is_outside(&word, range))
    }

    /// Where the bits, or those after the step, are the bits of `word`.
    pub(super) fn holds(&self, logic: &Logic, word: &Word, after: bool) -> Bdd {
        let bits = self.variables.iter().enumerate();
        logic.all(
            bits.map(|(at, &it)| logic.iff(&logic.variable(timed(it, after)), word.bit(at)))
                .collect(),
        )
    }

    pub(super) fn literals(
        &self,
        value: i32,
        after: bool,
    ) -> impl Iterator<Item = (BddVariable, bool)> {
        self.variables
            .iter()
            .enumerate()
            .map(move |(at, &it)| (timed(it, after), value >> at & 1 == 1))
    }

    pub(super) fn decode(&self, assignment: &[bool]) -> i32 {
        let bits = self.variables.iter().rev().map(|it| assignment[it.to_index()]);
        bits.fold(self.span(), |span, bit| Lane::halves(span)[usize::from(bit)]).low
    }

    pub(super) fn owns(&self, variable: usize) -> bool {
        self.variables.iter().any(|it| it.to_index() == variable)
    }

    /// The values that this lane has in `set`.
    pub(super) fn values(&self, logic: &Logic, set: &Bdd) -> ValueSet {
        let own = logic.exists(set, &|variable| !self.owns(variable));
        let mut runs = Vec::new();
        let mut pending = vec![(own.root_pointer(), self.variables.len(), self.span())];
        while let Some((node, open, span)) = pending.pop() {
            if node.is_terminal() {
                runs.extend(span.meet(self.range).filter(|_| node.is_one()));
                continue;
            }
            let children = match own.var_of(node) == self.variables[open - 1] {
                true => [own.low_link_of(node), own.high_link_of(node)],
                false => [node, node],
            };
            pending.extend(
                children.into_iter().zip(Lane::halves(span)).map(|it| (it.0, open - 1, it.1)),
            );
        }
        runs.into_iter().collect()
    }
}

fn timed(variable: BddVariable, after: bool) -> BddVariable {
    BddVariable::from_index(variable.to_index() + usize::from(after))
}

pub(super) struct Encoding {
    pub(super) variables: BddVariableSet,
    /// For each data slot.
    pub(super) lanes: BTreeMap<usize, Lane>,
    /// For a slot, and the number of mid-run inputs that its variable has had earlier in the step.
    pub(super) choices: BTreeMap<(usize, usize), Lane>,
    /// For each bit, whether it is part of a choice.
    is_choice: Vec<bool>,
}

impl Encoding {
    /// `choices` gives the range and the number of the choices that a slot needs.
    pub(super) fn new(
        clusters: &[Vec<usize>],
        ranges: &BTreeMap<usize, Interval>,
        choices: impl Fn(usize) -> Option<(Interval, usize)>,
    ) -> Result<Encoding> {
        let (mut lanes, mut choice_lanes, mut is_choice) =
            (BTreeMap::new(), BTreeMap::new(), Vec::new());
        for cluster in clusters {
            let lane = |range| Lane { range, variables: Vec::new() };
            let mut members = Vec::new();
            for &slot in cluster {
                let (range, count) = choices(slot).unwrap_or((Interval::ZERO, 0));
                members.extend((0..count).map(|nth| (slot, Some(nth), lane(range))));
                members.push((slot, None, lane(ranges[&slot])));
            }
            for bit in (0..i32::BITS as usize).rev() {
                for (_, nth, lane) in members.iter_mut().filter(|it| bit < Lane::width(it.2.range))
                {
                    if is_choice.len() == MAX_BITS {
                        return Err(Stop::TooManyBits);
                    }
                    lane.variables.insert(0, BddVariable::from_index(2 * is_choice.len()));
                    is_choice.push(nth.is_some());
                }
            }
            for (slot, nth, lane) in members {
                match nth {
                    Some(nth) => choice_lanes.insert((slot, nth), lane),
                    None => lanes.insert(slot, lane),
                };
            }
        }
        let variables = BddVariableSet::new_anonymous(2 * is_choice.len() as u16);
        Ok(Encoding { variables, lanes, choices: choice_lanes, is_choice })
    }

    pub(super) fn is_choice(&self, variable: usize) -> bool {
        self.is_choice[variable / 2]
    }

    /// For each variable, whether it is one of these slots' before a step.
    pub(super) fn mask(&self, slots: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut mask = vec![false; 2 * self.is_choice.len()];
        for lane in slots.filter_map(|slot| self.lanes.get(&slot)) {
            lane.variables.iter().for_each(|it| mask[it.to_index()] = true);
        }
        mask
    }

    /// The valuations of `slots` in a set that depends on no others.
    pub(super) fn count(&self, set: &Bdd, slots: impl Iterator<Item = usize>) -> BigUint {
        let bits: usize = slots.map(|slot| self.lanes[&slot].variables.len()).sum();
        set.exact_cardinality() >> (2 * self.is_choice.len() - bits)
    }

    /// The first assignment that satisfies a diagram: small values, and none negative if that can be.
    pub(super) fn first(&self, set: &Bdd) -> Option<Vec<bool>> {
        let mut assignment = vec![false; 2 * self.is_choice.len()];
        let mut node = set.root_pointer();
        while !node.is_terminal() {
            let is_high = set.low_link_of(node) == BddPointer::zero();
            assignment[set.var_of(node).to_index()] = is_high;
            node = if is_high { set.high_link_of(node) } else { set.low_link_of(node) };
        }
        node.is_one().then_some(assignment)
    }

    /// `control` with the data slots that `assignment` spells.
    pub(super) fn state(&self, control: &[i32], assignment: &[bool]) -> Vec<i32> {
        let mut state = control.to_vec();
        self.lanes.iter().for_each(|(&slot, lane)| state[slot] = lane.decode(assignment));
        state
    }

    /// The bits of `slots` from the top of a diagram down, each with its slot and its place in that.
    pub(super) fn levels(
        &self,
        slots: impl Iterator<Item = usize>,
    ) -> Vec<(BddVariable, usize, usize)> {
        let lanes = slots.filter_map(|slot| Some((slot, self.lanes.get(&slot)?)));
        let mut levels: Vec<_> = lanes
            .flat_map(|(slot, it)| {
                it.variables.iter().enumerate().map(move |(at, &it)| (it, slot, at))
            })
            .collect();
        levels.sort_unstable();
        levels
    }
}
