//! `unmatched-send` and `unmatched-receive`: a channel that has only one of its two ends.

use dve_model::Composition;

use super::{Context, warning};
use crate::elaborate::elaborate;
use crate::items::items;
use crate::layout::{Binding, Key};
use crate::outline::outline;
use crate::{Access, Code, DefKind, Definition, Diagnostic, Location, Reference};

pub(super) fn check(context: &Context) -> Vec<Diagnostic> {
    if elaborate(context.db, context.project).layout.model.composition == Composition::Sync {
        return Vec::new();
    }
    let channels = context.index.definitions().iter().filter(|it| it.kind.is_channel());
    channels.filter_map(|channel| report(context, channel)).collect()
}

/// One warning for the channel, at its first use.
fn report(context: &Context, channel: &Definition) -> Option<Diagnostic> {
    let (uses, name) = (context.uses(channel.id), &channel.name);
    let first = uses.iter().find(|it| matches!(it.access, Access::Send | Access::Receive))?;
    let (code, other_end, verb) = match first.access {
        Access::Send => (Code::UnmatchedSend, Access::Receive, "receives from"),
        _ => (Code::UnmatchedReceive, Access::Send, "sends to"),
    };
    let capacity = capacity(context, channel);
    let message = if uses.iter().all(|it| it.access != other_end) {
        let is_filled = code == Code::UnmatchedSend && capacity != Some(0);
        let when = if is_filled { "once the buffer is full" } else { "for ever" };
        format!("nothing {verb} `{name}`, so this waits {when}")
    } else if capacity == Some(0) && is_one_process(context, uses) {
        format!("no other process {verb} `{name}`, and a rendezvous needs two")
    } else {
        return None;
    };
    Some(warning(code, first.location, message, None))
}

fn capacity(context: &Context, channel: &Definition) -> Option<usize> {
    let layout = &elaborate(context.db, context.project).layout;
    let instance = channel.owner.and_then(|it| layout.instances_of(it.item).first().copied());
    match layout.bindings.get(&Key { instance, def: channel.id })? {
        Binding::Channel(id) => Some(layout.model[*id].capacity),
        _ => None,
    }
}

/// Whether all of `uses`, which are in order, are in one process that is no template.
fn is_one_process(context: &Context, uses: &[&Reference]) -> bool {
    let [first, .., last] = uses else { return false };
    let items = items(context.db, context.project);
    let start = |at: Location| (at.source, at.range.start());
    let number =
        items.partition_point(|it| start(it.location(context.db)) <= start(first.location));
    let item = items[number - 1];
    let declared = outline(context.db, item).definitions.first();
    declared.is_some_and(|it| it.kind == DefKind::Process)
        && item.location(context.db).range.contains_range(last.location.range)
}
