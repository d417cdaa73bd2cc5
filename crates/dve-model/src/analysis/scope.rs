//! Bounds on variables along one transition, narrowed by its guard and replaced by its stores.

use rustc_hash::FxHashMap;

use crate::{BinaryOp, Bound, Expr, Interval, Model, Place, UnaryOp, VariableId, bound_of};

pub(super) struct Scope<'a> {
    model: &'a Model,
    /// The bound on a variable that is not in `known`.
    outside: &'a dyn Fn(VariableId) -> Interval,
    known: FxHashMap<VariableId, Interval>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(model: &'a Model, outside: &'a dyn Fn(VariableId) -> Interval) -> Self {
        Scope { model, outside, known: FxHashMap::default() }
    }

    pub(super) fn get(&self, variable: VariableId) -> Interval {
        self.known.get(&variable).copied().unwrap_or_else(|| (self.outside)(variable))
    }

    pub(super) fn bound(&self, expr: &Expr) -> Bound {
        bound_of(self.model, expr, &mut |variable, _| self.get(variable))
    }

    /// One interval stands for all cells of an array, so a store into one only widens it.
    pub(super) fn store(&mut self, variable: VariableId, values: Interval) {
        let is_scalar = self.model[variable].cells() == 1;
        let values = if is_scalar { values } else { values.join(self.get(variable)) };
        self.known.insert(variable, values);
    }

    pub(super) fn forget(&mut self, stale: impl Fn(VariableId) -> bool) {
        self.known.retain(|&variable, _| !stale(variable));
    }

    /// Narrows the scope to where `condition` has the given truth. `None` if that is nowhere.
    pub(super) fn assume(&mut self, condition: &Expr, truth: bool) -> Option<()> {
        match condition {
            Expr::Unary(UnaryOp::Not, operand) => self.assume(operand, !truth),
            Expr::Chain(first, rest) => self.assume_chain(first, rest, truth),
            _ => {
                let op = if truth { BinaryOp::NotEqual } else { BinaryOp::Equal };
                self.compare(condition, op, Interval::ZERO)
            }
        }
    }

    fn assume_chain(&mut self, first: &Expr, rest: &[(BinaryOp, Expr)], truth: bool) -> Option<()> {
        let splitting = if truth { BinaryOp::And } else { BinaryOp::Or };
        let head = rest.iter().rposition(|(op, _)| *op != splitting).map_or(0, |at| at + 1);
        match &rest[..head] {
            [] => self.assume(first, truth)?,
            [(op, right)] if op.is_comparison() => {
                let op = if truth { *op } else { op.negated()? };
                self.compare(first, op, self.bound(right).values)?;
                self.compare(right, mirrored(op), self.bound(first).values)?;
            }
            operations => {
                let whole = operations.iter().fold(self.bound(first), |left, (op, right)| {
                    left.then(*op, || self.bound(right))
                });
                whole.values.truth().contains(truth.into()).then_some(())?;
            }
        }
        rest[head..].iter().try_for_each(|(_, operand)| self.assume(operand, truth))
    }

    /// Narrows the scope to where `left op right` holds for some value of `right`.
    fn compare(&mut self, left: &Expr, op: BinaryOp, right: Interval) -> Option<()> {
        let values = self.bound(left).values;
        let allowed = match op {
            BinaryOp::Equal => right,
            BinaryOp::Less => Interval::new(i32::MIN, right.high.checked_sub(1)?),
            BinaryOp::LessEqual => Interval::new(i32::MIN, right.high),
            BinaryOp::Greater => Interval::new(right.low.checked_add(1)?, i32::MAX),
            BinaryOp::GreaterEqual => Interval::new(right.low, i32::MAX),
            _ => match right.as_single() {
                Some(it) if it == values.low => Interval::new(it.checked_add(1)?, i32::MAX),
                Some(it) if it == values.high => Interval::new(i32::MIN, it.checked_sub(1)?),
                _ => Interval::ANY,
            },
        };
        let narrowed = values.meet(allowed)?;
        if let Expr::Read(Place { variable, index: None }) = left
            && self.model[*variable].cells() == 1
        {
            self.known.insert(*variable, narrowed);
        }
        Some(())
    }
}

/// The comparison with its operands swapped.
fn mirrored(op: BinaryOp) -> BinaryOp {
    match op {
        BinaryOp::Less => BinaryOp::Greater,
        BinaryOp::LessEqual => BinaryOp::GreaterEqual,
        BinaryOp::Greater => BinaryOp::Less,
        BinaryOp::GreaterEqual => BinaryOp::LessEqual,
        symmetric => symmetric,
    }
}
