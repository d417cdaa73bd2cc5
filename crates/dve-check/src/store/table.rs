//! Finds the numbers of the states that may have a given hash.
//!
//! A bucket is one cache line: twelve slots, and a byte of each one's hash to search them all at once. A slot
//! holds a state's number plus 1, and above it the bits of the hash that will pick its bucket in larger
//! tables, so the table doubles in place without looking at the states.
//!
//! Threads agree through the slots alone. A slot is written once, after its state and before its tag. Whoever
//! adds a state tries each slot without a tag in turn, and compares with what it finds there, so of two that
//! add the same state the later one meets the earlier.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicU32};

use rayon::prelude::*;

use super::Pages;
use super::processor::{prefetch, scan};
use crate::budget::{Budget, Result, Stop};

const SLOTS: usize = 12;
const ALL_SLOTS: u16 = (1 << SLOTS) - 1;
/// The table doubles at this many states a bucket.
const LOAD: usize = 9;
/// Numbers need this many bits more than the index of a bucket.
const SLOT_BITS: u32 = 4;
const FIRST_BUCKETS: usize = 1 << 7;
const MAX_BUCKETS: usize = 1 << (u32::BITS - SLOT_BITS);
/// What one thread splits at a time: a huge page.
const CHUNK: usize = 1 << 15;

/// After the tags come two bytes with a bit for each *stray*: a slot whose state belongs in an earlier bucket.
type Bucket = ([AtomicU8; 16], [AtomicU32; SLOTS]);

pub(super) struct Table {
    buckets: Pages<Bucket>,
}

impl Table {
    pub(super) fn new(budget: &Budget) -> Result<Table> {
        Ok(Table { buckets: Pages::zeroed(FIRST_BUCKETS, budget)? })
    }

    /// Numbers must stay below this.
    pub(super) fn room(&self) -> usize {
        self.buckets.len() * LOAD
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.buckets[..])
    }

    #[inline(always)]
    pub(super) fn view(&self) -> View<'_> {
        View { buckets: &self.buckets, number_mask: ((self.buckets.len() << SLOT_BITS) - 1) as u32 }
    }

    /// Splits each bucket in two. The strays are taken out and returned, to be added again.
    pub(super) fn double(&mut self, is_parallel: bool, budget: &Budget) -> Result<Vec<Vec<u32>>> {
        let (old, mask) = (self.buckets.len(), self.view().number_mask);
        if old == MAX_BUCKETS {
            return Err(Stop::Capacity);
        }
        self.buckets.extend(old)?;
        let (low, high) = self.buckets.split_at_mut(old);
        let split_all = |(low, high): (&mut [Bucket], &mut [Bucket])| {
            let mut strays = Vec::new();
            low.iter_mut().zip(high).for_each(|(low, high)| split(low, high, mask, &mut strays));
            budget.poll().map(|()| strays)
        };
        match is_parallel {
            true => {
                low.par_chunks_mut(CHUNK).zip(high.par_chunks_mut(CHUNK)).map(split_all).collect()
            }
            false => low.chunks_mut(CHUNK).zip(high.chunks_mut(CHUNK)).map(split_all).collect(),
        }
    }
}

/// The lowest bit of the hash in a slot says which way it goes, and then becomes a bit of its number.
#[inline(always)]
fn split(low: &mut Bucket, high: &mut Bucket, number_mask: u32, strays: &mut Vec<u32>) {
    let (tags, slots) = std::mem::take(low);
    let (tags, mut slots) = (tags.map(AtomicU8::into_inner), slots.map(AtomicU32::into_inner));
    for at in positions(u16::from_le_bytes([tags[SLOTS], tags[SLOTS + 1]])) {
        strays.push((std::mem::take(&mut slots[at]) & number_mask) - 1);
    }
    let (bit, mut lows, mut highs) = (number_mask + 1, 0, 0);
    for (at, &slot) in slots.iter().enumerate() {
        lows |= u16::from(slot != 0 && slot & bit == 0) << at;
        highs |= u16::from(slot & bit != 0) << at;
    }
    for (bucket, chosen) in [(low, lows), (high, highs)] {
        for (to, from) in positions(chosen).enumerate() {
            (*bucket.0[to].get_mut(), *bucket.1[to].get_mut()) = (tags[from], slots[from] & !bit);
        }
    }
}

#[inline(always)]
fn positions(mut bits: u16) -> impl Iterator<Item = usize> {
    bits &= ALL_SLOTS;
    std::iter::from_fn(move || {
        let at = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        at
    })
}

/// A table in a form that stays in registers through a loop.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    buckets: &'a [Bucket],
    number_mask: u32,
}

#[inline(always)]
fn tag(hash: u64) -> u8 {
    ((hash >> 24) as u8).max(1)
}

impl View<'_> {
    #[inline(always)]
    fn home(self, hash: u64) -> usize {
        (hash >> 32) as usize & (self.buckets.len() - 1)
    }

    /// What a slot holds of the hash.
    #[inline(always)]
    fn rest(self, hash: u64) -> u32 {
        ((hash >> 32) as u32) << SLOT_BITS & !self.number_mask
    }

    /// The number in a slot. It is below the mask only if the slot is taken and fits the hash.
    #[inline(always)]
    fn number(self, slot: u32, hash: u64) -> u32 {
        (slot ^ self.rest(hash)).wrapping_sub(1)
    }

    #[inline(always)]
    pub(super) fn prefetch(self, hash: u64) {
        prefetch(self.buckets, self.home(hash));
    }

    /// The number of the likeliest state, or else 0.
    #[inline(always)]
    pub(super) fn guess(self, hash: u64) -> u32 {
        let (tags, slots) = &self.buckets[self.home(hash)];
        // Without a match, the last slot is as good as any, and it saves a branch.
        let tagged = scan(tags, tag(hash)) | 1 << (SLOTS - 1);
        let slot = slots[tagged.trailing_zeros() as usize].load(Acquire);
        let number = self.number(slot, hash);
        std::hint::select_unpredictable(number < self.number_mask, number, 0)
    }

    /// The first number that `is_it`. If there is none, `fresh` is added, after a call of `prepare`.
    #[inline(always)]
    pub(super) fn find_or_add(
        self,
        hash: u64,
        fresh: usize,
        is_it: impl Fn(usize) -> bool,
        mut prepare: impl FnMut(),
    ) -> usize {
        let holder = |slot| {
            let number = self.number(slot, hash);
            (number < self.number_mask && is_it(number as usize)).then_some(number as usize)
        };
        let (entry, mut at) = (self.rest(hash) | (fresh as u32 + 1), self.home(hash));
        loop {
            let (tags, slots) = &self.buckets[at];
            // In this order, a tag that turns up in between is seen twice and not never.
            let (free, tagged) = (scan(tags, 0), scan(tags, tag(hash)));
            if let Some(number) = positions(tagged).find_map(|it| holder(slots[it].load(Acquire))) {
                return number;
            }
            for position in positions(free) {
                prepare();
                match slots[position].compare_exchange(0, entry, AcqRel, Acquire).map_err(holder) {
                    Ok(_) => {
                        tags[position].store(tag(hash), Release);
                        if at != self.home(hash) {
                            tags[SLOTS + position / 8].fetch_or(1 << (position % 8), Relaxed);
                        }
                        return fresh;
                    }
                    Err(Some(number)) => return number,
                    Err(None) => {}
                }
            }
            at = (at + 1) & (self.buckets.len() - 1);
        }
    }
}
