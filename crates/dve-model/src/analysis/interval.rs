//! Interval arithmetic that is exact on single values.

use std::fmt;

use crate::{BinaryOp, Expr, Model, Type, UnaryOp, VariableId};

/// The integers from `low` to `high`, both included. Never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    pub low: i32,
    pub high: i32,
}

/// What an expression may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    /// Holds every value that it has when it does not fail.
    pub values: Interval,
    pub may_fail: bool,
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.low, self.high)
    }
}

impl Interval {
    pub const ANY: Interval = Interval::new(i32::MIN, i32::MAX);
    pub const TRUTH: Interval = Interval::new(0, 1);
    pub const ZERO: Interval = Interval::single(0);
    pub const SHIFTS: Interval = Interval::new(0, 31);

    pub const fn new(low: i32, high: i32) -> Interval {
        Interval { low, high }
    }

    pub const fn single(value: i32) -> Interval {
        Interval::new(value, value)
    }

    /// The indices of `length` cells, of which there is at least one.
    pub fn indices(length: usize) -> Interval {
        Interval::new(0, length as i32 - 1)
    }

    pub fn count(self) -> u64 {
        u64::from(self.high.abs_diff(self.low)) + 1
    }

    pub fn as_single(self) -> Option<i32> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn contains(self, value: i32) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn covers(self, other: Interval) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn join(self, other: Interval) -> Interval {
        Interval::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn meet(self, other: Interval) -> Option<Interval> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        (low <= high).then_some(Interval::new(low, high))
    }

    /// The values after a cast to `ty`.
    pub fn cast(self, ty: Type) -> Interval {
        let cast = Interval::new(ty.cast(self.low), ty.cast(self.high));
        if cast.low <= cast.high && cast.count() == self.count() { cast } else { ty.range() }
    }

    /// The smallest interval around exact results, or everything if one of them wraps.
    fn around(results: impl IntoIterator<Item = i64>) -> Interval {
        let single = |result| i32::try_from(result).map_or(Interval::ANY, Interval::single);
        results.into_iter().map(single).reduce(Interval::join).unwrap_or(Interval::ZERO)
    }

    /// For an operation that is monotone in each operand while the other is fixed.
    fn corners(self, other: Interval, operation: impl Fn(i64, i64) -> i64) -> Interval {
        let pairs = [self.low, self.high].map(|left| [(left, other.low), (left, other.high)]);
        Interval::around(pairs.into_iter().flatten().map(|(a, b)| operation(a.into(), b.into())))
    }

    /// 0 or 1, by whether the value is not 0.
    pub fn truth(self) -> Interval {
        Interval::new((!self.contains(0)).into(), (self != Interval::ZERO).into())
    }

    pub fn unary(self, op: UnaryOp) -> Interval {
        match (op, self.as_single()) {
            (_, Some(value)) => Interval::single(op.apply(value)),
            (UnaryOp::Negate, _) => Interval::ZERO.corners(self, |a, b| a - b),
            (UnaryOp::Complement, _) => Interval::new(!self.high, !self.low),
            (UnaryOp::Not, _) => Interval::new(0, self.contains(0).into()),
        }
    }

