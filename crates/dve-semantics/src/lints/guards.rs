//! What the lints about guards share.

use dve_model::{Bound, Expr, TransitionId};
use dve_syntax::ast::{self, AstNode};
use rustc_hash::FxHashMap;

use super::Context;
use crate::Location;

/// A guard of the text whose truth is known.
pub(super) struct Decided {
    pub(super) transition: ast::Transition,
    pub(super) guard: ast::Guard,
    pub(super) location: Location,
    pub(super) truth: bool,
    /// The transition in the first instance.
    pub(super) id: TransitionId,
}

/// The guards that `bound` decides. In a template, it must decide alike for every instance.
pub(super) fn decided(context: &Context, bound: impl Fn(&Expr) -> Option<Bound>) -> Vec<Decided> {
    let Some((model, map)) = context.lowered else { return Vec::new() };
    let truth = |id: TransitionId| {
        let bound = bound(model[id].guard.as_ref()?).filter(|bound| !bound.may_fail)?;
        Some(bound.values.truth().as_single()? == 1)
    };
    let mut by_place: FxHashMap<Location, (TransitionId, Option<bool>)> = FxHashMap::default();
    for id in model.transition_ids().filter(|&id| model[id].guard.is_some()) {
        let truth = truth(id);
        let (_, agreed) = by_place.entry(map[id]).or_insert((id, truth));
        agreed.take_if(|agreed| Some(*agreed) != truth);
    }
    let decided = by_place.into_iter().filter_map(|(at, (id, truth))| {
        let truth = truth?;
        let transition = context.around(at).find_map(ast::Transition::cast)?;
        let guard = transition.guard()?;
        let conditions = guard.conditions().map(|it| it.syntax().text_range());
        let location = Location { range: conditions.reduce(|all, it| all.cover(it))?, ..at };
        Some(Decided { transition, guard, location, truth, id })
    });
    decided.collect()
}
