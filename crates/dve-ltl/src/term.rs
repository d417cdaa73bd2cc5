//! One way to meet a formula's obligations at one position of a word.

use crate::Literal;
use crate::normal::Id;
use crate::reduce::is_subset;

/// A translation can hold a million terms, so each is one short list of numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Term {
    /// Sorted: the literals that hold now, and then the formulas that hold next, marked by [`NEXT`].
    /// The negation of either differs from it in the lowest bit.
    demands: Vec<u32>,
    /// A bit for each until that is put off.
    pub(crate) postponed: u64,
}

const NEXT: u32 = 1 << 31;

impl Term {
    /// `next` is sorted.
    pub(crate) fn new(now: Option<Literal>, next: &[Id]) -> Term {
        let now = now.map(|literal| 2 * literal.condition as u32 + u32::from(literal.truth));
        let demands = now.into_iter().chain(next.iter().map(|&id| id as u32 | NEXT)).collect();
        Term { demands, postponed: 0 }
    }

    pub(crate) fn size(&self) -> usize {
        self.demands.len()
    }

    pub(crate) fn now(&self) -> Vec<Literal> {
        let now = self.demands.iter().take_while(|&&it| it < NEXT);
        now.map(|&it| Literal { condition: it as usize / 2, truth: it & 1 == 1 }).collect()
    }

    pub(crate) fn next(&self) -> Vec<Id> {
        self.demands.iter().filter_map(|it| Some(it.checked_sub(NEXT)? as Id)).collect()
    }

    /// `None` if the two contradict each other.
    pub(crate) fn and(&self, other: &Term) -> Option<Term> {
        let mut demands = Vec::with_capacity(self.size() + other.size());
        let (mut left, mut right) = (&self.demands[..], &other.demands[..]);
        while let (&[a, ..], &[b, ..]) = (left, right) {
            demands.push(a.min(b));
            (left, right) = (&left[usize::from(a <= b)..], &right[usize::from(b <= a)..]);
        }
        demands.extend(left.iter().chain(right));
        let contradicts = demands.windows(2).any(|pair| pair[0] == pair[1] ^ 1);
        (!contradicts).then_some(Term { demands, postponed: self.postponed | other.postponed })
    }

    pub(crate) fn asks_no_more_than(&self, other: &Term) -> bool {
        self.postponed & !other.postponed == 0 && is_subset(&self.demands, &other.demands)
    }
}
