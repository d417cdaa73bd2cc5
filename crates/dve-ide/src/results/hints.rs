//! The values at the current step, beside their declarations and the step's transition.

use std::collections::BTreeMap;

use dve_model::{Binding, ChannelId, Value};
use dve_syntax::{SyntaxKind, TextRange};

use super::values::state_at;
use super::words;
use crate::{FileId, InlayHint, Snapshot};

/// None once the results are out of date: a bare value has no room to say so.
pub(crate) fn step_hints(snapshot: &Snapshot, file: FileId) -> Vec<InlayHint> {
    let is_model = snapshot.model_of(file) == Some(file);
    let results = snapshot.results(file).filter(|results| is_model && !results.out_of_date);
    let (Some(results), Some(lowered)) = (results, snapshot.lowered(file)) else {
        return Vec::new();
    };
    let Some((cursor, found)) = results.selected() else { return Vec::new() };
    let (interpreter, map) = (results.interpreter(), &lowered.source_map);

    // In the order of `Interpreter::bindings`.
    let channels = results.model().channels.iter().enumerate();
    let buffers = channels.filter(|(_, it)| it.capacity > 0).map(|(id, _)| &map[ChannelId(id)]);
    let names = map.variables.iter().chain(buffers).chain(map.processes.iter().map(|it| &it.name));
    let mut declared: BTreeMap<_, Vec<Binding>> = BTreeMap::new();
    for (name, binding) in names.zip(interpreter.bindings(state_at(&found.trace, cursor.step))) {
        declared.entry((name.range.start(), name.range.end())).or_default().push(binding);
    }

    let tree = snapshot.syntax(file);
    let hints = declared.into_iter().map(|((start, end), instances)| {
        // A hint stands after an array's size and an initialiser, or after a template's parameters.
        let declaration =
            tree.covering_element(TextRange::new(start, end)).ancestors().find_map(|node| {
                let parameters =
                    node.next_sibling().filter(|it| it.kind() == SyntaxKind::ParamList);
                parameters.or((node.kind() == SyntaxKind::Declarator).then_some(node))
            });
        let word = if matches!(instances[0].value, Value::State(_)) { "in" } else { "now" };
        let values: Vec<_> = instances.iter().map(|it| it.value.to_string()).collect();
        InlayHint {
            offset: declaration.map_or(end, |node| node.text_range().end()),
            label: words::shortened(format!("{word} {}", values.join(" | "))),
            tooltip: Some(format!("At step {}: {}", cursor.step, words::list(&instances))),
        }
    });
    let mut hints: Vec<_> = hints.collect();
    if cursor.step > 0 {
        let effect = words::effect(&interpreter, &found.trace, cursor.step);
        let effect = effect.map(|effect| format!(": {effect}")).unwrap_or_default();
        hints.push(InlayHint {
            offset: results.step_place(cursor, 0).range.end(),
            label: format!("◀ step {}{effect}", cursor.step),
            tooltip: results.describe_step(cursor),
        });
    }
    hints
}
