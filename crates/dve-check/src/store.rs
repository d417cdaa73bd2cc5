//! An exact set of packed states that numbers them in the order of their arrival, and grows as needed.
//!
//! The table only suggests candidates. Each is confirmed against the state itself.

mod arena;
mod pages;
mod processor;
mod table;
#[cfg(test)]
mod tests;
mod width;

pub(crate) use pages::Pages;
pub(crate) use width::{Width, with_width};

use crate::budget::{Budget, Result, Stop};
use arena::Arena;
use table::{Table, View};

const FIRST_TABLE_BITS: u32 = 10;
const MAX_TABLE_BITS: u32 = 31;
/// Small tables grow faster, since refilling them costs more than their memory does.
const FAST_GROWTH_BITS: u32 = 22;
/// How many lookups ahead a bucket is fetched, and then the state that it points to.
const BUCKET_LEAD: usize = 32;
const STATE_LEAD: usize = 12;
/// Room is made for this many insertions at a time.
const BATCH: usize = 2048;

/// States of this many words are compressed once they take this much memory.
const LONG_WORDS: usize = 32;
const LONG_BYTES: usize = 4 << 20;
const MIN_COMPRESSED_BYTES: usize = 1 << 20;

pub(crate) struct Store {
    budget: Budget,
    states: Arena,
    table: Table,
}

#[inline(always)]
pub(crate) fn hash(state: &[u64]) -> u64 {
    let fold = |a: u64, b: u64| {
        let product = u128::from(a) * u128::from(b);
        (product >> 64) as u64 ^ product as u64
    };
    let mix = |hash: u64, &word: &u64| fold(hash ^ word, 0x9e37_79b9_7f4a_7c15);
    state.iter().fold(0x243f_6a88_85a3_08d3, mix).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

#[inline(always)]
fn insert(
    table: &mut View,
    states: &mut Arena,
    width: impl Width,
    state: &[u64],
    hash: u32,
) -> Result<usize> {
    table.find(hash, |number| states.equals(width, number, state)).or_else(|vacancy| {
        let number = states.len();
        states.push(width, state)?;
        vacancy.fill(number);
        Ok(number)
    })
}

impl Store {
    pub(crate) fn new(width: usize, budget: &Budget) -> Result<Store> {
        let table = Table::new(FIRST_TABLE_BITS, budget)?;
        Ok(Store { budget: budget.clone(), states: Arena::new(width, budget), table })
    }

    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    fn bytes(&self) -> usize {
        self.states.bytes() + self.table.bytes()
    }

    #[inline(always)]
    pub(crate) fn read(&self, width: impl Width, index: usize, state: &mut [u64]) {
        self.states.read(width, index, state);
    }

    /// Fills `states` with those from `start` on.
    pub(crate) fn read_many(&self, start: usize, states: &mut [u64]) {
        with_width!(self.states.width(), |width| {
            for (at, state) in states.chunks_exact_mut(width.get()).enumerate() {
                self.read(width, start + at, state);
            }
        });
    }

    pub(crate) fn get(&self, index: usize) -> Vec<u64> {
        let mut state = vec![0; self.states.width()];
        self.read(state.len(), index, &mut state);
        state
    }

    /// The number of `state`, which is the old [`Self::len`] if it is new.
    pub(crate) fn insert(&mut self, state: &[u64]) -> Result<usize> {
        self.make_room(1)?;
        let (table, states) = (&mut self.table.view(), &mut self.states);
        with_width!(states.width(), |width| {
            let state = &state[..width.get()];
            insert(table, states, width, state, (hash(state) >> 32) as u32)
        })
    }

    /// Inserts records of a state and one more word, whose high half is that of the state's hash.
    /// `inserted` gets that word, the state's number and whether it is new.
    #[inline(always)]
    pub(crate) fn insert_all(
        &mut self,
        width: impl Width,
        records: &mut [u64],
        mut inserted: impl FnMut(&mut u64, usize, bool) -> Result<()>,
    ) -> Result<()> {
        let (words, stride) = (width.get(), width.get() + 1);
        for batch in records.chunks_mut(BATCH * stride) {
            let count = batch.len() / stride;
            self.make_room(count)?;
            let (mut table, states) = (self.table.view(), &mut self.states);
            let hash_at = |batch: &[u64], at: usize| {
                batch.get(at * stride + words).map(|word| (word >> 32) as u32)
            };
            (0..BUCKET_LEAD)
                .filter_map(|at| hash_at(batch, at))
                .for_each(|hash| table.prefetch(hash));
            for at in 0..count {
                if let Some(hash) = hash_at(batch, at + BUCKET_LEAD) {
                    table.prefetch(hash);
                }
                if let Some(hash) = hash_at(batch, at + STATE_LEAD) {
                    states.prefetch(width, table.guess(hash));
                }
                let (record, before) = (&mut batch[at * stride..][..stride], states.len());
                let number = insert(
                    &mut table,
                    states,
                    width,
                    &record[..words],
                    (record[words] >> 32) as u32,
                )?;
                inserted(&mut record[words], number, number == before)?;
            }
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn make_room(&mut self, more: usize) -> Result<()> {
        while self.len() + more > self.table.room() {
            self.grow()?;
        }
        Ok(())
    }

    /// Refills a larger table from the states, so the old one can go first. After a failure the states
    /// can still be read, and the next insertion starts over.
    #[cold]
    fn grow(&mut self) -> Result<()> {
        let is_fast = self.table.bits < FAST_GROWTH_BITS && !self.budget.is_memory_short();
        let bits = self.table.bits + if is_fast { 2 } else { 1 };
        if bits > MAX_TABLE_BITS {
            return Err(Stop::Capacity);
        }
        let is_worth_compressing = self.is_worth_compressing();
        self.table.discard(&self.budget);
        if is_worth_compressing {
            self.states.compress(&self.budget)?;
        }
        let mut table = Table::new(bits, &self.budget)?;
        with_width!(self.states.width(), |width| self.refill(width, table.view()))?;
        self.table = table;
        Ok(())
    }

    /// Compression trades time for memory, so it waits until memory is short or the states are very long.
    fn is_worth_compressing(&self) -> bool {
        let is_long = self.states.width() >= LONG_WORDS && self.states.bytes() >= LONG_BYTES;
        is_long || (self.budget.is_memory_short() && self.states.bytes() >= MIN_COMPRESSED_BYTES)
    }

    fn refill(&self, width: impl Width, mut table: View) -> Result<()> {
        let mut state = vec![0; width.get()];
        let mut waiting = [0_u32; BUCKET_LEAD];
        for ahead in 0..self.len() + BUCKET_LEAD {
            self.budget.poll_at(ahead)?;
            let slot = &mut waiting[ahead % BUCKET_LEAD];
            if let Some(number) = ahead.checked_sub(BUCKET_LEAD)
                && let Err(vacancy) = table.find(*slot, |_| false)
            {
                vacancy.fill(number);
            }
            if ahead < self.len() {
                self.read(width, ahead, &mut state);
                *slot = (hash(&state[..width.get()]) >> 32) as u32;
                table.prefetch(*slot);
            }
        }
        Ok(())
    }
}
