//! The states of a store in the order of their numbers: whole, or as a tree of interned parts.
//!
//! Neighbouring states share most of their parts, so a long state can shrink to the numbers of those.
//! The parts live in stores of their own, which may in turn split theirs.

use std::ops::Range;

use super::processor::prefetch;
use super::{Pages, Store, Width};
use crate::budget::{Budget, Result};

/// A row of numbers is one or two words, which saves nothing on less than this.
const MIN_WORDS: usize = 4;
const SAMPLE: usize = 1 << 15;

struct Part {
    words: Range<usize>,
    store: Store,
}

pub(super) struct Arena {
    width: usize,
    len: usize,
    /// A row is a whole state if there are no parts, and otherwise their numbers, two to a word.
    rows: Pages<u64>,
    row_words: usize,
    parts: Vec<Part>,
}

impl Arena {
    pub(super) fn new(width: usize, budget: &Budget) -> Arena {
        Arena { width, len: 0, rows: Pages::new(budget), row_words: width, parts: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.rows[..])
            + self.parts.iter().map(|part| part.store.bytes()).sum::<usize>()
    }

    #[inline(always)]
    fn is_whole(&self, width: impl Width) -> bool {
        width.get() < MIN_WORDS || self.parts.is_empty()
    }

    /// `index` may be out of bounds.
    #[inline(always)]
    pub(super) fn prefetch(&self, width: impl Width, index: usize) {
        let start = index.wrapping_mul(self.row_words);
        prefetch(&self.rows, start);
        if width.get() > 2 {
            prefetch(&self.rows, start.wrapping_add(self.row_words - 1));
        }
    }

    #[inline(always)]
    pub(super) fn read(&self, width: impl Width, index: usize, state: &mut [u64]) {
        match self.is_whole(width) {
            true => width.copy(&self.rows[index * width.get()..], state),
            false => self.read_parts(index, state),
        }
    }

    #[inline(always)]
    pub(super) fn equals(&self, width: impl Width, index: usize, state: &[u64]) -> bool {
        match self.is_whole(width) {
            true => width.equal(&self.rows[index * width.get()..], state),
            false => self.parts_equal(index, state),
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, width: impl Width, state: &[u64]) -> Result<()> {
        match self.is_whole(width) {
            true => width.copy(state, self.rows.extend(width.get())?),
            false => self.push_parts(state)?,
        }
        self.len += 1;
        Ok(())
    }

    /// Each part, with the number that it has in a state.
    fn numbered(&self, index: usize) -> impl Iterator<Item = (&Part, usize)> {
        let row: &[u32] =
            bytemuck::cast_slice(&self.rows[index * self.row_words..][..self.row_words]);
        self.parts.iter().zip(row.iter().map(|&number| number as usize))
    }

    fn read_parts(&self, index: usize, state: &mut [u64]) {
        for (Part { words, store }, number) in self.numbered(index) {
            store.read(words.len(), number, &mut state[words.clone()]);
        }
    }

    fn parts_equal(&self, index: usize, state: &[u64]) -> bool {
        self.numbered(index).all(|(Part { words, store }, number)| {
            store.states.equals(words.len(), number, &state[words.clone()])
        })
    }

    fn push_parts(&mut self, state: &[u64]) -> Result<()> {
        let mut row = [0_u64; 2];
        let numbers: &mut [u32] = bytemuck::cast_slice_mut(&mut row);
        for (Part { words, store }, number) in self.parts.iter_mut().zip(numbers) {
            *number = store.insert(&state[words.clone()])? as u32;
        }
        self.rows.extend(self.row_words)?.copy_from_slice(&row[..self.row_words]);
        Ok(())
    }

    /// Splits the states into two or four parts, if that at least halves a sample of the newest ones.
    /// A failure leaves them as they were.
    pub(super) fn compress(&mut self, budget: &Budget) -> Result<()> {
        if self.width < MIN_WORDS || !self.parts.is_empty() {
            return Ok(());
        }
        let sample = self.len.saturating_sub(SAMPLE)..self.len;
        let [halves, quarters] = [2, 4]
            .map(|parts| self.split(parts, sample.clone(), budget).map(|it| (it.bytes(), parts)));
        let (bytes, parts) = halves?.min(quarters?);
        if 2 * bytes <= sample.len() * self.width * size_of::<u64>() {
            *self = self.split(parts, 0..self.len, budget)?;
        }
        Ok(())
    }

    fn split(&self, parts: usize, states: Range<usize>, budget: &Budget) -> Result<Arena> {
        let part = |at: usize| {
            let words = self.width * at / parts..self.width * (at + 1) / parts;
            Ok(Part { store: Store::new(words.len(), budget)?, words })
        };
        let (row_words, parts) = (parts / 2, (0..parts).map(part).collect::<Result<_>>()?);
        let mut split = Arena { row_words, parts, ..Arena::new(self.width, budget) };
        for index in states {
            budget.poll_at(index)?;
            split.push(self.width, &self.rows[index * self.width..][..self.width])?;
        }
        Ok(split)
    }
}
