//! The states of a store in the order of their numbers: whole, or as a tree of interned parts.
//!
//! Neighbouring states share most of their parts, so a long state can shrink to the numbers of those.
//! The parts live in stores of their own, which may in turn split theirs.
//!
//! A row is written by the thread that has claimed its number, and read by others only once the table names it.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::processor::prefetch;
use super::table::View;
use super::{Claim, Pages, SharedStore, Width};
use crate::budget::{Budget, Result};

/// A row of numbers is one or two words, which saves nothing on less than this.
const MIN_WORDS: usize = 4;
const SAMPLE: usize = 1 << 15;

struct Part {
    words: Range<usize>,
    store: SharedStore,
}

pub(super) struct Arena {
    width: usize,
    len: usize,
    /// A row is a whole state if there are no parts, and otherwise their numbers, two to a word.
    rows: Pages<AtomicU64>,
    row_words: usize,
    parts: Vec<Part>,
}

impl Arena {
    pub(super) fn new(width: usize, budget: &Budget) -> Arena {
        Arena { width, len: 0, rows: Pages::new(budget), row_words: width, parts: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + self.parts().map(SharedStore::bytes).sum::<usize>()
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = &SharedStore> {
        self.parts.iter().map(|part| &part.store)
    }

    pub(super) fn parts_mut(&mut self) -> impl Iterator<Item = &mut SharedStore> {
        self.parts.iter_mut().map(|part| &mut part.store)
    }

    pub(super) fn extend(&mut self, more: usize) -> Result<()> {
        self.rows.extend(more * self.row_words)?;
        self.len += more;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn view<W: Width>(&self, width: W) -> Rows<'_, W> {
        Rows { arena: self, rows: &self.rows, is_whole: self.parts.is_empty(), width }
    }

    /// Each part, with the number that it has in a state.
    fn numbered(&self, index: usize) -> impl Iterator<Item = (&Part, usize)> {
        let word = move |at: usize| self.rows[index * self.row_words + at / 2].load(Relaxed);
        let number = move |at: usize| (word(at) >> (at % 2 * 32)) as u32 as usize;
        self.parts.iter().enumerate().map(move |(at, part)| (part, number(at)))
    }

    fn read_parts(&self, index: usize, state: &mut [u64]) {
        for (Part { words, store }, number) in self.numbered(index) {
            store.read(words.len(), number, &mut state[words.clone()]);
        }
    }

    fn parts_equal(&self, index: usize, state: &[u64]) -> bool {
        self.numbered(index)
            .all(|(part, number)| part.store.equals(number, &state[part.words.clone()]))
    }

    fn write_parts(&self, index: usize, state: &[u64], claims: &mut [Claim]) {
        let mut row = [0_u64; 2];
        for (at, Part { words, store }) in self.parts.iter().enumerate() {
            let number = store.insert(&state[words.clone()], &mut claims[at]);
            row[at / 2] |= (number as u64) << (at % 2 * 32);
        }
        let words = &self.rows[index * self.row_words..][..self.row_words];
        words.iter().zip(row).for_each(|(to, from)| to.store(from, Relaxed));
    }

    /// Splits the states into two or four parts, if that at least halves a sample of recent ones.
    /// A failure leaves them as they were.
    pub(super) fn compress(&mut self, threads: usize, budget: &Budget) -> Result<()> {
        if self.width < MIN_WORDS || !self.parts.is_empty() {
            return Ok(());
        }
        // The last rows are claimed, but still empty.
        let end = self.len - self.len / 8;
        let sample = end.saturating_sub(SAMPLE)..end;
        let size = |parts| Ok((self.split(parts, sample.clone(), 1, budget)?.bytes(), parts));
        let (bytes, parts) = size(2)?.min(size(4)?);
        if 2 * bytes <= sample.len() * self.width * size_of::<u64>() {
            *self = self.split(parts, 0..self.len, threads, budget)?;
        }
        Ok(())
    }

    fn split(
        &self,
        parts: usize,
        states: Range<usize>,
        threads: usize,
        budget: &Budget,
    ) -> Result<Arena> {
        let part = |at: usize| {
            let words = self.width * at / parts..self.width * (at + 1) / parts;
            Ok(Part { store: SharedStore::new(words.len(), threads, budget)?, words })
        };
        let mut claims: Vec<_> = (0..parts).map(|_| Claim::default()).collect();
        let (row_words, parts) = (parts / 2, (0..parts).map(part).collect::<Result<_>>()?);
        let mut split = Arena { row_words, parts, ..Arena::new(self.width, budget) };
        split.extend(states.len())?;
        let mut state = vec![0; self.width];
        for (to, from) in states.enumerate() {
            budget.poll_at(to)?;
            split
                .parts_mut()
                .zip(&mut claims)
                .try_for_each(|(part, claim)| part.make_room(claim))?;
            self.view(self.width).read(from, &mut state);
            split.write_parts(to, &state, &mut claims);
        }
        Ok(split)
    }
}

/// An arena in a form that stays in registers through a loop.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a, W> {
    arena: &'a Arena,
    rows: &'a [AtomicU64],
    is_whole: bool,
    width: W,
}

impl<'a, W: Width> Rows<'a, W> {
    #[inline(always)]
    fn is_whole(self) -> bool {
        self.width.get() < MIN_WORDS || self.is_whole
    }

    /// The row of a state, unless it is compressed.
    #[inline(always)]
    fn whole(self, index: usize) -> Option<&'a [AtomicU64]> {
        let words = self.width.get();
        self.is_whole().then(|| &self.rows[index * words..index * words + words])
    }

    #[inline(always)]
    pub(super) fn prefetch(self, index: usize) {
        let words = if self.is_whole() { self.width.get() } else { self.arena.row_words };
        prefetch(self.rows, index * words);
        if self.width.get() > 2 {
            prefetch(self.rows, index * words + words - 1);
        }
    }

    #[inline(always)]
    pub(super) fn read(self, index: usize, state: &mut [u64]) {
        let Some(row) = self.whole(index) else { return self.arena.read_parts(index, state) };
        row.iter().zip(&mut state[..row.len()]).for_each(|(from, to)| *to = from.load(Relaxed));
    }

    #[inline(always)]
    pub(super) fn equals(self, index: usize, state: &[u64]) -> bool {
        let Some(row) = self.whole(index) else { return self.arena.parts_equal(index, state) };
        let pairs = row.iter().zip(&state[..row.len()]);
        pairs.fold(0, |difference, (a, b)| difference | (a.load(Relaxed) ^ b)) == 0
    }

    #[inline(always)]
    fn write(self, index: usize, state: &[u64], parts: &mut [Claim]) {
        let Some(row) = self.whole(index) else {
            return self.arena.write_parts(index, state, parts);
        };
        row.iter().zip(&state[..row.len()]).for_each(|(to, &from)| to.store(from, Relaxed));
    }

    #[inline(always)]
    pub(super) fn find_or_add(
        self,
        table: View,
        state: &[u64],
        hash: u64,
        claim: &mut Claim,
    ) -> usize {
        let fresh = claim.next();
        let write = || self.write(fresh, state, &mut claim.parts);
        let number = table.find_or_add(hash, fresh, |number| self.equals(number, state), write);
        if number == fresh {
            claim.advance();
        }
        number
    }
}
