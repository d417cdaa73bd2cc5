//! The edges and labels of the nodes, stored once for all temporal properties.

use std::ops::Range;

use crate::budget::{Result, Stop};
use crate::machine::Movers;
use crate::space::Space;
use crate::store::Pages;

/// A node's number within its shard, and below that the number of the shard.
pub(crate) type NodeId = u32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sharding {
    pub(crate) shards: usize,
    bits: u32,
}

impl Sharding {
    pub(crate) fn new(shards: usize) -> Sharding {
        Sharding { shards, bits: shards.next_power_of_two().ilog2() }
    }

    /// By the low half of the hash, since the store uses the high one.
    #[inline(always)]
    pub(super) fn owner(self, hash: u64) -> usize {
        ((u64::from(hash as u32) * self.shards as u64) >> 32) as usize
    }

    #[inline(always)]
    pub(super) fn id(self, shard: usize, index: usize) -> NodeId {
        (index << self.bits | shard) as NodeId
    }

    #[inline(always)]
    pub(super) fn locate(self, id: NodeId) -> (usize, usize) {
        (id as usize & ((1 << self.bits) - 1), id as usize >> self.bits)
    }

    /// Whether a shard of so many nodes still has an id for each.
    pub(super) fn check(self, nodes: usize) -> Result<()> {
        if (nodes as u64) << self.bits > NodeId::MAX.into() { Err(Stop::Capacity) } else { Ok(()) }
    }
}

/// The expanded nodes of one shard, in order.
pub(crate) struct GraphPart {
    /// For each node, where its edges end and its label.
    nodes: Pages<[u32; 2]>,
    pub(crate) targets: Pages<NodeId>,
    /// Under fairness: for each edge, who takes part in it.
    movers: Pages<u32>,
    /// Under fairness: for each node, a bit for each process that could move.
    enabled: Pages<u32>,
    enabled_words: usize,
}

impl GraphPart {
    pub(crate) fn new(space: &Space) -> GraphPart {
        let (budget, processes) = (&space.budget, space.interpreter.model().processes.len());
        GraphPart {
            nodes: Pages::new(budget),
            targets: Pages::new(budget),
            movers: Pages::new(budget),
            enabled: Pages::new(budget),
            enabled_words: if space.watch.fair { processes.div_ceil(32) } else { 0 },
        }
    }

    #[inline(always)]
    pub(crate) fn add_edge(
        &mut self,
        target: NodeId,
        movers: impl FnOnce() -> Movers,
    ) -> Result<()> {
        if self.enabled_words > 0 {
            self.movers.push(movers().0)?;
        }
        self.targets.push(target)
    }

    /// Ends a node after its edges. `steps` includes the failing ones.
    #[inline(always)]
    pub(crate) fn finish_node(
        &mut self,
        label: u32,
        steps: impl Iterator<Item = Movers>,
    ) -> Result<()> {
        if self.enabled_words > 0 {
            let enabled = self.enabled.extend(self.enabled_words)?;
            steps.flat_map(Movers::processes).for_each(|it| enabled[it.0 / 32] |= 1 << (it.0 % 32));
        }
        self.nodes.push([u32::try_from(self.targets.len()).map_err(|_| Stop::Capacity)?, label])
    }
}

pub(crate) struct Graph<'a> {
    sharding: Sharding,
    parts: Vec<&'a GraphPart>,
    /// For each shard, how many of its first nodes are initial.
    roots: Vec<usize>,
    /// Above every id, those of nodes that are only the target of an edge included.
    pub(crate) id_bound: usize,
}

/// An expanded node.
pub(crate) struct NodeView<'a> {
    part: &'a GraphPart,
    index: usize,
    edges: Range<usize>,
    pub(crate) label: u32,
}

impl<'a> Graph<'a> {
    pub(crate) fn new(
        sharding: Sharding,
        parts: Vec<&'a GraphPart>,
        roots: Vec<usize>,
        longest: usize,
    ) -> Self {
        Graph { sharding, parts, roots, id_bound: longest << sharding.bits }
    }

    pub(crate) fn roots(&self) -> impl Iterator<Item = NodeId> {
        let of_shard =
            move |(shard, &count)| (0..count).map(move |index| self.sharding.id(shard, index));
        self.roots.iter().enumerate().flat_map(of_shard)
    }

    #[inline(always)]
    pub(crate) fn node(&self, id: NodeId) -> Option<NodeView<'a>> {
        let (shard, index) = self.sharding.locate(id);
        let part = *self.parts.get(shard)?;
        let &[end, label] = part.nodes.get(index)?;
        let start = index.checked_sub(1).map_or(0, |previous| part.nodes[previous][0]);
        Some(NodeView { part, index, edges: start as usize..end as usize, label })
    }
}

impl<'a> NodeView<'a> {
    #[inline(always)]
    pub(crate) fn targets(&self) -> &'a [NodeId] {
        &self.part.targets[self.edges.clone()]
    }

    /// Who takes part in one of the node's edges, if the graph is for fair runs.
    #[inline]
    pub(crate) fn movers(&self, edge: usize) -> Option<Movers> {
        self.part.movers.get(self.edges.start + edge).copied().map(Movers)
    }

    /// Which of 32 processes, from `32 * word` on, could move.
    #[inline]
    pub(crate) fn enabled(&self, word: usize) -> u32 {
        self.part.enabled[self.index * self.part.enabled_words + word]
    }
}
