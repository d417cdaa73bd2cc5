//! The numbers that one thread may give to new states, so that threads need not agree on each one.

use std::collections::VecDeque;
use std::ops::Range;

#[derive(Default)]
pub(crate) struct Claim {
    /// Used up, and not yet asked for.
    used: Vec<Range<usize>>,
    /// Used up to `next`, which is its end only if there is no spare block.
    block: Range<usize>,
    next: usize,
    spare: VecDeque<Range<usize>>,
    /// The claims on the stores of a compressed state's parts.
    pub(super) parts: Vec<Claim>,
}

impl Claim {
    #[inline(always)]
    pub(super) fn next(&self) -> usize {
        self.next
    }

    #[inline(always)]
    pub(super) fn advance(&mut self) {
        self.next += 1;
        if self.next == self.block.end {
            self.open_spare();
        }
    }

    #[cold]
    fn open_spare(&mut self) {
        if let Some(block) = self.spare.pop_front() {
            self.next = block.start;
            self.used.push(std::mem::replace(&mut self.block, block));
        }
    }

    pub(super) fn add(&mut self, block: Range<usize>) {
        match self.spare.back_mut().unwrap_or(&mut self.block) {
            last if last.end == block.start => last.end = block.end,
            _ => self.spare.push_back(block),
        }
        if self.next == self.block.end {
            self.open_spare();
        }
    }

    /// The numbers that no state has yet.
    pub(crate) fn unused(&self) -> impl Iterator<Item = Range<usize>> {
        std::iter::once(self.next..self.block.end).chain(self.spare.iter().cloned())
    }

    pub(super) fn left(&self) -> usize {
        self.unused().map(|it| it.len()).sum()
    }

    /// The numbers that were given out since the last call, in order.
    pub(crate) fn take_used(&mut self) -> impl Iterator<Item = Range<usize>> {
        let latest = std::mem::replace(&mut self.block.start, self.next)..self.next;
        self.used.drain(..).chain([latest]).filter(|it| !it.is_empty())
    }
}
