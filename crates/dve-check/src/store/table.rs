//! Finds the numbers of the states that may have a given hash.
//!
//! A slot is 32 bits: a state's number plus 1, and above it as many bits of the hash as are left. Slots
//! come in buckets of eight, which fill from the front and are searched without a branch.

use super::Pages;
use super::processor::{prefetch, scan};
use crate::budget::{Budget, Result};

const BUCKET_BITS: u32 = 3;

pub(super) struct Table {
    buckets: Pages<[u32; 1 << BUCKET_BITS]>,
    /// There are 2^`bits` slots.
    pub(super) bits: u32,
}

impl Table {
    pub(super) fn new(bits: u32, budget: &Budget) -> Result<Table> {
        Ok(Table { buckets: Pages::zeroed(1 << (bits - BUCKET_BITS), budget)?, bits })
    }

    /// Gives the memory back. The table then has no room.
    pub(super) fn discard(&mut self, budget: &Budget) {
        self.buckets = Pages::new(budget);
    }

    /// How many states it may hold.
    pub(super) fn room(&self) -> usize {
        self.buckets.len() * 6
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.buckets[..])
    }

    #[inline(always)]
    pub(super) fn view(&mut self) -> View<'_> {
        View {
            buckets: &mut self.buckets,
            shift: 32 + BUCKET_BITS - self.bits,
            tag_mask: u32::MAX << self.bits,
        }
    }
}

/// A table in a form that stays in registers through a loop.
pub(super) struct View<'a> {
    buckets: &'a mut [[u32; 1 << BUCKET_BITS]],
    shift: u32,
    tag_mask: u32,
}

impl View<'_> {
    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        (hash >> self.shift) as usize
    }

    /// The low bits of the hash, since the high ones pick the bucket.
    #[inline(always)]
    fn tag(&self, hash: u32) -> u32 {
        hash.wrapping_mul(self.tag_mask.wrapping_neg())
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, hash: u32) {
        prefetch(self.buckets, self.home(hash));
    }

    /// About the number of the likeliest state, or about 0 if there is none.
    #[inline(always)]
    pub(super) fn guess(&self, hash: u32) -> usize {
        let bucket = &self.buckets[self.home(hash)];
        let [tagged, _] = scan(bucket, self.tag_mask, self.tag(hash));
        let slot = bucket[tagged.trailing_zeros() as usize % bucket.len()] & !self.tag_mask;
        (std::hint::select_unpredictable(tagged != 0, slot, 0) as usize).saturating_sub(1)
    }

    /// The first number that `is_it`, or else the free slot for this hash and the tag to put in it.
    #[inline(always)]
    pub(super) fn find(
        &mut self,
        hash: u32,
        is_it: impl Fn(usize) -> bool,
    ) -> std::result::Result<usize, Vacancy<'_>> {
        let (tag, mut at) = (self.tag(hash), self.home(hash));
        loop {
            let [tagged, free] = scan(&self.buckets[at], self.tag_mask, tag);
            let mut candidates = tagged & !free;
            while candidates != 0 {
                let slot = self.buckets[at][candidates.trailing_zeros() as usize];
                let number = (slot & !self.tag_mask) as usize - 1;
                if is_it(number) {
                    return Ok(number);
                }
                candidates &= candidates - 1;
            }
            if free != 0 {
                return Err(Vacancy {
                    slot: &mut self.buckets[at][free.trailing_zeros() as usize],
                    tag,
                });
            }
            at = (at + 1) & (self.buckets.len() - 1);
        }
    }
}

pub(super) struct Vacancy<'a> {
    slot: &'a mut u32,
    tag: u32,
}

impl Vacancy<'_> {
    #[inline(always)]
    pub(super) fn fill(self, number: usize) {
        *self.slot = self.tag | (number as u32 + 1);
    }
}
