//! Formulas in negation normal form, shared and simplified as they are built.
//!
//! A whole propositional subformula is one literal, so its size never multiplies an automaton's edges.

use rustc_hash::FxHashMap;

use crate::{Connective, Formula, Literal, Modality};

pub(crate) type Id = usize;

pub(crate) const TRUE: Id = 0;
pub(crate) const FALSE: Id = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Constant(bool),
    Literal(Literal),
    And(Id, Id),
    Or(Id, Id),
    Next(Id),
    Until(Id, Id),
    Release(Id, Id),
}

pub(crate) struct NormalForms {
    pub(crate) nodes: Vec<Node>,
    pub(crate) conditions: Vec<Formula>,
    /// Each node is made together with its negation, whose id differs in the lowest bit.
    ids: FxHashMap<Node, Id>,
}

pub(crate) fn not(id: Id) -> Id {
    id ^ 1
}

impl NormalForms {
    pub(crate) fn new() -> NormalForms {
        let nodes = vec![Node::Constant(true), Node::Constant(false)];
        NormalForms { nodes, conditions: Vec::new(), ids: FxHashMap::default() }
    }

    pub(crate) fn add(&mut self, formula: &Formula) -> Id {
        match formula {
            Formula::Constant(true) => TRUE,
            Formula::Constant(false) => FALSE,
            Formula::Unary(modality, operand) => {
                let a = self.add(operand);
                match modality {
                    Modality::Not => not(a),
                    Modality::Next if a == TRUE || a == FALSE => a,
                    Modality::Next => self.intern(Node::Next(a), Node::Next(not(a))),
                    Modality::Eventually => self.until(TRUE, a),
                    Modality::Always => not(self.until(TRUE, not(a))),
                }
            }
            Formula::Binary(connective, left, right) if !formula.is_propositional() => {
                let (a, b) = (self.add(left), self.add(right));
                self.combine(*connective, a, b)
            }
            Formula::Atom(_) | Formula::Binary(..) => {
                let known = self.conditions.iter().position(|it| it == formula);
                let condition = known.unwrap_or_else(|| {
                    self.conditions.push(formula.clone());
                    self.conditions.len() - 1
                });
                let literal = |truth| Node::Literal(Literal { condition, truth });
                self.intern(literal(true), literal(false))
            }
        }
    }

    fn combine(&mut self, connective: Connective, a: Id, b: Id) -> Id {
        match connective {
            Connective::And => not(self.or(not(a), not(b))),
            Connective::Or => self.or(a, b),
            Connective::Implies => self.or(not(a), b),
            Connective::Xor => not(self.combine(Connective::Iff, a, b)),
            Connective::Iff => {
                let (both, neither) = (not(self.or(not(a), not(b))), not(self.or(a, b)));
                self.or(both, neither)
            }
            Connective::Until => self.until(a, b),
            Connective::Release => not(self.until(not(a), not(b))),
            Connective::WeakUntil => {
                let either = self.or(a, b);
                self.combine(Connective::Release, b, either)
            }
        }
    }

    fn or(&mut self, a: Id, b: Id) -> Id {
        let (a, b) = (a.min(b), a.max(b));
        match (self.nodes[a], self.nodes[b]) {
            _ if a == TRUE || a == not(b) => TRUE,
            _ if a == FALSE || a == b => b,
            (Node::Until(left, first), Node::Until(same, second)) if left == same => {
                let either = self.or(first, second);
                self.until(left, either)
            }
            _ => self.intern(Node::Or(a, b), Node::And(not(a), not(b))),
        }
    }

    fn until(&mut self, a: Id, b: Id) -> Id {
        match self.nodes[b] {
            _ if b == TRUE || b == FALSE || a == FALSE || a == b => b,
            // `a U (a U c)`, `a U F c` and `a U G F c` each say no more than their right side.
            Node::Until(left, _) if left == a || left == TRUE => b,
            Node::Release(FALSE, inner) if matches!(self.nodes[inner], Node::Until(TRUE, _)) => b,
            _ => self.intern(Node::Until(a, b), Node::Release(not(a), not(b))),
        }
    }

    fn intern(&mut self, node: Node, negation: Node) -> Id {
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let id = self.nodes.len();
        self.nodes.extend([node, negation]);
        self.ids.extend([(node, id), (negation, not(id))]);
        id
    }
}
