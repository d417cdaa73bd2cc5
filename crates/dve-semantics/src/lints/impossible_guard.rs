//! `impossible-guard`: the ranges of the inputs, or the types of the variables, rule a guard out.

use dve_model::{Expr, Initial, Interval, Model, bound_of};

use super::guards::decided;
use super::{Context, removal, warning};
use crate::{Code, Diagnostic};

/// How many variables a message explains.
const REASONS: usize = 3;

pub(super) fn check(context: &Context) -> Vec<Diagnostic> {
    let Some((model, _)) = context.lowered else { return Vec::new() };
    let ranges = ranges(model);
    let bound = |guard: &Expr| {
        let is_constant = matches!(guard, Expr::Constant(_));
        (!is_constant).then(|| bound_of(model, guard, &mut |variable, _| ranges[variable.0]))
    };
    let impossible = decided(context, bound).into_iter().filter(|it| !it.truth);
    let warnings = impossible.map(|it| {
        let guard = model[it.id].guard.iter();
        let is_false = |part: &Expr| bound(part).is_some_and(|it| it.values == Interval::ZERO);
        let culprit = guard.clone().flat_map(Expr::conjuncts).find(is_false);
        let read = culprit.iter().chain(guard).take(1).flat_map(Expr::variables).take(REASONS);
        let reasons = read.map(|id| format!("`{}` is within {}", model[id].name, ranges[id.0]));
        let reasons = reasons.collect::<Vec<_>>().join(" and ");
        let since = if reasons.is_empty() { "" } else { ", since " };
        let message = format!("this guard is never true{since}{reasons}");
        let fix = removal::of_transition(context, &it.transition);
        warning(Code::ImpossibleGuard, it.location, message, fix)
    });
    warnings.collect()
}

/// An input that nothing stores into keeps its range. What other variables really take is for the
/// search to say, and is too slow to work out on each keystroke.
fn ranges(model: &Model) -> Vec<Interval> {
    let initial = model.variables.iter().map(|variable| match variable.initial {
        Initial::Input(range) => range,
        Initial::Values(_) => variable.ty.range(),
    });
    let mut ranges: Vec<_> = initial.collect();
    for place in model.transition_ids().flat_map(|id| model[id].targets()) {
        ranges[place.variable.0] = model[place.variable].ty.range();
    }
    ranges
}
