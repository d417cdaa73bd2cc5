//! A store that threads add to at the same time, with no lock.
//!
//! It grows only while it is borrowed exclusively, when a thread's [`Claim`] is renewed. From then on there
//! is room for a state under every claimed number, so adding one cannot fail.

use rayon::prelude::*;

use super::arena::Arena;
use super::table::Table;
use super::{Claim, Width, hash, with_width};
use crate::budget::{Budget, Result};

/// A block of numbers is this share of the store, divided among the threads, within these bounds in bytes.
/// So few numbers stay unused, and yet each thread writes to pages of its own.
const BLOCK_SHARE: usize = 32;
const BLOCK_BYTES: (usize, usize) = (8 << 10, 4 << 20);
/// So many states are fetched at once when they move to another bucket.
const MOVED_TOGETHER: usize = 64;

/// States of this many words are compressed once they take this much memory.
const LONG_WORDS: usize = 32;
const LONG_BYTES: usize = 4 << 20;
const MIN_COMPRESSED_BYTES: usize = 1 << 20;

pub(crate) struct SharedStore {
    budget: Budget,
    threads: usize,
    pub(super) states: Arena,
    pub(super) table: Table,
}

impl SharedStore {
    /// With more than one thread, it grows on all threads of the current pool.
    pub(crate) fn new(width: usize, threads: usize, budget: &Budget) -> Result<SharedStore> {
        let (states, table) = (Arena::new(width, budget), Table::new(budget)?);
        Ok(SharedStore { budget: budget.clone(), threads, states, table })
    }

    pub(crate) fn width(&self) -> usize {
        self.states.width()
    }

    /// Above every number that is claimed.
    pub(crate) fn bound(&self) -> usize {
        self.states.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.states.bytes() + self.table.bytes()
    }

    #[inline(always)]
    pub(crate) fn read(&self, width: impl Width, number: usize, state: &mut [u64]) {
        self.states.view(width).read(number, state);
    }

    pub(super) fn equals(&self, number: usize, state: &[u64]) -> bool {
        self.states.view(state.len()).equals(number, state)
    }

    pub(crate) fn get(&self, number: usize) -> Vec<u64> {
        let mut state = vec![0; self.width()];
        self.read(state.len(), number, &mut state);
        state
    }

    /// How many states may be inserted before `claim` must be renewed.
    pub(crate) fn room(&self, claim: &Claim) -> usize {
        let of_part =
            |(at, part): (usize, &Self)| claim.parts.get(at).map_or(0, |it| part.room(it));
        self.states.parts().enumerate().map(of_part).fold(claim.left(), usize::min)
    }

    /// Gives `claim` room for at least `wanted` states. After a failure the states can still be read.
    pub(crate) fn renew(&mut self, claim: &mut Claim, wanted: usize) -> Result<()> {
        let state_bytes = self.width() * size_of::<u64>();
        let share = self.bound() * state_bytes / (BLOCK_SHARE * self.threads);
        let block = share.clamp(BLOCK_BYTES.0, BLOCK_BYTES.1).div_ceil(state_bytes).max(wanted);
        if claim.left() < block {
            let numbers = self.bound()..self.bound() + block;
            if numbers.start.leading_zeros() > numbers.end.leading_zeros() {
                self.try_to_compress()?;
            }
            while self.table.room() < numbers.end {
                self.grow()?;
            }
            self.states.extend(block)?;
            claim.add(numbers);
        }
        claim.parts.resize_with(self.states.parts().count(), Claim::default);
        let mut parts = self.states.parts_mut().zip(&mut claim.parts);
        parts.try_for_each(|(part, claim)| part.renew(claim, wanted))
    }

    /// Renews `claim` if it has no room for another state.
    pub(crate) fn make_room(&mut self, claim: &mut Claim) -> Result<()> {
        if self.room(claim) == 0 { self.renew(claim, 1) } else { Ok(()) }
    }

    /// The number of `state`, from `claim` if it is new. There must be [room](Self::room) for it.
    pub(crate) fn insert(&self, state: &[u64], claim: &mut Claim) -> usize {
        with_width!(self.width(), |width| {
            let state = &state[..width.get()];
            self.states.view(width).find_or_add(self.table.view(), state, hash(state), claim)
        })
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        let is_parallel = self.threads > 1;
        let strays = self.table.double(is_parallel, &self.budget)?;
        let put_back = |strays: &Vec<u32>| {
            strays.chunks(MOVED_TOGETHER).for_each(|numbers| self.put_back(numbers));
            self.budget.poll()
        };
        match is_parallel {
            true => strays.par_iter().try_for_each(put_back),
            false => strays.iter().try_for_each(put_back),
        }
    }

    fn put_back(&self, numbers: &[u32]) {
        let (states, table) = (self.states.view(self.width()), self.table.view());
        numbers.iter().for_each(|&number| states.prefetch(number as usize));
        let (mut state, mut hashes) = (vec![0; self.width()], [0; MOVED_TOGETHER]);
        for (&number, slot) in numbers.iter().zip(&mut hashes) {
            states.read(number as usize, &mut state);
            *slot = hash(&state);
            table.prefetch(*slot);
        }
        for (&number, hash) in numbers.iter().zip(hashes) {
            table.find_or_add(hash, number as usize, |_| false, || {});
        }
    }

    /// Compression trades time for memory, so it waits until memory is short or the states are very long.
    #[cold]
    fn try_to_compress(&mut self) -> Result<()> {
        let is_long = self.width() >= LONG_WORDS && self.states.bytes() >= LONG_BYTES;
        let is_needed =
            self.budget.is_memory_short() && self.states.bytes() >= MIN_COMPRESSED_BYTES;
        if !is_long && !is_needed {
            return Ok(());
        }
        match self.states.compress(self.threads, &self.budget) {
            // The search may yet end in the room that a copy does not fit.
            Err(stop) if stop.is_lack_of_room() => Ok(()),
            result => result,
        }
    }
}
