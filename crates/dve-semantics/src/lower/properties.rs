//! Lowers formulas and property processes.

use dve_ltl::Formula;
use dve_model::{Atom, Expr, NeverClaim, NeverEdge, Spec, Temporal};
use rustc_hash::FxHashMap;

use super::{Lowerer, all};
use crate::Code;
use crate::hir::{self, Feature};

/// Atoms with equal conditions are one.
#[derive(Default)]
struct Atoms {
    list: Vec<Atom>,
    numbers: FxHashMap<Expr, usize>,
}

impl Atoms {
    fn number(&mut self, text: &str, condition: Expr) -> usize {
        *self.numbers.entry(condition).or_insert_with_key(|condition| {
            self.list.push(Atom { text: text.to_owned(), condition: condition.clone() });
            self.list.len() - 1
        })
    }
}

fn renumber(formula: &mut Formula, numbers: &[usize]) {
    match formula {
        Formula::Constant(_) => {}
        Formula::Atom(atom) => *atom = numbers[*atom],
        Formula::Unary(_, operand) => renumber(operand, numbers),
        Formula::Binary(_, left, right) => {
            renumber(left, numbers);
            renumber(right, numbers);
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn formula(&mut self, property: &hir::Property) -> Option<Temporal> {
        let mut atoms = Atoms::default();
        let numbers =
            all(property.atoms.iter().map(|(text, it)| Some(atoms.number(text, self.expr(it)?))))?;
        let mut formula = property.formula.clone()?;
        renumber(&mut formula, &numbers);
        Some(Temporal { atoms: atoms.list, spec: Spec::Formula(formula) })
    }

    pub(super) fn claim(
        &mut self,
        header: &hir::ProcessHeader,
        body: &hir::Process,
    ) -> Option<Temporal> {
        self.check_claim(header, body);
        let mut atoms = Atoms::default();
        let edges = all(body.transitions.iter().map(|transition| {
            self.own_state = transition.from;
            let guard = match &transition.guard {
                Some(guard) => Some(atoms.number("", self.expr(guard)?)),
                None => None,
            };
            Some(NeverEdge { from: transition.from?, to: transition.to?, guard })
        }))?;
        let accepting =
            if body.accepting.is_empty() { vec![Vec::new()] } else { body.accepting.clone() };
        let claim =
            NeverClaim { states: body.states.len(), initial: header.initial?, edges, accepting };
        Some(Temporal { atoms: atoms.list, spec: Spec::Never(claim) })
    }

    fn check_claim(&mut self, header: &hir::ProcessHeader, body: &hir::Process) {
        let name = &header.name;
        for &(feature, range) in &body.features {
            let what = match feature {
                Feature::Accept => continue,
                Feature::Variable => "variables",
                Feature::Channel => "channels",
                Feature::Commit => "committed states",
                Feature::Assert => "assertions",
                Feature::Sync => "`sync` clauses",
                Feature::Effect => "effects",
            };
            let message = format!(
                "`{name}` is a property process, which only watches, so it cannot have {what}"
            );
            self.report(Code::PropertyProcess, range, message);
        }
        if body.accepting.is_empty() {
            let message = format!("`{name}` has no `accept` states, so no run can violate it");
            self.report(Code::NeverAccepts, header.range, message);
        }
    }
}
