//! A set of small numbers that threads change together.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::budget::{Budget, Result};
use crate::store::Pages;

pub(super) struct Bits(Pages<AtomicU64>);

impl Bits {
    pub(super) fn new(bound: usize, budget: &Budget) -> Result<Bits> {
        Pages::zeroed(bound.div_ceil(64), budget).map(Bits)
    }

    #[inline(always)]
    pub(super) fn contains(&self, index: usize) -> bool {
        self.0[index / 64].load(Relaxed) & 1 << (index % 64) != 0
    }

    /// Of the threads that insert one number, exactly one is told `true`.
    #[inline(always)]
    pub(super) fn insert(&self, index: usize) -> bool {
        let bit = 1 << (index % 64);
        !self.contains(index) && self.0[index / 64].fetch_or(bit, Relaxed) & bit == 0
    }

    #[inline(always)]
    pub(super) fn remove(&self, index: usize) {
        self.0[index / 64].fetch_and(!(1 << (index % 64)), Relaxed);
    }

    pub(super) fn count(&self) -> u64 {
        self.0.iter().map(|word| u64::from(word.load(Relaxed).count_ones())).sum()
    }
}
