//! The product of the stored graph with an automaton. It is never built: its nodes are numbered densely,
//! so the searches over it need no hashing.

use dve_ltl::{Component, Strength};

use super::agenda::Agenda;
use super::bits::Bits;
use super::property::Moves;
use crate::budget::{Budget, Result};
use crate::machine::Movers;
use crate::search::{Graph, NodeId, NodeView};
use crate::space::Space;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pair {
    pub(super) node: NodeId,
    pub(super) state: u32,
}

/// An edge of the product.
pub(super) struct Arc<'a> {
    pub(super) to: Pair,
    source: &'a NodeView<'a>,
    edge: usize,
    marks: u64,
}

/// Up to 32 of the things that an accepting cycle must do.
#[derive(Clone, Copy, Debug)]
pub(super) struct Duties {
    /// Whether these are processes that must move or be unable to, and not sets of the automaton.
    of_processes: bool,
    word: usize,
    pub(super) all: u32,
}

impl Arc<'_> {
    pub(super) fn movers(&self) -> Option<Movers> {
        self.source.movers(self.edge)
    }

    #[inline(always)]
    pub(super) fn fulfils(&self, duties: Duties) -> u32 {
        if !duties.of_processes {
            return (self.marks >> (32 * duties.word)) as u32;
        }
        self.source.fair_to(self.edge, duties.word) & duties.all
    }
}

pub(super) struct Product<'a> {
    pub(super) graph: &'a Graph<'a>,
    pub(super) budget: &'a Budget,
    moves: &'a Moves<'a>,
    states: usize,
    /// 0 without fairness.
    fair_processes: usize,
}

impl<'a> Product<'a> {
    pub(super) fn new(space: &'a Space, graph: &'a Graph<'a>, moves: &'a Moves<'a>) -> Self {
        Product {
            graph,
            budget: &space.budget,
            moves,
            states: moves.property.automaton.edges.len(),
            fair_processes: space.fair_processes(),
        }
    }

    #[inline(always)]
    fn index(&self, pair: Pair) -> usize {
        pair.node as usize * self.states + pair.state as usize
    }

    #[inline(always)]
    fn pair(&self, index: usize) -> Pair {
        Pair { node: (index / self.states) as NodeId, state: (index % self.states) as u32 }
    }

    pub(super) fn roots(&self) -> impl Iterator<Item = Pair> {
        let state = self.moves.property.automaton.initial as u32;
        self.graph.roots().map(move |node| Pair { node, state })
    }

    /// Visits the edges from `from` that lead to a state of the automaton that is `wanted`.
    #[inline(always)]
    pub(super) fn for_each_arc(
        &self,
        from: Pair,
        wanted: impl Fn(u32) -> bool,
        mut visit: impl FnMut(Arc),
    ) {
        let source = self.graph.node(from.node);
        if source.targets().is_empty() {
            return;
        }
        for step in self.moves.from(source.label, from.state).iter().filter(|it| wanted(it.to)) {
            for (edge, &node) in source.targets().iter().enumerate() {
                visit(Arc {
                    to: Pair { node, state: step.to },
                    source: &source,
                    edge,
                    marks: step.marks,
                });
            }
        }
    }

    /// The reachable pairs, and the number of edges that leave them.
    pub(super) fn reachable(&self) -> Result<(Bits, u64)> {
        let bound = self.graph.id_bound * self.states;
        let (seen, agenda) = (Bits::new(bound, self.budget)?, Agenda::new(bound, self.budget)?);
        let reach = |pair| {
            if seen.insert(self.index(pair)) {
                agenda.add(self.index(pair));
            }
        };
        self.roots().for_each(reach);
        let edges = agenda.drain(|index| {
            let mut edges = 0;
            let follow = |arc: Arc| {
                edges += 1;
                reach(arc.to);
            };
            self.for_each_arc(self.pair(index), |_| true, follow);
            edges
        })?;
        Ok((seen, edges))
    }
}

/// The pairs that may lie on an accepting cycle within one component of the automaton.
pub(super) struct Region<'a> {
    pub(super) product: &'a Product<'a>,
    pub(super) component: &'a Component,
    /// For each state of the automaton, its position in the component.
    position: Vec<u32>,
    pub(super) members: Bits,
    pub(super) duties: Vec<Duties>,
}

const OUTSIDE: u32 = u32::MAX;

impl<'a> Region<'a> {
    pub(super) fn new(
        product: &'a Product<'a>,
        component: &'a Component,
        reachable: &Bits,
    ) -> Result<Self> {
        let mut position = vec![OUTSIDE; product.states];
        component.states.iter().enumerate().for_each(|(at, &state)| position[state] = at as u32);
        let sets = match component.strength {
            Strength::Strong => product.moves.property.automaton.sets,
            Strength::Weak | Strength::Terminal => 0,
        };
        let words = |of_processes, count: usize| {
            let all = move |word: usize| u32::MAX >> (32 - (count - 32 * word).min(32));
            (0..count.div_ceil(32)).map(move |word| Duties { of_processes, word, all: all(word) })
        };
        let duties = words(false, sets).chain(words(true, product.fair_processes)).collect();
        let members = Bits::new(product.graph.id_bound * component.states.len(), product.budget)?;
        let region = Region { product, component, position, members, duties };
        reachable.for_each(product.budget, |index| {
            let pair = product.pair(index);
            if region.position[pair.state as usize] != OUTSIDE {
                region.members.insert(region.index(pair));
            }
        })?;
        Ok(region)
    }

    /// Above the index of every pair.
    pub(super) fn bound(&self) -> usize {
        self.product.graph.id_bound * self.component.states.len()
    }

    #[inline(always)]
    pub(super) fn index(&self, pair: Pair) -> usize {
        pair.node as usize * self.component.states.len()
            + self.position[pair.state as usize] as usize
    }

    #[inline(always)]
    pub(super) fn pair(&self, index: usize) -> Pair {
        let states = &self.component.states;
        Pair { node: (index / states.len()) as NodeId, state: states[index % states.len()] as u32 }
    }

    /// Visits the edges from a member that stay in the component, each with the index of its target. During OWCTY
    /// they all lead to members, since a pair leaves the region only after all of its predecessors.
    #[inline(always)]
    pub(super) fn for_each_arc(&self, from: usize, mut visit: impl FnMut(usize, Arc)) {
        let is_inside = |state| self.position[state as usize] != OUTSIDE;
        self.product.for_each_arc(self.pair(from), is_inside, |arc| visit(self.index(arc.to), arc));
    }
}
