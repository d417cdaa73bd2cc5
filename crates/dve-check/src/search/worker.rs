//! One thread's share of a search.

use super::{GraphPart, Keep, LabelCache, Labels, NodeId, Sharding};
use crate::budget::Result;
use crate::machine::{Sign, Tag};
use crate::space::{Space, Walker};
use crate::store::{Pages, Store, Width, hash};

/// Small enough to stay in the cache of one core.
const RECENT_WORDS: usize = 32 << 10;

/// Aligned so that two workers never write to one cache line.
#[repr(align(128))]
pub(super) struct Worker<'a> {
    walker: Walker<'a>,
    sharding: Sharding,
    shard: usize,
    keeps_parents: bool,
    /// The store is also the queue: the nodes from `expanded` to `level_end` are what is left of this level.
    pub(super) store: Store,
    pub(super) expanded: usize,
    pub(super) level_end: usize,
    pub(super) parents: Pages<NodeId>,
    pub(super) graph: Option<GraphPart>,
    /// How many of the graph's edges have their target. The others name only its owner so far.
    resolved_edges: usize,
    /// For each worker, records of a node and a word: half of its hash and its parent on the way out,
    /// and its id on the way back.
    pub(super) mail: Vec<Pages<u64>>,
    pub(super) labels: LabelCache<'a>,
    /// For each transition number, whether it has taken part in a step.
    pub(super) fired: Vec<bool>,
    pub(super) transitions: u64,
    pub(super) deadlocks: u64,
    source: Pages<u64>,
    /// Nodes that were mailed lately, by their hash. Most duplicates are among them, and need no mail
    /// unless their edge is kept.
    recent: Pages<u64>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(
        space: &'a Space<'a>,
        labels: &'a Labels,
        sharding: Sharding,
        shard: usize,
        keep: Keep,
    ) -> Result<Self> {
        let budget = &space.budget;
        Ok(Worker {
            walker: Walker::new(space),
            sharding,
            shard,
            keeps_parents: keep.parents,
            store: Store::new(space.words(), budget)?,
            expanded: 0,
            level_end: 0,
            parents: Pages::new(budget),
            graph: keep.graph.then(|| GraphPart::new(space)),
            resolved_edges: 0,
            mail: (0..sharding.shards).map(|_| Pages::new(budget)).collect(),
            labels: LabelCache::new(labels, budget),
            fired: vec![false; space.machine.numbering.end()],
            transitions: 0,
            deadlocks: 0,
            source: Pages::zeroed(space.words(), budget)?,
            recent: Pages::new(budget),
        })
    }

    pub(super) fn add_root(&mut self, node: &[u64]) -> Result<()> {
        if self.store.insert(node)? == self.parents.len() && self.keeps_parents {
            self.parents.push(0)?;
        }
        self.sharding.check(self.store.len())
    }

    /// Expands nodes of this level until they have `quota` successors.
    pub(super) fn expand_some(&mut self, width: impl Width, quota: usize) -> Result<()> {
        self.collect_replies();
        let words = width.get();
        let numbering = &self.walker.space.machine.numbering;
        if self.recent.is_empty() && self.graph.is_none() && self.expanded >= RECENT_WORDS {
            let stored = self.store.get(0);
            let slots = 1 << (RECENT_WORDS / words).max(1).ilog2();
            self.recent
                .extend(slots * words)?
                .chunks_exact_mut(words)
                .for_each(|it| it.copy_from_slice(&stored));
        }
        let recent_mask = (self.recent.len() / words).checked_sub(1);
        let mut successors = 0;
        while self.expanded < self.level_end && successors < quota {
            if self.expanded.is_multiple_of(256) {
                self.walker.space.budget.poll()?;
            }
            let id = self.sharding.id(self.shard, self.expanded);
            self.store.read(width, self.expanded, &mut self.source);
            self.walker.expand(&self.source)?;
            let Walker { expansion, runner, .. } = &mut self.walker;
            for record in expansion.records.chunks_exact(words + 1) {
                let tag = Tag(record[words]);
                if tag.is_plain() {
                    tag.numbers().into_iter().for_each(|number| self.fired[number] = true);
                } else {
                    let step = runner.steps.step(tag);
                    step.into_iter().for_each(|id| self.fired[numbering.number(id)] = true);
                    if tag.is_failed() {
                        Sign::FAILING_STEP.set(&mut expansion.signs);
                        continue;
                    }
                }
                let hash = hash(&record[..words]);
                let owner = self.sharding.owner(hash);
                let letter = self.mail[owner].extend(words + 1)?;
                width.copy(record, letter);
                letter[words] = hash >> 32 << 32 | u64::from(id);
                successors += 1;
                if let Some(mask) = recent_mask {
                    let slot = &mut self.recent[((hash >> 32) as usize & mask) * words..];
                    let needless = usize::from(width.equal(slot, record)) * (words + 1);
                    width.copy(record, slot);
                    let kept = self.mail[owner].len() - needless;
                    self.mail[owner].truncate(kept);
                }
                if let Some(graph) = &mut self.graph {
                    graph.add_edge(owner as NodeId, || numbering.movers(tag))?;
                }
            }
            self.deadlocks += u64::from(Sign::DEADLOCK.is_in(&expansion.signs));
            let label = self.labels.intern(&expansion.signs, id)?;
            if let Some(graph) = &mut self.graph {
                let tags = expansion.records.chunks_exact(words + 1).map(|it| Tag(it[words]));
                graph.finish_node(label, tags.map(|tag| numbering.movers(tag)))?;
            }
            self.expanded += 1;
        }
        self.transitions += successors as u64;
        Ok(())
    }

    /// The size of the store if all of the mail is new.
    pub(super) fn most_after_mail(&self) -> usize {
        let words: usize = self.mail.iter().map(|letters| letters.len()).sum();
        self.store.len() + words / (self.source.len() + 1)
    }

    pub(super) fn store_mail(&mut self, width: impl Width) -> Result<()> {
        let Worker { store, parents, sharding, shard, keeps_parents, .. } = self;
        let wants_replies = self.graph.is_some();
        for letters in &mut self.mail {
            store.insert_all(width, letters, |word, index, is_new| {
                if *keeps_parents && is_new {
                    parents.push(*word as NodeId)?;
                }
                if wants_replies {
                    *word = sharding.id(*shard, index).into();
                }
                Ok(())
            })?;
        }
        sharding.check(store.len())
    }

    /// Completes the edges of the last round with the ids that came back, and empties the mailboxes.
    pub(super) fn collect_replies(&mut self) {
        if let Some(graph) = &mut self.graph {
            let stride = self.source.len() + 1;
            let mut read = vec![0; self.mail.len()];
            for target in &mut graph.targets[self.resolved_edges..] {
                let owner = *target as usize;
                read[owner] += stride;
                *target = self.mail[owner][read[owner] - 1] as NodeId;
            }
            self.resolved_edges = graph.targets.len();
        }
        self.mail.iter_mut().for_each(|letters| letters.truncate(0));
    }
}
