//! An exact set of packed states that numbers them in the order of their arrival, and grows as needed.
//!
//! A slot of the table is 32 bits: a state's number, and above it as many bits of the hash as are left.
//! A match of those bits is always confirmed against the state itself.

mod pages;
mod prefetch;
mod width;

pub(crate) use pages::Pages;
pub(crate) use width::{Width, with_width};

use crate::budget::{Budget, Result, Stop};
use prefetch::prefetch;

const FIRST_TABLE_BITS: u32 = 10;
const MAX_TABLE_BITS: u32 = 31;
/// Small tables grow faster, since refilling them costs more than their memory does.
const FAST_GROWTH_BITS: u32 = 20;
/// How many lookups have their memory on its way at once.
const BATCH: usize = 64;

pub(crate) struct Store {
    budget: Budget,
    width: usize,
    states: Pages<u64>,
    len: usize,
    table: Pages<u32>,
    bits: u32,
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

impl Store {
    pub(crate) fn new(width: usize, budget: &Budget) -> Result<Store> {
        Ok(Store {
            budget: budget.clone(),
            width,
            states: Pages::new(budget),
            len: 0,
            table: Pages::zeroed(1 << FIRST_TABLE_BITS, budget)?,
            bits: FIRST_TABLE_BITS,
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn read(&self, width: impl Width, index: usize, state: &mut [u64]) {
        width.copy(&self.states[index * width.get()..], state);
    }

    /// Fills `states` with those from `start` on.
    pub(crate) fn read_many(&self, start: usize, states: &mut [u64]) {
        states.copy_from_slice(&self.states[start * self.width..][..states.len()]);
    }

    pub(crate) fn get(&self, index: usize) -> Vec<u64> {
        let mut state = vec![0; self.width];
        self.read(self.width, index, &mut state);
        state
    }

    /// The number of `state`, which is the old [`Self::len`] if it is new.
    pub(crate) fn insert(&mut self, state: &[u64]) -> Result<usize> {
        self.make_room(1)?;
        self.insert_hashed(self.width, state, (hash(state) >> 32) as u32)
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
        let hash_of = |record: &[u64]| (record[words] >> 32) as u32;
        for batch in records.chunks_mut(BATCH * stride) {
            self.make_room(BATCH)?;
            for record in batch.chunks_exact(stride) {
                prefetch(&self.table, self.home(hash_of(record)));
            }
            for record in batch.chunks_exact(stride) {
                let hash = hash_of(record);
                let candidate = self.table[self.home(hash)] ^ (hash << self.bits);
                let number = if candidate >> self.bits == 0 { candidate as usize } else { 0 };
                prefetch(&self.states, number.wrapping_sub(1).wrapping_mul(words));
            }
            for record in batch.chunks_exact_mut(stride) {
                let before = self.len;
                let index = self.insert_hashed(width, &record[..words], hash_of(record))?;
                inserted(&mut record[words], index, index == before)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        (hash >> (32 - self.bits)) as usize
    }

    #[inline(always)]
    fn insert_hashed(&mut self, width: impl Width, state: &[u64], hash: u32) -> Result<usize> {
        let (tag, mut at) = (hash << self.bits, self.home(hash));
        while self.table[at] != 0 {
            let candidate = self.table[at] ^ tag;
            if candidate >> self.bits == 0 {
                let index = candidate as usize - 1;
                if width.equal(&self.states[index * width.get()..], state) {
                    return Ok(index);
                }
            }
            at = (at + 1) & (self.table.len() - 1);
        }
        width.copy(state, self.states.extend(width.get())?);
        self.len += 1;
        self.table[at] = tag | self.len as u32;
        Ok(self.len - 1)
    }

    #[inline]
    fn make_room(&mut self, more: usize) -> Result<()> {
        if (self.len + more) * 4 > self.table.len() * 3 { self.grow() } else { Ok(()) }
    }

    /// Refills a larger table from the states, so the old one can go first. After a failure the states
    /// can still be read, and the next insertion starts over.
    #[cold]
    fn grow(&mut self) -> Result<()> {
        let bits = self.bits + if self.bits < FAST_GROWTH_BITS { 2 } else { 1 };
        if bits > MAX_TABLE_BITS {
            return Err(Stop::Capacity);
        }
        self.table = Pages::new(&self.budget);
        let mut table = Pages::zeroed(1 << bits, &self.budget)?;
        with_width!(self.width, |width| self.refill(width, &mut table, bits))?;
        (self.table, self.bits) = (table, bits);
        Ok(())
    }

    fn refill(&self, width: impl Width, table: &mut [u32], bits: u32) -> Result<()> {
        let mut state = vec![0; width.get()];
        let mut hashes = [0_u32; BATCH];
        for start in (0..self.len).step_by(BATCH) {
            self.budget.poll_at(start / BATCH)?;
            let indices = start..self.len.min(start + BATCH);
            for (index, slot) in indices.clone().zip(&mut hashes) {
                self.read(width, index, &mut state);
                *slot = (hash(&state[..width.get()]) >> 32) as u32;
                prefetch(table, (*slot >> (32 - bits)) as usize);
            }
            for (index, hash) in indices.zip(hashes) {
                let mut at = (hash >> (32 - bits)) as usize;
                while table[at] != 0 {
                    at = (at + 1) & (table.len() - 1);
                }
                table[at] = (hash << bits) | (index as u32 + 1);
            }
        }
        Ok(())
    }
}
