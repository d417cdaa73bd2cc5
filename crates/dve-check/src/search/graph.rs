//! The edges and labels of the nodes, stored once for all temporal properties.

use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::budget::{Result, Stop};
use crate::machine::Movers;
use crate::space::Space;
use crate::store::Pages;

/// A node's number in the store. With several threads, a few numbers belong to no node.
pub(crate) type NodeId = u32;

/// What is known of each node. A node is written only by the thread that expands it.
pub(crate) struct Nodes {
    /// Where a node's edges start and end, and its label above the thread that has them.
    entries: Pages<[AtomicU32; 3]>,
    thread_bits: u32,
    /// Under fairness: for each node, a bit for each process that could move.
    enabled: Pages<AtomicU32>,
    enabled_words: usize,
}

impl Nodes {
    pub(crate) fn new(space: &Space, threads: usize) -> Nodes {
        Nodes {
            entries: Pages::new(&space.budget),
            thread_bits: threads.next_power_of_two().ilog2(),
            enabled: Pages::new(&space.budget),
            enabled_words: space.fair_processes().div_ceil(32),
        }
    }

    pub(crate) fn extend_to(&mut self, bound: usize) -> Result<()> {
        self.enabled.extend_to(bound * self.enabled_words)?;
        self.entries.extend_to(bound)
    }

    #[inline(always)]
    pub(super) fn is_fair(&self) -> bool {
        self.enabled_words > 0
    }

    /// `steps` includes the failing ones.
    pub(crate) fn set_enabled(&self, node: NodeId, steps: impl Iterator<Item = Movers>) {
        let words = &self.enabled[node as usize * self.enabled_words..][..self.enabled_words];
        for process in steps.flat_map(Movers::processes) {
            if let Some(word) = words.get(process.0 / 32) {
                word.store(word.load(Relaxed) | 1 << (process.0 % 32), Relaxed);
            }
        }
    }
}

/// A node whose successors are in a list, right after those of the node before.
#[derive(Clone, Copy)]
pub(crate) struct Expanded {
    pub(crate) node: NodeId,
    pub(crate) label: u32,
    pub(crate) end: usize,
}

/// The edges of the nodes that one thread has expanded.
pub(crate) struct Edges {
    thread: u32,
    targets: Pages<NodeId>,
    /// Under fairness: for each edge, who takes part in it.
    movers: Pages<u32>,
}

impl Edges {
    pub(crate) fn new(space: &Space, thread: usize) -> Edges {
        let (targets, movers) = (Pages::new(&space.budget), Pages::new(&space.budget));
        Edges { thread: thread as u32, targets, movers }
    }

    #[inline(always)]
    pub(crate) fn add(
        &mut self,
        nodes: &Nodes,
        sources: &[Expanded],
        targets: &[NodeId],
        movers: impl Iterator<Item = Movers>,
    ) -> Result<()> {
        let first = self.targets.len();
        u32::try_from(first + targets.len()).map_err(|_| Stop::Capacity)?;
        self.targets.extend(targets.len())?.copy_from_slice(targets);
        if nodes.is_fair() {
            self.movers
                .extend(targets.len())?
                .iter_mut()
                .zip(movers)
                .for_each(|(to, it)| *to = it.0);
        }
        let mut start = first as u32;
        for source in sources {
            let label = source.label.checked_mul(1 << nodes.thread_bits).ok_or(Stop::Capacity)?;
            let end = (first + source.end) as u32;
            let words = nodes.entries[source.node as usize].iter();
            words.zip([start, end, label | self.thread]).for_each(|(to, it)| to.store(it, Relaxed));
            start = end;
        }
        Ok(())
    }
}

pub(crate) struct Graph<'a> {
    nodes: &'a Nodes,
    edges: Vec<&'a Edges>,
    /// The first so many nodes are initial.
    roots: usize,
    /// Above every id.
    pub(crate) id_bound: usize,
}

/// A node that has not been expanded has no edges, and any label.
pub(crate) struct NodeView<'a> {
    nodes: &'a Nodes,
    id: usize,
    list: &'a Edges,
    edges: Range<usize>,
    pub(crate) label: u32,
}

impl<'a> Graph<'a> {
    pub(crate) fn new(nodes: &'a Nodes, edges: Vec<&'a Edges>, roots: usize) -> Self {
        Graph { nodes, edges, roots, id_bound: nodes.entries.len() }
    }

    pub(crate) fn roots(&self) -> Range<NodeId> {
        0..self.roots as NodeId
    }

    #[inline(always)]
    pub(crate) fn node(&self, id: NodeId) -> NodeView<'a> {
        let (nodes, id, bits) = (self.nodes, id as usize, self.nodes.thread_bits);
        let [start, end, both] = nodes.entries[id].each_ref().map(|it| it.load(Relaxed));
        let list = self.edges[(both & ((1 << bits) - 1)) as usize];
        NodeView { nodes, id, list, edges: start as usize..end as usize, label: both >> bits }
    }
}

impl<'a> NodeView<'a> {
    #[inline(always)]
    pub(crate) fn targets(&self) -> &'a [NodeId] {
        &self.list.targets[self.edges.clone()]
    }

    /// Who takes part in one of the node's edges, if the graph is for fair runs.
    #[inline]
    pub(crate) fn movers(&self, edge: usize) -> Option<Movers> {
        self.list.movers.get(self.edges.start + edge).copied().map(Movers)
    }

    /// To which of 32 processes, from `32 * word` on, an edge is fair: they take part in it, or cannot move.
    #[inline(always)]
    pub(crate) fn fair_to(&self, edge: usize, word: usize) -> u32 {
        let movers = self.movers(edge).into_iter().flat_map(Movers::processes);
        let moved = movers.filter(|it| it.0 / 32 == word).fold(0, |all, it| all | 1 << (it.0 % 32));
        moved | !self.nodes.enabled[self.id * self.nodes.enabled_words + word].load(Relaxed)
    }
}
