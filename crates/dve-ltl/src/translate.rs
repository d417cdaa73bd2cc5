//! From a formula to an automaton, by a tableau whose states are sets of obligations.
//!
//! Each formula unfolds into terms: what must hold now, what must hold next, and which untils were put
//! off. An edge is in an until's acceptance set unless it puts that until off.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::normal::{FALSE, Id, Node, NormalForms, TRUE, not};
use crate::term::Term;
use crate::{Automaton, Edge, Formula, MAX_SETS, TooLarge};

const MAX_STATES: usize = 20_000;
const MAX_EDGES: usize = 300_000;
/// Past this many terms, looking for redundant ones costs more than it saves.
const MAX_TERMS_TO_COMPARE: usize = 256;
/// Bounds the work: terms built and pairs of terms compared, the former weighing more.
const MAX_EFFORT: usize = 100_000_000;
/// A term that is longer than this weighs as much as it is long, which bounds the memory.
const EFFORT_PER_TERM: usize = 64;

struct Tableau {
    forms: NormalForms,
    unfolded: FxHashMap<Id, Rc<[Term]>>,
    /// The until that each acceptance set stands for.
    untils: Vec<Id>,
    effort: usize,
}

impl Automaton {
    /// The automaton that accepts exactly the words on which `formula` holds.
    pub fn of(formula: &Formula) -> Result<Automaton, TooLarge> {
        let mut forms = NormalForms::new();
        let root = forms.add(formula);
        let mut tableau =
            Tableau { forms, unfolded: FxHashMap::default(), untils: Vec::new(), effort: 0 };

        let mut states = vec![tableau.obligations(root)];
        let mut ids = FxHashMap::from_iter([(states[0].clone(), 0)]);
        let mut edges: Vec<Vec<Edge>> = Vec::new();
        let mut edge_count = 0;
        while let Some(state) = states.get(edges.len()) {
            let terms = tableau.unfold_all(&state.clone())?;
            edge_count += terms.len();
            let leaving = terms.into_iter().map(|term| {
                let to = *ids.entry(term.next()).or_insert_with_key(|next| {
                    states.push(next.clone());
                    states.len() - 1
                });
                Edge { to, guard: term.now(), marks: !term.postponed }
            });
            edges.push(leaving.collect());
            if states.len() > MAX_STATES {
                return Err(TooLarge { what: "states", limit: MAX_STATES });
            }
            if edge_count > MAX_EDGES {
                return Err(TooLarge { what: "edges", limit: MAX_EDGES });
            }
        }

        let (conditions, sets) = (tableau.forms.conditions, tableau.untils.len());
        let mut automaton = Automaton { conditions, edges, initial: 0, sets };
        let all = automaton.all_marks();
        automaton.edges.iter_mut().flatten().for_each(|edge| edge.marks &= all);
        Ok(automaton.reduced())
    }
}

impl Tableau {
    /// The conjuncts of `id`, with all that unfolding them is sure to unfold too, so that `G F a` and
    /// `G F a && F a` are one state.
    fn obligations(&self, id: Id) -> Vec<Id> {
        let (mut found, mut seen, mut pending) = (Vec::new(), Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            if id == TRUE || seen.contains(&id) {
                continue;
            }
            seen.push(id);
            match self.forms.nodes[id] {
                Node::And(a, b) => pending.extend([a, b]),
                Node::Release(_, b) => {
                    found.push(id);
                    pending.push(b);
                }
                _ => found.push(id),
            }
        }
        found.sort_unstable();
        found
    }

    fn unfold_all(&mut self, state: &[Id]) -> Result<Vec<Term>, TooLarge> {
        let mut terms = vec![Term::default()];
        let mut covered = Vec::new();
        // A formula's id is above those of its parts, so it comes first and covers them.
        for &id in state.iter().rev() {
            if !covered.contains(&id) {
                covered.extend(self.obligations(id));
                let own = self.unfold(id)?;
                terms = self.product(&terms, &own)?;
            }
        }
        Ok(terms)
    }

    fn unfold(&mut self, id: Id) -> Result<Rc<[Term]>, TooLarge> {
        if let Some(terms) = self.unfolded.get(&id) {
            return Ok(terms.clone());
        }
        let terms = match self.forms.nodes[id] {
            Node::Constant(_) if id == FALSE => Vec::new(),
            Node::Constant(_) => vec![Term::default()],
            Node::Literal(literal) => vec![Term::new(Some(literal), &[])],
            Node::Next(a) => vec![Term::new(None, &self.obligations(a))],
            Node::And(a, b) => {
                let (a, b) = (self.unfold(a)?, self.unfold(b)?);
                self.product(&a, &b)?
            }
            Node::Or(a, b) => {
                let either = [self.unfold(a)?, self.unfold(b)?].concat();
                self.simplest(either)?
            }
            Node::Until(a, b) => {
                if self.untils.len() == MAX_SETS {
                    return Err(TooLarge { what: "acceptance sets", limit: MAX_SETS });
                }
                let mut wait = self.again_unless(id, b);
                wait.postponed = 1 << self.untils.len();
                self.untils.push(id);
                let (a, b) = (self.unfold(a)?, self.unfold(b)?);
                let waiting = self.product(&a, &[wait])?;
                self.simplest([&b, waiting.as_slice()].concat())?
            }
            Node::Release(a, b) => {
                let released_or_not = [&*self.unfold(a)?, &[self.again_unless(id, a)]].concat();
                let b = self.unfold(b)?;
                self.product(&b, &released_or_not)?
            }
        };
        Ok(self.unfolded.entry(id).or_insert(terms.into()).clone())
    }

    /// The term that carries `id` over. If `exit` is a literal, a run never stays when it could leave,
    /// which keeps the product with the model small.
    fn again_unless(&self, id: Id, exit: Id) -> Term {
        let now = match self.forms.nodes[not(exit)] {
            Node::Literal(literal) => Some(literal),
            _ => None,
        };
        Term::new(now, &self.obligations(id))
    }

    fn product(&mut self, left: &[Term], right: &[Term]) -> Result<Vec<Term>, TooLarge> {
        let size = |terms: &[Term]| terms.iter().map(Term::size).sum::<usize>();
        let demands = size(left) * right.len() + size(right) * left.len();
        self.spend(demands.max(left.len() * right.len() * EFFORT_PER_TERM))?;
        self.simplest(left.iter().flat_map(|a| right.iter().filter_map(|b| a.and(b))).collect())
    }

    /// Drops each term that asks for more than another one.
    fn simplest(&mut self, mut terms: Vec<Term>) -> Result<Vec<Term>, TooLarge> {
        if terms.len() > MAX_EDGES {
            return Err(TooLarge { what: "edges", limit: MAX_EDGES });
        }
        terms.sort_unstable();
        terms.dedup();
        if terms.len() > MAX_TERMS_TO_COMPARE {
            return Ok(terms);
        }
        self.spend(terms.len() * terms.len())?;
        let is_needed =
            |term: &&Term| !terms.iter().any(|it| it.asks_no_more_than(term) && it != *term);
        Ok(terms.iter().filter(is_needed).cloned().collect())
    }

    fn spend(&mut self, effort: usize) -> Result<(), TooLarge> {
        self.effort += effort;
        match self.effort > MAX_EFFORT {
            true => Err(TooLarge { what: "steps of translation", limit: MAX_EFFORT }),
            false => Ok(()),
        }
    }
}
