//! The product of the cells with an automaton, and the fixpoints over it. Each vertex has one set.

use std::collections::BTreeSet;

use dve_ltl::{Component, Strength};
use dve_model::{Goal, ProcessId};
use rustc_hash::FxHashMap;

use super::graph::{Cell, CellGraph, Exit};
use super::{EFFORT_PER_EDGE, ENTRY_BYTES, Layer, Reach};
use crate::budget::{Reservation, Result};
use crate::cycles::Property;
use crate::data::{Lifter, SetId};
use crate::machine::Runner;

/// A set for each vertex.
pub(super) type Region = Vec<SetId>;

#[derive(Clone, Copy)]
pub(super) struct Edge<'a> {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) cell: &'a Cell,
    pub(super) exit: &'a Exit,
    marks: u64,
}

/// Something that an accepting cycle must do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Duty {
    Step,
    /// Take an edge of this acceptance set.
    Visit(usize),
    /// Let this process move, or be unable to.
    Serve(ProcessId),
}

/// A breadth-first search in progress.
pub(super) struct Spread {
    pub(super) seen: Layer,
    pub(super) layers: Vec<Layer>,
    memory: Reservation,
}

pub(crate) struct Product<'a> {
    pub(super) graph: &'a CellGraph<'a>,
    property: &'a Property,
    /// The one that made the tags of the graph.
    pub(super) runner: &'a Runner<'a>,
    lifter: Lifter<'a>,
    initial: SetId,
    /// A control state and a state of the automaton. The first is the initial one.
    vertices: Vec<(usize, usize)>,
    pub(super) outgoing: Vec<Vec<Edge<'a>>>,
    pub(super) incoming: Vec<Vec<Edge<'a>>>,
    memory: Reservation,
}

impl<'a> Product<'a> {
    pub(crate) fn new(
        reach: &'a Reach<'a>,
        graph: &'a CellGraph<'a>,
        property: &'a Property,
    ) -> Result<Self> {
        let (budget, automaton) = (&graph.space.budget, &property.automaton);
        let mut product = Product {
            graph,
            property,
            runner: &reach.walker.runner,
            lifter: Lifter::new(graph.hybrid, &graph.space.machine, budget),
            initial: graph.hybrid.domain().initial()?,
            vertices: vec![(0, automaton.initial)],
            outgoing: Vec::new(),
            incoming: vec![Vec::new()],
            memory: budget.reservation(),
        };
        let mut numbers = FxHashMap::from_iter([(product.vertices[0], 0)]);
        while let Some(&(control, state)) = product.vertices.get(product.outgoing.len()) {
            let (from, mut edges) = (product.outgoing.len(), Vec::new());
            for cell in &graph.cells[control] {
                // Where an atom cannot be evaluated there is no edge, which keeps it out of every lasso.
                let Ok(letter) = property.letter(&cell.signs) else { continue };
                let conditions = automaton.conditions_at(&letter);
                for step in automaton.edges[state].iter().filter(|it| it.allows(&conditions)) {
                    for exit in &cell.exits {
                        let to = *numbers.entry((exit.to, step.to)).or_insert_with_key(|&vertex| {
                            product.vertices.push(vertex);
                            product.incoming.push(Vec::new());
                            product.vertices.len() - 1
                        });
                        edges.push(Edge { from, to, cell, exit, marks: step.marks });
                        product.incoming[to].extend(edges.last());
                    }
                }
            }
            budget.poll_at(from)?;
            budget.spend(edges.len() as u64 * EFFORT_PER_EDGE)?;
            product.memory.grow(4 * ENTRY_BYTES + 3 * size_of_val(edges.as_slice()))?;
            product.outgoing.push(edges);
        }
        Ok(product)
    }

    pub(super) fn meet(&self, a: SetId, b: SetId) -> Result<SetId> {
        self.graph.hybrid.domain().intersection(a, b)
    }

    fn join(&self, a: SetId, b: SetId) -> Result<SetId> {
        self.graph.hybrid.domain().union(a, b)
    }

    fn without(&self, a: SetId, b: SetId) -> Result<SetId> {
        self.graph.hybrid.domain().difference(a, b)
    }

    fn pay(&self) -> Result<()> {
        self.graph.space.budget.poll()?;
        self.graph.space.budget.spend(EFFORT_PER_EDGE)
    }

