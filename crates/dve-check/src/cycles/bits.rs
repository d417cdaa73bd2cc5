//! A set of small numbers that threads change together. All threads see all changes in one order.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;

use rayon::prelude::*;

use crate::budget::{Budget, Result};
use crate::store::Pages;

/// The words that one thread takes at a time.
pub(super) const CHUNK: usize = 64;

pub(super) struct Bits(Pages<AtomicU64>);

/// The numbers that the word at `at` stands for.
#[inline(always)]
pub(super) fn numbers(at: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let number = (word != 0).then_some(at * 64 + word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        number
    })
}

impl Bits {
    pub(super) fn new(bound: usize, budget: &Budget) -> Result<Bits> {
        Pages::zeroed(bound.div_ceil(64), budget).map(Bits)
    }

    pub(super) fn words(&self) -> usize {
        self.0.len()
    }

    pub(super) fn words_of(&self, chunk: usize) -> Range<usize> {
        chunk * CHUNK..self.words().min((chunk + 1) * CHUNK)
    }

    #[inline(always)]
    pub(super) fn contains(&self, index: usize) -> bool {
        self.0[index / 64].load(SeqCst) & 1 << (index % 64) != 0
    }

    /// Of the threads that insert one number, exactly one is told `true`.
    #[inline(always)]
    pub(super) fn insert(&self, index: usize) -> bool {
        let bit = 1 << (index % 64);
        !self.contains(index) && self.0[index / 64].fetch_or(bit, SeqCst) & bit == 0
    }

    #[inline(always)]
    pub(super) fn remove(&self, index: usize) {
        self.0[index / 64].fetch_and(!(1 << (index % 64)), SeqCst);
    }

    /// Empties a word, and returns what it held unless that was nothing.
    #[inline(always)]
    pub(super) fn take_word(&self, at: usize) -> Option<u64> {
        (self.0[at].load(SeqCst) != 0).then(|| self.0[at].swap(0, SeqCst))
    }

    pub(super) fn count(&self) -> u64 {
        self.0.iter().map(|word| u64::from(word.load(SeqCst).count_ones())).sum()
    }

    /// Visits each member, on all threads unless there are few.
    pub(super) fn for_each(&self, budget: &Budget, visit: impl Fn(usize) + Sync) -> Result<()> {
        let chunks = (0..self.words().div_ceil(CHUNK)).into_par_iter().with_min_len(4);
        chunks.try_for_each(|chunk| {
            for at in self.words_of(chunk) {
                numbers(at, self.0[at].load(SeqCst)).for_each(&visit);
            }
            budget.poll()
        })
    }
}
