//! Inserts many states at once, so that the waits for memory overlap.
//!
//! A state's bucket is fetched when it is announced, while others are still being computed. Then each is
//! compared with the likeliest member, in loops that have no branch to guess wrong. Only the rest are searched.

use super::{Claim, Pages, SharedStore, Width, hash};
use crate::budget::{Budget, Result};

/// The states that one thread is about to insert. Each comes in a *record*, with one more word after it.
pub(crate) struct Lookups {
    hashes: Pages<u64>,
    numbers: Pages<u32>,
    /// The positions of the states that the guess did not find.
    missed: Pages<u32>,
}

impl Lookups {
    pub(crate) fn new(budget: &Budget) -> Lookups {
        Lookups {
            hashes: Pages::new(budget),
            numbers: Pages::new(budget),
            missed: Pages::new(budget),
        }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.hashes.len()
    }

    #[inline(always)]
    pub(crate) fn announce(
        &mut self,
        store: &SharedStore,
        width: impl Width,
        records: &[u64],
    ) -> Result<()> {
        let (table, records) = (store.table.view(), records.chunks_exact(width.get() + 1));
        for (slot, record) in self.hashes.extend(records.len())?.iter_mut().zip(records) {
            *slot = hash(&record[..width.get()]);
            table.prefetch(*slot);
        }
        Ok(())
    }

    /// Inserts all that were announced, and returns their numbers. `added` gets the position and the number of
    /// each new one. The store must not be empty, and `claim` must have [room](SharedStore::room) for all.
    #[inline(always)]
    pub(crate) fn insert(
        &mut self,
        store: &SharedStore,
        width: impl Width,
        records: &[u64],
        claim: &mut Claim,
        mut added: impl FnMut(usize, usize),
    ) -> Result<&[u32]> {
        let (words, table, states) = (width.get(), store.table.view(), store.states.view(width));
        let hashes = &self.hashes[..];
        let (numbers, missed) =
            (self.numbers.reuse(hashes.len())?, self.missed.reuse(hashes.len())?);
        for (number, &hash) in numbers.iter_mut().zip(hashes) {
            *number = table.guess(hash);
            states.prefetch(*number as usize);
        }
        let mut misses = 0;
        for (at, (&number, record)) in
            (0..).zip(numbers.iter().zip(records.chunks_exact(words + 1)))
        {
            missed[misses] = at;
            misses += usize::from(!states.equals(number as usize, record));
        }
        for at in missed[..misses].iter().map(|&at| at as usize) {
            let (state, fresh) = (&records[at * (words + 1)..][..words], claim.next());
            let number = states.find_or_add(table, state, hashes[at], claim);
            numbers[at] = number as u32;
            if number == fresh {
                added(at, number);
            }
        }
        self.hashes.truncate(0);
        Ok(numbers)
    }
}
