//! `constant-guard`: a guard has the same value in every state.

use dve_model::{Bound, Expr, Interval};
use dve_syntax::SyntaxKind;
use dve_syntax::ast::AstNode;

use super::guards::{Decided, decided};
use super::{Context, removal, warning};
use crate::{Code, DefKind, Diagnostic, Location};

pub(super) fn check(context: &Context) -> Vec<Diagnostic> {
    let constant = |guard: &Expr| match guard {
        Expr::Constant(value) => Some(Bound { values: Interval::single(*value), may_fail: false }),
        _ => None,
    };
    let guards = decided(context, constant).into_iter();
    guards.filter(|it| !is_switch(context, it)).map(|it| report(context, &it)).collect()
}

/// A guard on a constant input is a switch that `-D` can flip.
fn is_switch(context: &Context, decided: &Decided) -> bool {
    let names = decided.guard.syntax().descendants().filter(|it| it.kind() == SyntaxKind::NameRef);
    let places = names.map(|name| Location { range: name.text_range(), ..decided.location });
    let mut named = places.filter_map(|at| context.index.reference_at(at));
    named.any(|it| matches!(context.index.definition(it.target).kind, DefKind::Input { .. }))
}

fn report(context: &Context, decided: &Decided) -> Diagnostic {
    let (message, fix) = match decided.truth {
        true => ("this guard is always true", Some(removal::of_guard(context, &decided.guard))),
        false => (
            "this guard is always false, so the transition never fires",
            removal::of_transition(context, &decided.transition),
        ),
    };
    warning(Code::ConstantGuard, decided.location, message.into(), fix)
}