    pub(super) fn image(&mut self, Edge { cell, exit, .. }: Edge, sources: SetId) -> Result<SetId> {
        self.pay()?;
        match self.meet(sources, exit.enabled)? {
            SetId::EMPTY => Ok(SetId::EMPTY),
            set => Ok(self.lifter.apply(self.runner, &cell.node, set, exit.tag)?.successors),
        }
    }

    pub(super) fn preimage(
        &mut self,
        Edge { cell, exit, .. }: Edge,
        targets: SetId,
    ) -> Result<SetId> {
        self.pay()?;
        self.lifter.preimage(self.runner, &cell.node, exit.enabled, exit.tag, targets)
    }

    pub(super) fn fulfils(&self, Edge { cell, exit, marks, .. }: Edge, duty: Duty) -> bool {
        match duty {
            Duty::Step => true,
            Duty::Visit(set) => marks >> set & 1 == 1,
            Duty::Serve(process) => {
                let mut movers = self.graph.space.machine.numbering.movers(exit.tag).processes();
                !cell.movable.contains(&process) || movers.any(|it| it == process)
            }
        }
    }

    pub(super) fn spread_from(&self, vertex: usize, set: SetId) -> Spread {
        let (first, memory) = (Layer::from([(vertex, set)]), self.graph.space.budget.reservation());
        Spread { seen: first.clone(), layers: vec![first], memory }
    }

    /// Adds a layer, unless nothing new can be reached.
    pub(super) fn spread(&mut self, spread: &mut Spread, within: Option<&Region>) -> Result<bool> {
        let mut images = Layer::new();
        for (&vertex, &set) in spread.layers.last().into_iter().flatten() {
            for edge in self.outgoing[vertex].clone() {
                if within.is_none_or(|region| !region[edge.to].is_empty()) {
                    let (image, all) =
                        (self.image(edge, set)?, images.entry(edge.to).or_insert(SetId::EMPTY));
                    *all = self.join(*all, image)?;
                }
            }
        }
        let mut layer = Layer::new();
        for (vertex, image) in images {
            let image = within.map_or(Ok(image), |region| self.meet(image, region[vertex]))?;
            let seen = spread.seen.get(&vertex).copied().unwrap_or(SetId::EMPTY);
            let new = self.without(image, seen)?;
            if !new.is_empty() {
                spread.seen.insert(vertex, self.join(seen, new)?);
                layer.insert(vertex, new);
            }
        }
        let has_grown = !layer.is_empty();
        spread.memory.grow((4 + layer.len()) * ENTRY_BYTES)?;
        spread.layers.extend(has_grown.then_some(layer));
        Ok(has_grown)
    }

    /// All that can be reached from the start.
    pub(super) fn explore(&mut self) -> Result<(Spread, Region)> {
        let mut spread = self.spread_from(0, self.initial);
        while self.spread(&mut spread, None)? {}
        let sets = (0..self.vertices.len())
            .map(|it| spread.seen.get(&it).copied().unwrap_or(SetId::EMPTY));
        let region = sets.collect();
        Ok((spread, region))
    }

