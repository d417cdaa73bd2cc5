//! The nodes of one level that are yet to be expanded.
//!
//! Each thread starts on those that it found itself, in that order, since neighbours take the same branches
//! and have successors in common. A thread that runs out takes the later half of another's.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What a thread takes from its queue at a time: less near the end, so that all finish together.
const PORTION: (usize, usize) = (32, 512);

/// Aligned so that two queues never share a cache line.
#[derive(Default)]
#[repr(align(128))]
struct Queue(Mutex<VecDeque<Range<usize>>>);

pub(super) struct Frontier {
    queues: Vec<Queue>,
    /// Only the first so many queues may hold nodes, so a narrow level costs nothing for idle threads.
    in_use: usize,
}

impl Frontier {
    pub(super) fn new(threads: usize) -> Frontier {
        Frontier { queues: (0..threads).map(|_| Queue::default()).collect(), in_use: 1 }
    }

    fn queue(&self, thread: usize) -> MutexGuard<'_, VecDeque<Range<usize>>> {
        self.queues[thread].0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts a level with the nodes that each thread has found.
    pub(super) fn fill(&mut self, found: impl Iterator<Item = impl Iterator<Item = Range<usize>>>) {
        self.in_use = 1;
        for (thread, (queue, nodes)) in self.queues.iter_mut().zip(found).enumerate() {
            let queue = queue.0.get_mut().unwrap_or_else(PoisonError::into_inner);
            queue.extend(nodes);
            if !queue.is_empty() {
                self.in_use = thread + 1;
            }
        }
    }

    /// Lets the first so many threads take nodes.
    pub(super) fn open_to(&mut self, threads: usize) {
        self.in_use = self.in_use.max(threads);
    }

    /// Empty if there is nothing left to take.
    pub(super) fn take(&self, thread: usize) -> Range<usize> {
        let mut others = (1..self.in_use).map(|offset| (thread + offset) % self.in_use);
        loop {
            let mut own = self.queue(thread);
            if let Some(first) = own.front_mut() {
                let size = (first.len() / 8).clamp(PORTION.0, PORTION.1);
                let portion = first.start..first.end.min(first.start + size);
                first.start = portion.end;
                own.pop_front_if(|it| it.start == it.end);
                return portion;
            }
            drop(own);
            let Some(other) = others.next() else { return 0..0 };
            let taken = later_half(&mut self.queue(other));
            self.queue(thread).extend(taken);
        }
    }
}

/// Rounded up, so that even the last node can be taken.
fn later_half(queue: &mut VecDeque<Range<usize>>) -> VecDeque<Range<usize>> {
    let mut wanted = queue.iter().map(Range::len).sum::<usize>().div_ceil(2);
    let mut taken = VecDeque::new();
    while let Some(last) = queue.back_mut().filter(|_| wanted > 0) {
        let cut = last.end - wanted.min(last.len());
        wanted -= last.end - cut;
        taken.push_front(cut..std::mem::replace(&mut last.end, cut));
        queue.pop_back_if(|it| it.start == it.end);
    }
    taken
}
