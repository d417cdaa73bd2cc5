//! The numbers that are yet to be visited, where a visit may add more.
//!
//! Nodes are numbered breadth first, so most edges lead a little way ahead. Visiting in the order of the numbers
//! therefore reads the graph almost front to back, which is several times faster than following the edges.

use rayon::prelude::*;

use super::bits::{Bits, CHUNK, numbers};
use crate::budget::{Budget, Result};

/// After fewer visits than this, the next ones are not worth waking the other threads.
const MIN_PARALLEL_VISITS: u64 = 4 << 10;

pub(super) struct Agenda<'a> {
    items: Bits,
    /// The chunks of `items` that may hold any. One word of these is a *window*.
    chunks: Bits,
    budget: &'a Budget,
}

impl<'a> Agenda<'a> {
    pub(super) fn new(bound: usize, budget: &'a Budget) -> Result<Self> {
        let items = Bits::new(bound, budget)?;
        Ok(Agenda { chunks: Bits::new(items.words().div_ceil(CHUNK), budget)?, items, budget })
    }

    /// The item is visited after this call starts: once, even if it was added several times meanwhile.
    #[inline(always)]
    pub(super) fn add(&self, item: usize) {
        if self.items.insert(item) {
            self.chunks.insert(item / (64 * CHUNK));
        }
    }

    /// Visits items until there are none, and returns the sum of what the visits return.
    pub(super) fn drain(&self, visit: impl Fn(usize) -> u64 + Sync) -> Result<u64> {
        let drain_chunk = |chunk: usize| {
            let (mut visits, mut sum) = (0, 0);
            for at in self.items.words_of(chunk) {
                while let Some(word) = self.items.take_word(at) {
                    visits += u64::from(word.count_ones());
                    sum += numbers(at, word).map(&visit).sum::<u64>();
                }
            }
            self.budget.poll().map(|()| (visits, sum))
        };
        let add = |a: (u64, u64), b: (u64, u64)| Ok((a.0 + b.0, a.1 + b.1));
        let (mut total, mut last_visits, mut goes_on) = (0, 0, true);
        while std::mem::take(&mut goes_on) {
            for window in 0..self.chunks.words() {
                while let Some(word) = self.chunks.take_word(window) {
                    let mut chunks = numbers(window, word);
                    let (visits, sum) = if last_visits < MIN_PARALLEL_VISITS {
                        chunks.try_fold((0, 0), |all, chunk| add(all, drain_chunk(chunk)?))?
                    } else {
                        let chunks: Vec<_> = chunks.collect();
                        chunks.into_par_iter().map(drain_chunk).try_reduce(|| (0, 0), add)?
                    };
                    (total, last_visits, goes_on) = (total + sum, visits, true);
                }
            }
        }
        Ok(total)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicU8;
    use std::sync::atomic::Ordering::Relaxed;

    use super::*;
    use crate::{Cancel, Settings};

    /// A binary tree, scattered over several windows so that its edges lead both ways.
    #[test]
    fn each_item_is_visited_once_wherever_it_is_added_from() {
        const BOUND: usize = 1 << 20;
        let scatter = |node: usize| node * 40_503 % BOUND;
        let mut node_at = vec![0; BOUND];
        (0..BOUND).for_each(|node| node_at[scatter(node)] = node);
        let budget = Budget::new(&Settings::default(), &Cancel::default());
        let agenda = Agenda::new(BOUND, &budget).unwrap();
        let visits: Vec<_> = (0..BOUND).map(|_| AtomicU8::new(0)).collect();
        let visit = |item: usize| {
            visits[item].fetch_add(1, Relaxed);
            let children = (1..=2).map(|it| 2 * node_at[item] + it).filter(|&it| it < BOUND);
            children.for_each(|child| agenda.add(scatter(child)));
            3
        };
        agenda.add(0);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        assert_eq!(pool.install(|| agenda.drain(visit)), Ok(3 * BOUND as u64));
        assert!(visits.iter().all(|it| it.load(Relaxed) == 1));
    }
}
