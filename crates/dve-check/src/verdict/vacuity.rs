//! Notices a formula that holds only because the situation that it speaks of never arises.

use dve_ltl::{Connective, Formula, Modality};
use dve_model::{Spec, Temporal};

use super::explain::quote;

pub(crate) struct Vacuity {
    /// Whether nothing of the formula is left to hold.
    pub(crate) is_total: bool,
    pub(crate) note: String,
}

/// For a formula that holds, given the truth of its atoms in each reachable state.
pub(crate) fn vacuity(temporal: &Temporal, letters: &[Vec<bool>]) -> Option<Vacuity> {
    let Spec::Formula(formula) = &temporal.spec else { return None };
    let mut judge = Judge { temporal, letters, reasons: Vec::new() };
    let is_total = judge.is_vacuous(formula);
    let subject = if is_total { "holds vacuously" } else { "part of it holds vacuously" };
    let note = format!("{subject}: {}", judge.reasons.join(", and "));
    (!judge.reasons.is_empty()).then_some(Vacuity { is_total, note })
}

struct Judge<'a> {
    temporal: &'a Temporal,
    letters: &'a [Vec<bool>],
    reasons: Vec<String>,
}

impl Judge<'_> {
    /// Looks only at the parts that the whole formula demands.
    fn is_vacuous(&mut self, formula: &Formula) -> bool {
        match formula {
            Formula::Unary(Modality::Not, _) => false,
            Formula::Unary(_, inner) => self.is_vacuous(inner),
            Formula::Binary(Connective::And, left, right) => {
                self.is_vacuous(left) & self.is_vacuous(right)
            }
            Formula::Binary(Connective::Implies, premise, conclusion) => {
                self.is_always(premise, false) || self.is_vacuous(conclusion)
            }
            Formula::Binary(Connective::Or, left, right) => {
                (!right.is_propositional() && self.is_always(left, true))
                    || (!left.is_propositional() && self.is_always(right, true))
            }
            _ => false,
        }
    }

    /// Whether the reachable states alone give `formula` this truth everywhere. Notes why, if so.
    fn is_always(&mut self, formula: &Formula, truth: bool) -> bool {
        match formula {
            Formula::Constant(_) => false,
            Formula::Unary(Modality::Not, inner) => self.is_always(inner, !truth),
            Formula::Unary(_, inner) => self.is_always(inner, truth),
            Formula::Binary(connective @ (Connective::And | Connective::Or), left, right)
                if truth == (*connective == Connective::Or)
                    && (self.is_always(left, truth) || self.is_always(right, truth)) =>
            {
                true
            }
            _ if formula.is_propositional()
                && self.letters.iter().all(|it| formula.holds_at(it) == truth) =>
            {
                let text = quote(&formula.show(&|atom| self.temporal.atoms[atom].text.clone()));
                let reason = format!("{text} is {} true", if truth { "always" } else { "never" });
                if !self.reasons.contains(&reason) {
                    self.reasons.push(reason);
                }
                true
            }
            _ => false,
        }
    }
}
