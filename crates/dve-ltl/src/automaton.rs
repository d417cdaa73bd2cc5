//! Generalised Büchi automata with acceptance on their edges.

use std::fmt;

use crate::scc::components_of;
use crate::{Formula, Lasso};

/// The most acceptance sets that an automaton may have.
pub const MAX_SETS: usize = 64;

/// Accepts the words on which some run takes edges of each acceptance set infinitely often.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    /// The propositional formulas that edges test.
    pub conditions: Vec<Formula>,
    /// The edges that leave each state.
    pub edges: Vec<Vec<Edge>>,
    pub initial: usize,
    /// The number of acceptance sets. With none, every infinite run accepts.
    pub sets: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Edge {
    pub to: usize,
    /// All of these must hold of the letter that is read. Sorted.
    pub guard: Vec<Literal>,
    /// A bit for each acceptance set that the edge is in.
    pub marks: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal {
    pub condition: usize,
    pub truth: bool,
}

/// A strongly connected set of states in which a run can stay and accept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Component {
    pub states: Vec<usize>,
    pub strength: Strength,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// One state that accepts whatever follows.
    Terminal,
    /// Every run that stays in the component accepts.
    Weak,
    Strong,
}

/// The automaton would pass a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge {
    pub what: &'static str,
    pub limit: usize,
}

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "its automaton is past the limit of {} {}", self.limit, self.what)
    }
}

impl Edge {
    /// Whether the edge can be taken, given the truth of each condition.
    pub fn allows(&self, conditions: &[bool]) -> bool {
        self.guard.iter().all(|literal| conditions[literal.condition] == literal.truth)
    }
}

impl Automaton {
    /// The marks of an edge that is in every acceptance set.
    pub fn all_marks(&self) -> u64 {
        u64::MAX.checked_shr((MAX_SETS - self.sets) as u32).unwrap_or(0)
    }

    /// The truth of each condition, given that of each atom.
    pub fn conditions_at(&self, letter: &[bool]) -> Vec<bool> {
        self.conditions.iter().map(|condition| condition.holds_at(letter)).collect()
    }

    pub fn accepting_components(&self) -> Vec<Component> {
        let targets = |state: usize| self.edges[state].iter().map(|edge| edge.to);
        let classify = |mut states: Vec<usize>| {
            states.sort_unstable();
            let edges = states.iter().flat_map(|&state| &self.edges[state]);
            let inner: Vec<_> = edges.filter(|it| states.binary_search(&it.to).is_ok()).collect();
            let marks = inner.iter().map(|edge| edge.marks).reduce(|a, b| a | b)?;
            let is_full = |edge: &&Edge| edge.marks == self.all_marks();
            let strength = if marks != self.all_marks() {
                return None;
            } else if states.len() == 1 && inner.iter().any(|it| is_full(it) && it.guard.is_empty())
            {
                Strength::Terminal
            } else if inner.iter().all(is_full) {
                Strength::Weak
            } else {
                Strength::Strong
            };
            Some(Component { states, strength })
        };
        let components = components_of(self.edges.len(), self.initial, targets);
        components.into_iter().filter_map(classify).collect()
    }

    pub fn accepts(&self, word: &Lasso) -> bool {
        let width = self.edges.len();
        let conditions: Vec<_> = word.letters.iter().map(|it| self.conditions_at(it)).collect();
        let moves = |node: usize| {
            let (position, conditions) = (node / width, &conditions);
            let edges = self.edges[node % width].iter();
            edges
                .filter(move |edge| edge.allows(&conditions[position]))
                .map(move |edge| (word.after(position) * width + edge.to, edge.marks))
        };
        let nodes = word.letters.len() * width;
        let components = components_of(nodes, self.initial, |node| moves(node).map(|(to, _)| to));
        components.into_iter().any(|mut members| {
            members.sort_unstable();
            let edges = members.iter().flat_map(|&node| moves(node));
            let inner = edges.filter(|(to, _)| members.binary_search(to).is_ok());
            inner.map(|(_, marks)| marks).reduce(|a, b| a | b) == Some(self.all_marks())
        })
    }
}
