//! Expressions, and what each operator computes.

use crate::{Fault, ProcessId, StateId, TableId, VariableId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Constant(i32),
    Read(Place),
    /// A cell of a constant array.
    Lookup(TableId, Box<Expr>),
    InState(ProcessId, StateId),
    Unary(UnaryOp, Box<Expr>),
    /// `((first op a) op b) …`, whatever the operators' precedence. Flat, so a long sum is not deep.
    Chain(Box<Expr>, Vec<(BinaryOp, Expr)>),
}

/// A scalar, or a cell of an array. Without an index it is cell 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub variable: VariableId,
    pub index: Option<Box<Expr>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Negate,
    Complement,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Imply,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl UnaryOp {
    pub fn apply(self, value: i32) -> i32 {
        match self {
            UnaryOp::Negate => value.wrapping_neg(),
            UnaryOp::Complement => !value,
            UnaryOp::Not => (value == 0).into(),
        }
    }
}

impl BinaryOp {
    /// The result if `left` alone decides it. The right side is then not evaluated.
    pub fn short_circuit(self, left: i32) -> Option<i32> {
        match self {
            BinaryOp::And if left == 0 => Some(0),
            BinaryOp::Or if left != 0 => Some(1),
            BinaryOp::Imply if left == 0 => Some(1),
            _ => None,
        }
    }

    pub fn apply(self, left: i32, right: i32) -> Result<i32, Fault> {
        use BinaryOp::*;
        Ok(match self {
            Divide | Remainder if right == 0 => return Err(Fault::DivisionByZero { left }),
            ShiftLeft | ShiftRight if !(0..32).contains(&right) => {
                return Err(Fault::Shift { amount: right });
            }
            Imply => (left == 0 || right != 0).into(),
            Or => (left != 0 || right != 0).into(),
            And => (left != 0 && right != 0).into(),
            BitOr => left | right,
            BitXor => left ^ right,
            BitAnd => left & right,
            Equal => (left == right).into(),
            NotEqual => (left != right).into(),
            Less => (left < right).into(),
            LessEqual => (left <= right).into(),
            Greater => (left > right).into(),
            GreaterEqual => (left >= right).into(),
            ShiftLeft => left << right,
            ShiftRight => left >> right,
            Add => left.wrapping_add(right),
            Subtract => left.wrapping_sub(right),
            Multiply => left.wrapping_mul(right),
            Divide => left.wrapping_div(right),
            Remainder => left.wrapping_rem(right),
        })
    }

    pub fn is_logical(self) -> bool {
        matches!(self, BinaryOp::And | BinaryOp::Or | BinaryOp::Imply)
    }

    pub fn is_comparison(self) -> bool {
        self.negated().is_some()
    }

    /// The comparison that is true exactly when this one is false.
    pub fn negated(self) -> Option<BinaryOp> {
        use BinaryOp::*;
        Some(match self {
            Equal => NotEqual,
            NotEqual => Equal,
            Less => GreaterEqual,
            LessEqual => Greater,
            Greater => LessEqual,
            GreaterEqual => Less,
            _ => return None,
        })
    }
}

impl Expr {
    pub fn unary(op: UnaryOp, operand: Expr) -> Expr {
        Expr::Unary(op, Box::new(operand))
    }

    /// `left op right`, in constant time: it extends `left` if that is a chain.
    pub fn binary(left: Expr, op: BinaryOp, right: Expr) -> Expr {
        match left {
            Expr::Chain(first, mut rest) => {
                rest.push((op, right));
                Expr::Chain(first, rest)
            }
            left => Expr::Chain(Box::new(left), vec![(op, right)]),
        }
    }

    /// Calls `visit` on the expression and on all that it contains.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        match self {
            Expr::Constant(_) | Expr::InState(..) => {}
            Expr::Read(place) => place.index.iter().for_each(|index| index.walk(visit)),
            Expr::Lookup(_, inner) | Expr::Unary(_, inner) => inner.walk(visit),
            Expr::Chain(first, rest) => {
                first.walk(visit);
                rest.iter().for_each(|(_, operand)| operand.walk(visit));
            }
        }
    }

    /// The variables that the expression mentions, each once, in order of id.
    pub fn variables(&self) -> Vec<VariableId> {
        let mut variables = Vec::new();
        self.walk(&mut |expr| {
            if let Expr::Read(place) = expr {
                variables.push(place.variable);
            }
        });
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// The operands of the outermost `&&`s, in the order in which they are evaluated.
    pub fn conjuncts(&self) -> Vec<Expr> {
        let Expr::Chain(first, rest) = self else { return vec![self.clone()] };
        let head = rest.iter().rposition(|(op, _)| *op != BinaryOp::And).map_or(0, |at| at + 1);
        let mut conjuncts = match head {
            0 => first.conjuncts(),
            _ => vec![Expr::Chain(first.clone(), rest[..head].to_vec())],
        };
        conjuncts.extend(rest[head..].iter().flat_map(|(_, operand)| operand.conjuncts()));
        conjuncts
    }
}
