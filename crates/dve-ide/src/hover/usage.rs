//! What the text says about a name: its value, who uses it, and a state's ways in and out.

use std::collections::HashSet;

use dve_semantics::{Access, DefKind, Definition, Index, Meaning, Reference, Source, Value};
use dve_syntax::SyntaxKind;
use dve_syntax::ast::{self, AstNode};

use crate::results::plural;
use crate::{FileId, Snapshot, declaration, processes};

/// How many names a list spells out.
const LISTED: usize = 8;

/// Paragraphs of Markdown.
pub(super) fn notes(snapshot: &Snapshot, file: FileId, definition: &Definition) -> Vec<String> {
    let semantics = snapshot.semantics(file);
    let users = |verb: &str, access: Access| {
        let uses = semantics.index().references_to(definition.id).filter(|it| it.access == access);
        let users = list(users(semantics.index(), uses));
        format!("{verb} by {}.", users.as_deref().unwrap_or("nothing"))
    };
    let meanings = semantics.meanings(definition.id);
    let usage = match definition.kind {
        DefKind::State => return state_notes(snapshot, file, definition).unwrap_or_default(),
        DefKind::Property | DefKind::LoopVariable | DefKind::Parameter { .. } => None,
        kind if kind.is_process() => Some(process_note(snapshot, file, definition)),
        kind if kind.is_channel() => Some(format!(
            "{} {}",
            users("Sent to", Access::Send),
            users("Received from", Access::Receive)
        )),
        kind if kind.is_variable() => {
            Some(format!("{} {}", users("Read", Access::Read), users("Written", Access::Write)))
        }
        _ => Some(users("Used", Access::Read)),
    };
    value_note(&meanings).into_iter().chain(usage).collect()
}

fn value_note(meanings: &[Meaning]) -> Option<String> {
    let values = meanings.iter().filter_map(|it| match &it.value {
        Value::Constant(value) => Some(format!("`{value}`")),
        _ => None,
    });
    match meanings.first()?.value {
        Value::Channel { capacity: 0, .. } => {
            Some("A rendezvous: a send and a receive happen as one step.".into())
        }
        Value::Channel { capacity, .. } => {
            Some(format!("A buffer for {}.", plural(capacity as u64, "message")))
        }
        _ if meanings.iter().all(|it| it.value == meanings[0].value) => {
            Some(format!("Its value is {}.", list(values)?))
        }
        _ => Some(format!("Its values in the instances are {}.", list(values)?)),
    }
}

/// The item that each use stands in.
fn users<'a>(
    index: &'a Index,
    uses: impl Iterator<Item = &'a Reference>,
) -> impl Iterator<Item = String> {
    let items: Vec<_> = index.definitions().iter().filter(|it| it.scope.is_none()).collect();
    uses.map(move |reference| {
        let (source, start) = (reference.location.source, reference.location.range.start());
        let before = &items[..items.partition_point(|it| {
            (it.location.source, it.location.range.start()) <= (source, start)
        })];
        match before.last().filter(|it| it.location.source == source && it.extent.contains(start)) {
            Some(item) => format!("`{}`", item.name),
            None if source == Source::Ltl => "a `#property`".into(),
            None => "an instance".into(),
        }
    })
}

fn process_note(snapshot: &Snapshot, file: FileId, process: &Definition) -> String {
    let states =
        snapshot.semantics(file).index().members(process.id).filter(|it| it.kind == DefKind::State);
    let node = declaration::node(snapshot, file, process).and_then(ast::Process::cast);
    let transitions = node.map_or(0, |it| it.transitions().count());
    let mut note = format!(
        "{} and {}.",
        plural(states.count() as u64, "state"),
        plural(transitions as u64, "transition")
    );
    if let Some(lowered) = snapshot.lowered(file).filter(|_| process.kind != DefKind::Process) {
        let model = &lowered.job.model;
        let instances =
            model.process_ids().filter(|&id| lowered.source_map[id] == process.location);
        note.extend(
            list(instances.map(|id| format!("`{}`", model[id].name)))
                .map(|it| format!(" Instances: {it}.")),
        );
    }
    note
}

fn state_notes(snapshot: &Snapshot, file: FileId, state: &Definition) -> Option<Vec<String>> {
    let process =
        declaration::node(snapshot, file, state)?.ancestors().find_map(ast::Process::cast)?;
    let (mut ways_in, mut ways_out) = (Vec::new(), Vec::new());
    for (transition, source) in processes::with_sources(&process) {
        let Some(target) = transition.target().and_then(|it| Some(it.state()?.text())) else {
            continue;
        };
        ways_in.extend((target == state.name).then(|| format!("`{source}`")));
        ways_out.extend((source == state.name).then(|| format!("`{target}`")));
    }
    let roles = [
        (SyntaxKind::InitDecl, "The initial state."),
        (SyntaxKind::CommitDecl, "Committed."),
        (SyntaxKind::AcceptDecl, "Accepting."),
    ];
    let roles =
        roles.into_iter().filter(|&(kind, _)| processes::lists(&process, kind, &state.name));
    let mut sentences: Vec<String> = roles.map(|(_, role)| role.into()).collect();
    sentences.push(
        list(ways_in.into_iter()).map_or("No way in.".into(), |it| format!("Entered from {it}.")),
    );
    sentences.push(
        list(ways_out.into_iter()).map_or("No way out.".into(), |it| format!("Left for {it}.")),
    );
    Some(vec![sentences.join(" ")])
}

/// Each once, and not too many.
fn list(items: impl Iterator<Item = String>) -> Option<String> {
    let mut seen = HashSet::new();
    let mut items: Vec<_> = items.filter(|it| seen.insert(it.clone())).collect();
    let last = match items.len() {
        0 | 1 => return items.pop(),
        count if count > LISTED => format!("{} more", items.split_off(LISTED - 1).len()),
        _ => items.pop()?,
    };
    Some(format!("{} and {last}", items.join(", ")))
}
