//! The syntax of formulas.

/// A formula as it was written. Its depth is bounded by whoever builds it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Constant(bool),
    Atom(usize),
    Unary(Modality, Box<Formula>),
    Binary(Connective, Box<Formula>, Box<Formula>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Modality {
    Not,
    Next,
    Eventually,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    And,
    Or,
    Xor,
    Implies,
    Iff,
    Until,
    WeakUntil,
    Release,
}

impl Formula {
    pub fn unary(modality: Modality, operand: Formula) -> Formula {
        Formula::Unary(modality, Box::new(operand))
    }

    pub fn binary(connective: Connective, left: Formula, right: Formula) -> Formula {
        Formula::Binary(connective, Box::new(left), Box::new(right))
    }

    /// Whether the first position of a word alone decides the formula.
    pub fn is_propositional(&self) -> bool {
        use Connective::{Release, Until, WeakUntil};
        match self {
            Formula::Constant(_) | Formula::Atom(_) => true,
            Formula::Unary(Modality::Not, operand) => operand.is_propositional(),
            Formula::Unary(..) | Formula::Binary(Until | WeakUntil | Release, ..) => false,
            Formula::Binary(_, left, right) => left.is_propositional() && right.is_propositional(),
        }
    }

    /// The formula as text, with each atom written by `atom`.
    pub fn show(&self, atom: &dyn Fn(usize) -> String) -> String {
        let operand = |formula: &Formula| match formula {
            Formula::Binary(..) => format!("({})", formula.show(atom)),
            _ => formula.show(atom),
        };
        match self {
            Formula::Constant(value) => value.to_string(),
            Formula::Atom(index) => atom(*index),
            Formula::Unary(modality, inner) => {
                let symbol = match modality {
                    Modality::Not => "!",
                    Modality::Next => "X ",
                    Modality::Eventually => "F ",
                    Modality::Always => "G ",
                };
                format!("{symbol}{}", operand(inner))
            }
            Formula::Binary(connective, left, right) => {
                let symbol = match connective {
                    Connective::And => "&&",
                    Connective::Or => "||",
                    Connective::Xor => "^",
                    Connective::Implies => "->",
                    Connective::Iff => "<->",
                    Connective::Until => "U",
                    Connective::WeakUntil => "W",
                    Connective::Release => "R",
                };
                format!("{} {symbol} {}", operand(left), operand(right))
            }
        }
    }
}
