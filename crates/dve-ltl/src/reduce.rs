//! Makes an automaton smaller without changing what it accepts.

use rustc_hash::FxHashMap;

use crate::scc::components_of;
use crate::{Automaton, Edge};

/// Merging states is optional, so it stops being tried after looking at this many edges.
const MAX_MERGING_EFFORT: usize = 2_000_000;
const MAX_EDGES_TO_COMPARE: usize = 256;

/// Whether all of one sorted list is in another.
pub(crate) fn is_subset<T: Ord>(part: &[T], whole: &[T]) -> bool {
    let mut whole = whole.iter();
    part.iter().all(|item| whole.find(|it| *it >= item) == Some(item))
}

impl Automaton {
    pub fn reduced(mut self) -> Automaton {
        self.drop_what_cannot_accept();
        if let Some(classes) = self.equivalent_states() {
            self.renumber(&classes);
        }
        self
    }

    /// Drops the edges from which no run accepts, and the marks that no accepting run sees for ever.
    fn drop_what_cannot_accept(&mut self) {
        let mut home = vec![None; self.edges.len()];
        for (index, component) in self.accepting_components().into_iter().enumerate() {
            component.states.into_iter().for_each(|state| home[state] = Some(index));
        }
        let targets = |state: usize| self.edges[state].iter().map(|edge| edge.to);
        let mut useful = vec![false; self.edges.len()];
        for members in components_of(self.edges.len(), self.initial, targets) {
            let leads_on =
                |&state: &usize| home[state].is_some() || targets(state).any(|it| useful[it]);
            if members.iter().any(leads_on) {
                members.into_iter().for_each(|state| useful[state] = true);
            }
        }
        for (state, edges) in self.edges.iter_mut().enumerate() {
            edges.retain(|edge| useful[state] && useful[edge.to]);
            if home[state].is_none() {
                edges.iter_mut().for_each(|edge| edge.marks = 0);
            }
        }
    }

    /// A class for each state, such that states of one class have the same edges into each class.
    fn equivalent_states(&self) -> Option<Vec<usize>> {
        let size = self.edges.len() + self.edges.iter().map(Vec::len).sum::<usize>();
        let (mut classes, mut count) = (vec![0; self.edges.len()], 1);
        for _ in 0..MAX_MERGING_EFFORT / size {
            let mut signatures = FxHashMap::default();
            let refined = (0..self.edges.len()).map(|state| {
                let fresh = signatures.len();
                *signatures
                    .entry((classes[state], self.edges_into(state, &classes)))
                    .or_insert(fresh)
            });
            classes = refined.collect();
            if std::mem::replace(&mut count, signatures.len()) == count {
                return Some(classes);
            }
        }
        None
    }

    /// The edges of `state` with their targets mapped, less those that another one makes needless.
    fn edges_into(&self, state: usize, classes: &[usize]) -> Vec<Edge> {
        let mapped = |edge: &Edge| Edge { to: classes[edge.to], ..edge.clone() };
        let mut edges: Vec<Edge> = self.edges[state].iter().map(mapped).collect();
        edges.sort_unstable();
        edges.dedup();
        if edges.len() > MAX_EDGES_TO_COMPARE {
            return edges;
        }
        let beats = |a: &Edge, b: &Edge| {
            a.to == b.to && b.marks & !a.marks == 0 && is_subset(&a.guard, &b.guard) && a != b
        };
        edges.iter().filter(|edge| !edges.iter().any(|it| beats(it, edge))).cloned().collect()
    }

    /// Keeps one state of each class that can be reached.
    fn renumber(&mut self, classes: &[usize]) {
        let mut numbers = FxHashMap::from_iter([(classes[self.initial], 0)]);
        let mut kept = vec![self.initial];
        let mut done = 0;
        while let Some(&state) = kept.get(done) {
            for edge in &self.edges[state] {
                numbers.entry(classes[edge.to]).or_insert_with(|| {
                    kept.push(edge.to);
                    kept.len() - 1
                });
            }
            done += 1;
        }
        // No kept state has an edge to a class without a number.
        let numbered: Vec<_> = classes.iter().map(|it| *numbers.get(it).unwrap_or(&0)).collect();
        self.edges = kept.iter().map(|&state| self.edges_into(state, &numbered)).collect();
        self.initial = 0;
    }
}
