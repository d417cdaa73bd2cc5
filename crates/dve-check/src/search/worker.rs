//! One thread's share of a search.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::{Edges, Expanded, LabelCache, Labels, NodeId, Shared};
use crate::budget::Result;
use crate::machine::{Sign, Tag};
use crate::space::{Space, Walker};
use crate::store::{Claim, Lookups, Pages, Width};

/// A batch ends at so many successors, or words of them: enough to hide the wait for memory, and few enough
/// to stay in the cache.
const BATCH: usize = 256;
const BATCH_WORDS: usize = 4 << 10;

/// Aligned so that two workers never write to one cache line.
#[repr(align(128))]
pub(super) struct Worker<'a> {
    walker: Walker<'a>,
    index: usize,
    pub(super) claim: Claim,
    /// Taken from the frontier, and not yet expanded.
    portion: Range<usize>,
    /// The batch: expanded nodes, and a record for each of their steps that did not fail.
    nodes: Vec<Expanded>,
    records: Pages<u64>,
    lookups: Lookups,
    /// For each record, its node.
    parents: Pages<NodeId>,
    pub(super) edges: Option<Edges>,
    pub(super) labels: LabelCache<'a>,
    /// For each transition number, whether it has taken part in a step.
    pub(super) fired: Vec<bool>,
    pub(super) counts: Counts,
    source: Pages<u64>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub(super) added: usize,
    /// Nodes whose successors are stored.
    pub(super) finished: usize,
    pub(super) transitions: u64,
    pub(super) deadlocks: u64,
}

impl<'a> Worker<'a> {
    pub(super) fn new(
        space: &'a Space<'a>,
        labels: &'a Labels,
        index: usize,
        keeps_edges: bool,
    ) -> Result<Self> {
        let budget = &space.budget;
        Ok(Worker {
            walker: Walker::new(space)?,
            index,
            claim: Claim::default(),
            portion: 0..0,
            nodes: Vec::new(),
            records: Pages::new(budget),
            lookups: Lookups::new(budget),
            parents: Pages::new(budget),
            edges: keeps_edges.then(|| Edges::new(space, index)),
            labels: LabelCache::new(labels, budget),
            fired: vec![false; space.machine.numbering.end()],
            counts: Counts::default(),
            source: Pages::zeroed(space.words(), budget)?,
        })
    }

    /// How many successors wait for room in the store.
    pub(super) fn waiting(&self) -> usize {
        self.lookups.len()
    }

    /// Whether it holds nodes that no other worker can take.
    pub(super) fn is_busy(&self) -> bool {
        !self.portion.is_empty() || !self.nodes.is_empty()
    }

    /// Works until the level is done, or any worker has stored `quota` successors or needs more room.
    pub(super) fn run(&mut self, width: impl Width, shared: &Shared, quota: usize) -> Result<()> {
        let mut done = 0;
        loop {
            if self.nodes.is_empty() {
                self.walker.space.budget.poll()?;
                self.fill_batch(width, shared)?;
            }
            if self.nodes.is_empty() {
                return Ok(());
            }
            done += self.nodes.len().max(self.waiting());
            let has_room = shared.store.room(&self.claim) >= self.waiting();
            if has_room {
                self.store_batch(width, shared)?;
            }
            if !has_room || done >= quota {
                shared.round_is_over.store(true, Relaxed);
            }
            if shared.round_is_over.load(Relaxed) {
                return Ok(());
            }
        }
    }

    #[inline(never)]
    fn fill_batch(&mut self, width: impl Width, shared: &Shared) -> Result<()> {
        let words = width.get();
        let most = BATCH.min(BATCH_WORDS.div_ceil(words));
        while self.waiting() < most && self.nodes.len() < BATCH {
            if self.portion.is_empty() {
                self.portion = shared.frontier.take(self.index);
            }
            let Some(number) = self.portion.next() else { break };
            let (node, start) = (number as NodeId, self.records.len());
            shared.store.read(width, number, &mut self.source);
            self.walker.append(&self.source, &mut self.records)?;
            let tags = self.records[start..].chunks_exact(words + 1).map(|it| Tag(it[words]));
            if let Some(graph) = shared.graph.as_ref().filter(|it| it.is_fair()) {
                let numbering = &self.walker.space.machine.numbering;
                graph.set_enabled(node, tags.clone().map(|tag| numbering.movers(tag)));
            }
            let fired = &self.fired[..];
            if !tags.into_iter().all(|it| it.is_plain() && it.numbers().iter().all(|&it| fired[it]))
            {
                self.note_steps(start);
            }
            self.lookups.announce(&shared.store, width, &self.records[start..])?;

            let signs = &self.walker.expansion.signs;
            self.counts.deadlocks += u64::from(Sign::DEADLOCK.is_in(signs));
            let label = self.labels.intern(signs, node)?;
            self.nodes.push(Expanded { node, label, end: self.lookups.len() });
        }
        Ok(())
    }

    /// Notes the transitions of the records from `start` on, and drops those of failed steps.
    #[cold]
    fn note_steps(&mut self, start: usize) {
        let (stride, mut kept) = (self.source.len() + 1, start);
        for at in (start..self.records.len()).step_by(stride) {
            let tag = Tag(self.records[at + stride - 1]);
            self.walker.runner.steps.for_each_number(tag, |number| self.fired[number] = true);
            if tag.is_failed() {
                Sign::FAILING_STEP.set(&mut self.walker.expansion.signs);
            } else {
                self.records.copy_within(at..at + stride, kept);
                kept += stride;
            }
        }
        self.records.truncate(kept);
    }

    #[inline(never)]
    fn store_batch(&mut self, width: impl Width, shared: &Shared) -> Result<()> {
        if shared.parents.is_some() {
            self.list_parents()?;
        }
        let (all_parents, parents, mut added) = (shared.parents.as_deref(), &self.parents[..], 0);
        let note = |at: usize, number: usize| {
            added += 1;
            if let Some(all) = all_parents {
                all[number].store(parents[at], Relaxed);
            }
        };
        let targets =
            self.lookups.insert(&shared.store, width, &self.records, &mut self.claim, note)?;
        if let Some((graph, edges)) = shared.graph.as_ref().zip(self.edges.as_mut()) {
            let numbering = &self.walker.space.machine.numbering;
            let tags = self.records.chunks_exact(width.get() + 1).map(|it| Tag(it[width.get()]));
            edges.add(graph, &self.nodes, targets, tags.map(|tag| numbering.movers(tag)))?;
        }
        self.counts.added += added;
        self.counts.finished += self.nodes.len();
        self.counts.transitions += targets.len() as u64;
        self.nodes.clear();
        self.records.truncate(0);
        Ok(())
    }

    fn list_parents(&mut self) -> Result<()> {
        // Writing too many, which the next node corrects, saves a loop whose length is hard to predict.
        const USUAL: usize = 8;
        let (parents, mut start) = (self.parents.reuse(self.lookups.len() + USUAL)?, 0);
        for &Expanded { node, end, .. } in &self.nodes {
            parents[start..start + USUAL].fill(node);
            if end > start + USUAL {
                parents[start..end].fill(node);
            }
            start = end;
        }
        Ok(())
    }
}
