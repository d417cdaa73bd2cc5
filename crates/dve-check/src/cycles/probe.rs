//! A short dive into the product, for violations that lie deep but are easy to find.
//!
//! Breadth-first search closes a cycle only once it has seen all that is nearer. A probe instead follows
//! the automaton depth first, and then looks for a cycle in the little graph that it has seen.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::product::Pair;
use super::{Moves, Path, Property, find_lasso};
use crate::budget::{Reservation, Result, Stop};
use crate::machine::Movers;
use crate::search::{Edges, Expanded, Graph, LabelCache, Labels, NodeId, Nodes};
use crate::space::{Space, Walker};
use crate::store::Store;

/// Roughly what an edge costs in the lists and maps of a probe.
const EDGE_BYTES: usize = 64;
/// A probe of some size follows at most this many times as many edges, however many successors a state has.
const EDGES_A_NODE: usize = 64;

struct Visit {
    node: NodeId,
    label: u32,
    /// A failing step has no target.
    steps: Vec<(Option<NodeId>, Movers)>,
}

struct Probe<'a> {
    walker: Walker<'a>,
    store: Store,
    labels: LabelCache<'a>,
    moves: Moves<'a>,
    expanded: Vec<Visit>,
    positions: FxHashMap<NodeId, usize>,
    roots: Vec<NodeId>,
    /// For `expanded` and `positions`.
    memory: Reservation,
}

/// Visits about `size` pairs: some in the order of the model, which finds the runs that starve a
/// process, and some in a seeded random order, which finds the runs that need everyone.
pub(crate) fn probe(
    space: &Space,
    property: &Property,
    size: usize,
) -> Result<Option<Path<Vec<u64>>>> {
    let labels = Labels::default();
    let mut probe = Probe {
        walker: Walker::new(space)?,
        store: Store::new(space.words(), &space.budget)?,
        labels: LabelCache::new(&labels, &space.budget),
        moves: Moves::new(property, &[], &space.budget)?,
        expanded: Vec::new(),
        positions: FxHashMap::default(),
        roots: Vec::new(),
        memory: space.budget.reservation(),
    };
    probe.walker.for_each_initial(|node| {
        probe.roots.push(probe.store.insert(node)? as NodeId);
        Ok(probe.roots.len() < size)
    })?;
    let mut random = fastrand::Rng::with_seed(size as u64);
    probe.dive(size / 3, |_| {})?;
    probe.dive(size / 3, <[Pair]>::reverse)?;
    probe.dive(size / 3, |pairs| random.shuffle(pairs))?;
    let Some(found) = probe.find_lasso()? else { return Ok(None) };
    // A dive wanders, so the ways near what it found are often much shorter.
    let lasso = match probe.widen(&found.nodes, size).and_then(|()| probe.find_lasso()) {
        Ok(Some(shorter)) if shorter.nodes.len() < found.nodes.len() => shorter,
        Err(stop @ Stop::Internal(_)) => return Err(stop),
        // A limit must not cost the violation.
        _ => found,
    };
    Ok(Some(lasso.map(|node| probe.store.get(node as usize))))
}