    pub fn binary(self, op: BinaryOp, right: Interval) -> Bound {
        use BinaryOp::*;
        if let (Some(left), Some(right)) = (self.as_single(), right.as_single()) {
            let result = op.apply(left, right);
            return Bound {
                values: Interval::single(result.unwrap_or(0)),
                may_fail: result.is_err(),
            };
        }
        let truths = |test: fn(i64, i64) -> i64| self.truth().corners(right.truth(), test);
        let shifts = right.meet(Interval::SHIFTS).unwrap_or(Interval::ZERO);
        let values = match op {
            Imply => truths(|a, b| (1 - a) | b),
            Or => truths(|a, b| a | b),
            And => truths(|a, b| a & b),
            BitOr | BitXor | BitAnd => self.bitwise(op, right),
            Equal => Interval::new(0, self.meet(right).is_some().into()),
            NotEqual => Interval::new(self.meet(right).is_none().into(), 1),
            Less => self.corners(right, |a, b| (a < b).into()),
            LessEqual => self.corners(right, |a, b| (a <= b).into()),
            Greater => self.corners(right, |a, b| (a > b).into()),
            GreaterEqual => self.corners(right, |a, b| (a >= b).into()),
            ShiftLeft => self.corners(shifts, |a, b| a << b),
            ShiftRight => self.corners(shifts, |a, b| a >> b),
            Add => self.corners(right, |a, b| a + b),
            Subtract => self.corners(right, |a, b| a - b),
            Multiply => self.corners(right, |a, b| a * b),
            Divide => [Interval::new(i32::MIN, -1), Interval::new(1, i32::MAX)]
                .into_iter()
                .filter_map(|side| Some(self.corners(right.meet(side)?, |a, b| a / b)))
                .reduce(Interval::join)
                .unwrap_or(Interval::ZERO),
            Remainder => {
                let divisor = right.low.unsigned_abs().max(right.high.unsigned_abs());
                let largest = divisor.saturating_sub(1) as i32;
                Interval::new(self.low.clamp(-largest, 0), self.high.clamp(0, largest))
            }
        };
        let may_fail = match op {
            Divide | Remainder => right.contains(0),
            ShiftLeft | ShiftRight => !Interval::SHIFTS.covers(right),
            _ => false,
        };
        Bound { values, may_fail }
    }

    fn bitwise(self, op: BinaryOp, right: Interval) -> Interval {
        let masks = [self, right].into_iter().filter(|it| it.low >= 0).map(|it| it.high);
        if let (BinaryOp::BitAnd, Some(high)) = (op, masks.min()) {
            return Interval::new(0, high);
        }
        let both = self.join(right);
        let magnitude = both.high.max(!both.low) as u32;
        let ones = u32::MAX.checked_shr(magnitude.leading_zeros()).unwrap_or(0) as i32;
        Interval::new(if both.low < 0 { !ones } else { 0 }, ones)
    }
}

impl Bound {
    pub(super) fn certain(values: Interval) -> Bound {
        Bound { values, may_fail: false }
    }

    /// `self op right`. The right side is asked for only if it may be evaluated.
    pub(super) fn then(self, op: BinaryOp, right: impl FnOnce() -> Bound) -> Bound {
        if let Some(result) = self.values.truth().as_single().and_then(|it| op.short_circuit(it)) {
            return Bound { values: Interval::single(result), ..self };
        }
        let right = right();
        let result = self.values.binary(op, right.values);
        Bound { may_fail: self.may_fail || right.may_fail || result.may_fail, ..result }
    }
}

/// Bounds `expr`, given a bound on the cells of a variable at a range of valid indices.
pub fn bound_of(
    model: &Model,
    expr: &Expr,
    read: &mut dyn FnMut(VariableId, Interval) -> Interval,
) -> Bound {
    let indexed = |index: Bound, cells: usize, read: &mut dyn FnMut(Interval) -> Interval| {
        let valid = index.values.meet(Interval::indices(cells));
        Bound {
            values: valid.map_or(Interval::ZERO, read),
            may_fail: index.may_fail || valid != Some(index.values),
        }
    };
    match expr {
        Expr::Constant(value) => Bound::certain(Interval::single(*value)),
        Expr::Read(place) => {
            let index = match &place.index {
                Some(index) => bound_of(model, index, read),
                None => Bound::certain(Interval::ZERO),
            };
            indexed(index, model[place.variable].cells(), &mut |at| read(place.variable, at))
        }
        Expr::Lookup(table, index) => {
            let values = &model[*table].values;
            indexed(bound_of(model, index, read), values.len(), &mut |at| {
                let cells = &values[at.low as usize..=at.high as usize];
                Interval::around(cells.iter().map(|&value| value.into()))
            })
        }
        Expr::InState(..) => Bound::certain(Interval::TRUTH),
        Expr::Unary(op, operand) => {
            let operand = bound_of(model, operand, read);
            Bound { values: operand.values.unary(*op), ..operand }
        }
        Expr::Chain(first, rest) => {
            let first = bound_of(model, first, read);
            rest.iter()
                .fold(first, |left, (op, right)| left.then(*op, || bound_of(model, right, read)))
        }
    }
}