    pub(super) fn components(&self) -> &'a [Component] {
        &self.property.components
    }

    /// Besides going on for ever.
    pub(super) fn duties(&self, component: &Component) -> Vec<Duty> {
        let space = self.graph.space;
        let sets =
            if component.strength == Strength::Strong { self.property.automaton.sets } else { 0 };
        let processes = space.interpreter.model().process_ids().filter(|_| space.watch.fair);
        (0..sets).map(Duty::Visit).chain(processes.map(Duty::Serve)).collect()
    }

    /// The members of `reachable` from which a run can stay in the component and be accepted.
    pub(super) fn accepted(&mut self, component: &Component, reachable: &Region) -> Result<Region> {
        let inside = |(&set, (_, state)): (&SetId, &(usize, usize))| {
            if component.states.contains(state) { set } else { SetId::EMPTY }
        };
        let mut region: Region = reachable.iter().zip(&self.vertices).map(inside).collect();
        loop {
            self.drop_dead_ends(&mut region)?;
            let before = region.clone();
            for duty in self.duties(component) {
                let mut fulfilling = vec![SetId::EMPTY; region.len()];
                for vertex in (0..region.len()).filter(|&it| !region[it].is_empty()) {
                    fulfilling[vertex] = self.leading_into(&region, vertex, duty)?;
                }
                region = self.ancestors(fulfilling, &region)?;
            }
            if region == before {
                return Ok(region);
            }
        }
    }

    /// The members of `region` at `vertex` that can do `duty` with a step that stays in the region.
    fn leading_into(&mut self, region: &Region, vertex: usize, duty: Duty) -> Result<SetId> {
        let mut sources = SetId::EMPTY;
        for edge in self.outgoing[vertex].clone() {
            if self.fulfils(edge, duty) {
                let preimage = self.preimage(edge, region[edge.to])?;
                sources = self.join(sources, preimage)?;
            }
        }
        self.meet(sources, region[vertex])
    }

    fn drop_dead_ends(&mut self, region: &mut Region) -> Result<()> {
        let mut pending: BTreeSet<usize> =
            (0..region.len()).filter(|&it| !region[it].is_empty()).collect();
        let mut vertex = region.len();
        while let Some(next) = take_before(&mut pending, vertex) {
            vertex = next;
            let alive = self.leading_into(region, vertex, Duty::Step)?;
            if std::mem::replace(&mut region[vertex], alive) != alive {
                let sources = self.incoming[vertex].iter().map(|edge| edge.from);
                pending.extend(sources.filter(|&it| !region[it].is_empty()));
            }
        }
        Ok(())
    }

    /// `found`, and the members of `within` that lead to it without leaving.
    fn ancestors(&mut self, mut found: Region, within: &Region) -> Result<Region> {
        let mut news = found.clone();
        let mut pending: BTreeSet<usize> =
            (0..found.len()).filter(|&it| !found[it].is_empty()).collect();
        let mut vertex = found.len();
        while let Some(next) = take_before(&mut pending, vertex) {
            vertex = next;
            let targets = std::mem::replace(&mut news[vertex], SetId::EMPTY);
            for edge @ Edge { from, .. } in self.incoming[vertex].clone() {
                if found[from] == within[from] {
                    continue;
                }
                let sources = self.preimage(edge, targets)?;
                let new = self.without(self.meet(sources, within[from])?, found[from])?;
                if !new.is_empty() {
                    (found[from], news[from]) =
                        (self.join(found[from], new)?, self.join(news[from], new)?);
                    pending.insert(from);
                }
            }
        }
        Ok(found)
    }

    /// The initial valuations that have an accepted run.
    pub(crate) fn doomed_by_runs(&mut self) -> Result<SetId> {
        let (_, reachable) = self.explore()?;
        let mut accepted = vec![SetId::EMPTY; reachable.len()];
        for component in self.components() {
            for (all, set) in accepted.iter_mut().zip(self.accepted(component, &reachable)?) {
                *all = self.join(*all, set)?;
            }
        }
        self.initial_ancestors(accepted, &reachable)
    }

    /// The initial valuations that can reach a violation of a safety goal. The automaton must let
    /// every run pass.
    pub(crate) fn doomed_by_states(&mut self, goal: &Goal) -> Result<SetId> {
        let CellGraph { space, hybrid, cells, reached, .. } = self.graph;
        let mut runner = Runner::new(&space.machine, &space.budget);
        let mut lifter = Lifter::new(hybrid, &space.machine, &space.budget);
        let mut violating = Region::new();
        for &(control, _) in &self.vertices {
            self.pay()?;
            let mut node = cells[control][0].node.clone();
            hybrid.put_set(&mut node, reached[control]);
            violating.push(lifter.violating(&mut runner, &node, goal)?);
        }
        let reachable = self.vertices.iter().map(|&(control, _)| reached[control]).collect();
        self.initial_ancestors(violating, &reachable)
    }

    fn initial_ancestors(&mut self, found: Region, reachable: &Region) -> Result<SetId> {
        let ancestors = self.ancestors(found, reachable)?;
        self.meet(ancestors[0], self.initial)
    }
}

/// Vertices are numbered breadth-first, so going round them downwards lets changes pile up on their way back.
fn take_before(pending: &mut BTreeSet<usize>, vertex: usize) -> Option<usize> {
    let next = *pending.range(..vertex).next_back().or(pending.last())?;
    pending.take(&next)
}
