//! Decides a condition by halving the ranges of its slots until interval arithmetic settles it.
//!
//! The bits of a product have huge diagrams, yet `a * b == 3127` is settled everywhere but along one curve.

use biodivine_lib_bdd::{Bdd, BddPointer, BddVariable};
use dve_model::{Expr, Interpreter, Interval, VariableId, bound_of};

use super::encoding::{Encoding, Lane};
use super::logic::{Builder, Logic};

const TICKS_PER_BOX: u64 = 8;
/// Each bit is one level of recursion.
const MAX_LEVELS: usize = 96;

struct Bisection<'a> {
    logic: &'a Logic<'a>,
    interpreter: &'a Interpreter<'a>,
    condition: Expr,
    /// For each slot, its values in the current box.
    spans: Vec<Interval>,
    builders: [Builder; 2],
}

/// Where `condition` is true, and where it fails. `None` if it reads too many bits.
pub(super) fn bisect(
    logic: &Logic,
    encoding: &Encoding,
    interpreter: &Interpreter,
    (condition, slots): (&Expr, &[usize]),
    control: &[i32],
) -> Option<[Bdd; 2]> {
    let levels =
        Some(encoding.levels(slots.iter().copied())).filter(|it| it.len() <= MAX_LEVELS)?;
    let mut spans: Vec<_> = control.iter().copied().map(Interval::single).collect();
    encoding.lanes.iter().for_each(|(&slot, lane)| spans[slot] = lane.span());
    let mut condition = condition.clone();
    pin_states(&mut condition, interpreter, control);
    let builders = [Builder::new(logic), Builder::new(logic)];
    let mut bisection = Bisection { logic, interpreter, condition, spans, builders };
    let [is_true, fails] = bisection.split(&levels);
    let [truths, faults] = bisection.builders;
    Some([truths.finish(logic, is_true), faults.finish(logic, fails)])
}

fn pin_states(expr: &mut Expr, interpreter: &Interpreter, control: &[i32]) {
    let pin = |inner: &mut Expr| pin_states(inner, interpreter, control);
    match expr {
        Expr::Constant(_) => {}
        Expr::InState(..) => *expr = Expr::Constant(interpreter.satisfies(expr, control).into()),
        Expr::Read(place) => place.index.iter_mut().for_each(|index| pin(index)),
        Expr::Lookup(_, inner) | Expr::Unary(_, inner) => pin(inner),
        Expr::Chain(first, rest) => {
            pin(first);
            rest.iter_mut().for_each(|(_, operand)| pin(operand));
        }
    }
}

impl Bisection<'_> {
    fn split(&mut self, levels: &[(BddVariable, usize, usize)]) -> [BddPointer; 2] {
        let mut cells = |variable: VariableId, indices: Interval| {
            let spans = &self.spans[self.interpreter.layout().variable(variable)];
            let spans = spans[indices.low as usize..=indices.high as usize].iter().copied();
            spans.reduce(Interval::join).unwrap_or(Interval::ZERO)
        };
        let bound = bound_of(self.interpreter.model(), &self.condition, &mut cells);
        let settled = bound.values.truth().as_single().filter(|_| !bound.may_fail);
        if !self.logic.tick(TICKS_PER_BOX) || settled.is_some() {
            return [settled == Some(1), false].map(BddPointer::from_bool);
        }
        let Some((&(variable, slot, _), below)) = levels.split_first() else {
            let state: Vec<_> = self.spans.iter().map(|span| span.low).collect();
            let value = self.interpreter.evaluate(&self.condition, &state);
            return [value.is_ok_and(|it| it != 0), value.is_err()].map(BddPointer::from_bool);
        };
        let whole = self.spans[slot];
        let [low, high] = Lane::halves(whole).map(|half| {
            self.spans[slot] = half;
            self.split(below)
        });
        self.spans[slot] = whole;
        [0, 1].map(|at| self.builders[at].branch(variable, low[at], high[at]))
    }
}
