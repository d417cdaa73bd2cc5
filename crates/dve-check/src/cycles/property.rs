//! The automaton of a property's bad runs, and its moves on each label.

use dve_ltl::{Automaton, Component, Edge, Formula, Literal, MAX_SETS, Modality, TooLarge};
use dve_model::{NeverClaim, Spec, Temporal};
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Reservation, Result};
use crate::machine::Sign;
use crate::space::Watch;

#[derive(Clone, Debug)]
pub(crate) struct Property {
    pub(crate) automaton: Automaton,
    /// The cheapest to search come first.
    pub(crate) components: Vec<Component>,
    /// For each atom, its place among the watched conditions.
    atoms: Vec<usize>,
}

impl Property {
    pub(crate) fn new(temporal: &Temporal) -> std::result::Result<Property, TooLarge> {
        Ok(Property::of(match &temporal.spec {
            Spec::Formula(formula) => {
                Automaton::of(&Formula::unary(Modality::Not, formula.clone()))?
            }
            Spec::Never(claim) => Property::transcribe(claim, temporal.atoms.len())?.reduced(),
        }))
    }

    /// Accepts every run.
    pub(crate) fn any_run() -> Property {
        let edges = vec![vec![Edge { to: 0, guard: Vec::new(), marks: 0 }]];
        Property::of(Automaton { conditions: Vec::new(), edges, initial: 0, sets: 0 })
    }

    fn of(automaton: Automaton) -> Property {
        let mut components = automaton.accepting_components();
        components.sort_by_key(|component| component.strength);
        Property { automaton, components, atoms: Vec::new() }
    }

    /// A property process as it was written, with acceptance moved to the edges that leave a state.
    pub(crate) fn transcribe(
        claim: &NeverClaim,
        atoms: usize,
    ) -> std::result::Result<Automaton, TooLarge> {
        if claim.accepting.len() > MAX_SETS {
            return Err(TooLarge { what: "acceptance sets", limit: MAX_SETS });
        }
        let mut marks = vec![0; claim.states];
        for (set, states) in claim.accepting.iter().enumerate() {
            states.iter().for_each(|&state| marks[state] |= 1 << set);
        }
        let mut edges = vec![Vec::new(); claim.states];
        for edge in &claim.edges {
            let guard = edge.guard.map(|condition| Literal { condition, truth: true });
            let (to, marks) = (edge.to, marks[edge.from]);
            edges[edge.from].push(Edge { to, guard: guard.into_iter().collect(), marks });
        }
        let conditions = (0..atoms).map(Formula::Atom).collect();
        Ok(Automaton { conditions, edges, initial: claim.initial, sets: claim.accepting.len() })
    }

    pub(crate) fn watch_atoms(&mut self, temporal: &Temporal, watch: &mut Watch) {
        self.atoms = temporal.atoms.iter().map(|atom| watch.add(&atom.condition)).collect();
        watch.atoms.extend(&self.atoms);
    }

    /// The truth of each atom, or the first one that cannot be evaluated.
    pub(crate) fn letter(&self, signs: &[u64]) -> std::result::Result<Vec<bool>, usize> {
        let truth = |(atom, &condition)| match Sign::fails(condition).is_in(signs) {
            true => Err(atom),
            false => Ok(!Sign::is_false(condition).is_in(signs)),
        };
        self.atoms.iter().enumerate().map(truth).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Move {
    pub(crate) to: u32,
    pub(crate) marks: u64,
}

/// The automaton's edges, looked up by label and state.
pub(crate) struct Moves<'a> {
    pub(crate) property: &'a Property,
    /// For each label, where its row of `table` starts. Labels that the automaton cannot tell apart share one.
    rows: Vec<usize>,
    row_of: FxHashMap<Option<Vec<bool>>, usize>,
    table: Vec<Box<[Move]>>,
    memory: Reservation,
}

impl<'a> Moves<'a> {
    pub(crate) fn new(
        property: &'a Property,
        labels: &[Box<[u64]>],
        budget: &Budget,
    ) -> Result<Self> {
        let (row_of, memory) = (FxHashMap::default(), budget.reservation());
        let mut moves = Moves { property, rows: Vec::new(), row_of, table: Vec::new(), memory };
        for signs in labels {
            budget.poll()?;
            moves.add_label(signs)?;
        }
        Ok(moves)
    }

    pub(crate) fn labels(&self) -> usize {
        self.rows.len()
    }

    /// A label on which an atom cannot be evaluated has no moves, which keeps it out of every lasso.
    pub(crate) fn add_label(&mut self, signs: &[u64]) -> Result<()> {
        let automaton = &self.property.automaton;
        let conditions = self.property.letter(signs).ok().map(|it| automaton.conditions_at(&it));
        if !self.row_of.contains_key(&conditions) {
            self.row_of.insert(conditions.clone(), self.table.len());
            for edges in &automaton.edges {
                let allowed =
                    edges.iter().filter(|it| conditions.as_ref().is_some_and(|c| it.allows(c)));
                let mut moves: Vec<_> =
                    allowed.map(|it| Move { to: it.to as u32, marks: it.marks }).collect();
                // A cycle can take each of two parallel edges in turn, so they may as well be one.
                moves.sort_unstable();
                moves.dedup_by(|later, first| {
                    first.marks |= if later.to == first.to { later.marks } else { 0 };
                    later.to == first.to
                });
                self.memory.grow((moves.len() + 2) * size_of::<Move>())?;
                self.table.push(moves.into());
            }
        }
        self.rows.push(self.row_of[&conditions]);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn from(&self, label: u32, state: u32) -> &[Move] {
        &self.table[self.rows[label as usize] + state as usize]
    }
}
