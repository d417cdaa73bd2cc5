//! `unreachable-state`: no chain of transitions leads to a state from the initial one.

use super::{Context, removal, warning};
use crate::hir::{Body, Header, Process};
use crate::items::items;
use crate::resolve::resolve;
use crate::{Code, DefKind, Diagnostic};

pub(super) fn check(context: &Context) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for &item in items(context.db, context.project) {
        let resolved = resolve(context.db, item);
        let (Header::Process(header), Body::Process(body)) = (&resolved.header, &resolved.body)
        else {
            continue;
        };
        let Some(reached) = header.initial.and_then(|initial| reached(body, initial)) else {
            continue;
        };
        let states = context.index.members(header.def).filter(|it| it.kind == DefKind::State);
        for (state, _) in states.zip(reached).filter(|(_, reached)| !reached) {
            let (name, location) = (&state.name, state.location);
            let fix = removal::of_definition(context, state)
                .filter(|_| context.uses(state.id).is_empty());
            let message =
                format!("nothing leads to `{name}` from the initial state of `{}`", header.name);
            found.push(warning(Code::UnreachableState, location, message, fix));
        }
    }
    found
}

/// Unknown if a transition names a state that there is not.
fn reached(process: &Process, initial: usize) -> Option<Vec<bool>> {
    let mut targets = vec![Vec::new(); process.states.len()];
    for transition in &process.transitions {
        targets[transition.from?].push(transition.to?);
    }
    let mut reached = vec![false; targets.len()];
    let mut open = vec![initial];
    while let Some(state) = open.pop() {
        reached[state] = true;
        open.append(&mut targets[state]);
    }
    Some(reached)
}