impl Probe<'_> {
    fn dive(&mut self, size: usize, mut arrange: impl FnMut(&mut [Pair])) -> Result<()> {
        let (property, budget) = (self.moves.property, &self.walker.space.budget);
        let mut accepts = vec![false; property.automaton.edges.len()];
        property
            .components
            .iter()
            .flat_map(|it| &it.states)
            .for_each(|&state| accepts[state] = true);
        let state = property.automaton.initial as u32;
        let mut stack: Vec<_> = self.roots.iter().map(|&node| Pair { node, state }).collect();
        arrange(&mut stack);
        let (mut visited, mut memory) = (FxHashSet::default(), budget.reservation());
        while let Some(pair) =
            stack.pop().filter(|_| visited.len() < size && stack.len() < EDGES_A_NODE * size)
        {
            if !visited.insert(pair) {
                continue;
            }
            budget.poll()?;
            let position = self.expand(pair.node)?;
            let (Visit { label, steps, .. }, start) = (&self.expanded[position], stack.len());
            for step in self.moves.from(*label, pair.state) {
                let targets = steps.iter().filter_map(|&(target, _)| target);
                stack.extend(targets.map(|node| Pair { node, state: step.to }));
            }
            memory.grow((4 + stack.len() - start) * 2 * size_of::<Pair>())?;
            arrange(&mut stack[start..]);
            stack[start..].sort_by_key(|pair| accepts[pair.state as usize]);
        }
        Ok(())
    }

    /// Expands `size` nodes, breadth first from `around`.
    fn widen(&mut self, around: &[NodeId], size: usize) -> Result<()> {
        let mut seen = FxHashSet::default();
        let mut queue: VecDeque<_> = around.iter().copied().filter(|&it| seen.insert(it)).collect();
        let (budget, end) = (&self.walker.space.budget, self.expanded.len() + size);
        let mut edges = 0;
        while let Some(node) =
            queue.pop_front().filter(|_| self.expanded.len() < end && edges < EDGES_A_NODE * size)
        {
            budget.poll()?;
            let position = self.expand(node)?;
            let steps = &self.expanded[position].steps;
            edges += steps.len();
            queue.extend(
                steps.iter().filter_map(|&(target, _)| target).filter(|&it| seen.insert(it)),
            );
        }
        Ok(())
    }

    fn expand(&mut self, node: NodeId) -> Result<usize> {
        if let Some(&position) = self.positions.get(&node) {
            return Ok(position);
        }
        let machine = &self.walker.space.machine;
        self.walker.expand(&self.store.get(node as usize))?;
        let expansion = &self.walker.expansion;
        let mut steps = Vec::new();
        for (successor, tag) in expansion.steps() {
            let target = (!tag.is_failed()).then(|| self.store.insert(successor)).transpose()?;
            let movers = if tag.is_lock_step() { Movers(0) } else { machine.numbering.movers(tag) };
            steps.push((target.map(|it| it as NodeId), movers));
        }
        self.memory.grow((1 + steps.len()) * EDGE_BYTES)?;
        let label = self.labels.intern(&expansion.signs, node)?;
        if label as usize == self.moves.labels() {
            self.moves.add_label(&expansion.signs)?;
        }
        self.positions.insert(node, self.expanded.len());
        self.expanded.push(Visit { node, label, steps });
        Ok(self.expanded.len() - 1)
    }

    /// Searches the expanded nodes, renumbered with the initial ones first.
    fn find_lasso(&self) -> Result<Option<Path<NodeId>>> {
        let space = self.walker.space;
        let first_other = self.roots.iter().max().map_or(0, |last| last + 1);
        let mut expanded: Vec<_> = self.expanded.iter().collect();
        expanded.sort_by_key(|it| it.node);
        let position = |node| expanded.binary_search_by_key(&node, |it| it.node);
        let (mut nodes, mut edges) = (Nodes::new(space, 1), Edges::new(space, 0));
        nodes.extend_to(expanded.len())?;
        for (node, Visit { label, steps, .. }) in (0..).zip(&expanded) {
            nodes.set_enabled(node, steps.iter().map(|&(_, movers)| movers));
            let (targets, movers): (Vec<_>, Vec<_>) = (steps.iter())
                .filter_map(|&(target, movers)| Some((position(target?).ok()? as NodeId, movers)))
                .unzip();
            let source = Expanded { node, label: *label, end: targets.len() };
            edges.add(&nodes, &[source], &targets, movers.into_iter())?;
        }
        let roots = expanded.partition_point(|it| it.node < first_other);
        let graph = Graph::new(&nodes, vec![&edges], roots);
        let lasso = find_lasso(space, &graph, &self.moves)?.lasso;
        Ok(lasso.map(|it| it.map(|id| expanded[id as usize].node)))
    }
}
