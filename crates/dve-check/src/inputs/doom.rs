//! Which initial states of a stored graph can reach a violation.
//!
//! Tarjan's algorithm closes each strongly connected component after all that it leads to, so one pass
//! over the product with the automaton settles every pair.

use dve_model::FailingInputs;

use crate::budget::{Budget, Result, Stop};
use crate::cycles::{Moves, Property};
use crate::data::describe_listed;
use crate::machine::Sign;
use crate::search::{Graph, Keep, Labels, NodeId, NodeView, Search};
use crate::space::Space;
use crate::store::Pages;

/// What is known of a pair. In between lie the positions on the stack, from 1.
const UNSEEN: u32 = 0;
const SAFE: u32 = u32::MAX - 1;
const DOOMED: u32 = u32::MAX;

/// A node with any of the `signs` is a violation. Without signs, an accepted run is.
pub(super) fn failing_inputs(
    space: &Space,
    property: &Property,
    signs: &[Sign],
) -> Result<FailingInputs> {
    let labels = Labels::default();
    let mut search = Search::start(space, &labels, Keep { graph: true, ..Keep::default() })?;
    while !search.is_complete() {
        search.advance()?;
    }
    let (labels, budget, mut roots) = (labels.all(), &space.budget, Pages::new(&space.budget));
    let (graph, states) = (search.graph(), property.automaton.edges.len());
    let mut doom = Doom {
        graph: &graph,
        moves: &Moves::new(property, &labels, budget)?,
        is_bad: labels.iter().map(|it| signs.iter().any(|sign| sign.is_in(it))).collect(),
        runs_count: signs.is_empty(),
        fair_processes: space.fair_processes(),
        states,
        status: Pages::zeroed(graph.id_bound * states, budget)?,
        stack: Pages::new(budget),
        frames: Pages::new(budget),
        steps: 0,
        budget,
    };
    for root in graph.roots() {
        if doom.settle(root as usize * states + property.automaton.initial)? {
            roots.push(root)?;
        }
    }
    let (slots, mut rows): (Vec<_>, _) = (space.interpreter.inputs().collect(), Pages::new(budget));
    for (at, &root) in roots.iter().enumerate() {
        budget.poll_at(at)?;
        let node = search.node(root);
        slots
            .iter()
            .try_for_each(|it| rows.push(space.machine.packing.fields[it.0].read(&node)))?;
    }
    describe_listed(&space.interpreter, &rows, budget)
}

struct Doom<'a> {
    graph: &'a Graph<'a>,
    moves: &'a Moves<'a>,
    /// For each label.
    is_bad: Vec<bool>,
    runs_count: bool,
    fair_processes: usize,
    states: usize,
    status: Pages<u32>,
    stack: Pages<usize>,
    /// The pairs being visited: each with its next arc, and the lowest position that it leads to.
    frames: Pages<[usize; 3]>,
    steps: usize,
    budget: &'a Budget,
}

impl<'a> Doom<'a> {
    fn view(&self, pair: usize) -> NodeView<'a> {
        self.graph.node((pair / self.states) as NodeId)
    }

    /// The target of an arc of the product, its marks, and the edge of the graph that it follows.
    fn arc(&self, pair: usize, view: &NodeView, arc: usize) -> Option<(usize, u64, usize)> {
        let edge = arc.checked_rem(view.targets().len())?;
        let moves = self.moves.from(view.label, (pair % self.states) as u32);
        let step = moves.get(arc / view.targets().len())?;
        Some((view.targets()[edge] as usize * self.states + step.to as usize, step.marks, edge))
    }

    fn enter(&mut self, pair: usize) -> Result<()> {
        self.stack.push(pair)?;
        self.status[pair] =
            u32::try_from(self.stack.len()).ok().filter(|&it| it < SAFE).ok_or(Stop::Capacity)?;
        self.frames.push([pair, 0, self.stack.len()])
    }

    /// Whether the pair can reach a violation.
    fn settle(&mut self, root: usize) -> Result<bool> {
        if self.status[root] == UNSEEN {
            self.enter(root)?;
        }
        while let Some(&[pair, arc, lowest]) = self.frames.last() {
            self.steps += 1;
            self.budget.poll_at(self.steps)?;
            let (top, view) = (self.frames.len() - 1, self.view(pair));
            let mut is_doomed = self.is_bad[view.label as usize];
            match self.arc(pair, &view, arc) {
                _ if is_doomed => {}
                Some((target, ..)) => {
                    self.frames[top][1] += 1;
                    match self.status[target] {
                        UNSEEN => self.enter(target)?,
                        SAFE => {}
                        DOOMED => is_doomed = true,
                        position => self.frames[top][2] = lowest.min(position as usize),
                    }
                }
                None if lowest < self.status[pair] as usize => {
                    self.frames.truncate(top);
                    self.frames[top - 1][2] = self.frames[top - 1][2].min(lowest);
                }
                None if self.runs_count && self.accepts(lowest - 1)? => is_doomed = true,
                None => {
                    self.frames.truncate(top);
                    self.close(lowest - 1, SAFE);
                }
            }
            // All that is on the stack leads to the pair in hand.
            if is_doomed {
                self.frames.truncate(0);
                self.close(0, DOOMED);
            }
        }
        Ok(self.status[root] == DOOMED)
    }

    fn close(&mut self, from: usize, status: u32) {
        self.stack[from..].iter().for_each(|&pair| self.status[pair] = status);
        self.stack.truncate(from);
    }

    /// Whether the component on top of the stack has a cycle that is accepted, and fair if need be.
    fn accepts(&self, from: usize) -> Result<bool> {
        let (mut marks, mut starved) = (None, (0..self.fair_processes).collect::<Vec<_>>());
        for (at, &pair) in self.stack[from..].iter().enumerate() {
            self.budget.poll_at(at)?;
            let view = self.view(pair);
            let arcs = (0..).map_while(|arc| self.arc(pair, &view, arc));
            for (_, own, edge) in arcs.filter(|it| self.status[it.0] != SAFE) {
                marks = Some(marks.unwrap_or(0) | own);
                starved.retain(|&it| view.fair_to(edge, it / 32) >> (it % 32) & 1 == 0);
            }
        }
        Ok(marks == Some(self.moves.property.automaton.all_marks()) && starved.is_empty())
    }
}
