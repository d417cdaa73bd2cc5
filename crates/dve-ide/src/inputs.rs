//! What hover says about inputs, and about the variables that they flow into.

use dve_model::{InputFlow, Interval, Model, Ranges, Source, VariableId};
use dve_semantics::{Definition, Value};
use dve_syntax::SyntaxKind;

use crate::results::plural;
use crate::{FileId, FilePosition, Hover, Snapshot};

/// Paragraphs of Markdown about a definition from the semantics of `file`.
pub(crate) fn notes(snapshot: &Snapshot, file: FileId, definition: &Definition) -> Vec<String> {
    let mut notes = Vec::new();
    let mut variables = Vec::new();
    for meaning in snapshot.semantics(file).meanings(definition.id) {
        let Value::Variable { id, length, input, .. } = meaning.value else { continue };
        variables.push(id);
        if let Some(range) = input {
            let subject = if length.is_some() { "each cell starts" } else { "it starts" };
            let note = format!("An **undefined** input: {subject} as {}.", any_of(range));
            notes.push((meaning.instance, note));
        }
    }
    let is_same_in_all = notes.iter().all(|(_, note)| *note == notes[0].1);
    let mut notes: Vec<String> = match is_same_in_all {
        true => notes.pop().map(|(_, note)| note).into_iter().collect(),
        false => (notes.into_iter())
            .map(|(instance, note)| format!("`{}`: {note}", instance.unwrap_or_default()))
            .collect(),
    };
    if let Some(lowered) = snapshot.lowered(file) {
        notes.extend(flow_notes(&lowered.job.model, &variables));
    }
    notes
}

/// `variables` are those of one declaration: one for each instance of a template.
fn flow_notes(model: &Model, variables: &[VariableId]) -> Vec<String> {
    let effects = model.transition_ids().flat_map(|id| &model[id].effects);
    let fresh = effects.filter_map(|effect| match effect.source {
        Source::Input(range) if variables.contains(&effect.target.variable) => Some(range),
        _ => None,
    });
    let mut notes: Vec<String> = (distinct(fresh).into_iter())
        .map(|range| format!("Gets an **undefined** value in mid-run: {}.", any_of(range)))
        .collect();
    if variables.is_empty() {
        return notes;
    }
    let flow = InputFlow::of(model);
    let inputs = variables.iter().flat_map(|&id| flow.inputs_of(id));
    let inputs = distinct(inputs.filter(|input| !variables.contains(input)));
    if !inputs.is_empty() {
        let ranges = Ranges::of(model);
        let bound = variables.iter().map(|&id| ranges.variable(id)).reduce(Interval::join);
        let names: Vec<_> = inputs.iter().map(|&id| format!("`{}`", model[id].name)).collect();
        let noun = if names.len() == 1 { "input" } else { "inputs" };
        notes.extend(bound.map(|bound| {
            format!("Depends on the {noun} {}, and stays within `{bound}`.", names.join(", "))
        }));
    }
    notes
}

/// The hover of an `input(0..9)`.
pub(crate) fn mid_run_hover(snapshot: &Snapshot, at: FilePosition) -> Option<Hover> {
    let token = snapshot.syntax(at.file).token_at_offset(at.offset).right_biased()?;
    let input = token.parent_ancestors().find(|node| node.kind() == SyntaxKind::InputExpr)?;
    let transition = input.ancestors().find(|node| node.kind() == SyntaxKind::Transition)?;
    let mut inputs = transition.descendants().filter(|node| node.kind() == SyntaxKind::InputExpr);
    let nth = inputs.position(|node| node == input)?;

    let lowered = snapshot.lowered(at.file)?;
    let model = &lowered.job.model;
    let here =
        model.transition_ids().filter(|&id| lowered.source_map[id].range.contains(at.offset));
    let ranges = distinct(here.filter_map(|id| model[id].input_ranges().nth(nth)));
    let choices: Vec<_> = ranges.into_iter().map(any_of).collect();
    let markdown = format!("An **undefined** value, fresh each time: {}.", choices.join("; or "));
    (!choices.is_empty()).then_some(Hover { range: input.text_range(), markdown })
}

fn any_of(range: Interval) -> String {
    format!("any of `{}..{}`, which is {}", range.low, range.high, plural(range.count(), "value"))
}

fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut distinct = Vec::new();
    for item in items {
        if !distinct.contains(&item) {
            distinct.push(item);
        }
    }
    distinct
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use crate::fixture::fixture;

    const REST: &str = "process Idle { state s; init s; } system async;";

    /// Only the paragraphs that this file writes.
    fn check(snippet: &str, expected: Expect) {
        let (host, at) = fixture(&format!("{snippet}\n{REST}"));
        let hover = crate::hover(&host.snapshot(), at).map(|it| it.markdown).unwrap_or_default();
        let ours = hover.lines().filter(|it| it.contains("undefined") || it.contains("Depends"));
        expected.assert_eq(&ours.collect::<Vec<_>>().join("\n"));
    }

    #[test]
    fn an_input_gives_its_range_and_size() {
        check(
            "const int N = 9; input int $0a = -N..N;",
            expect!["An **undefined** input: it starts as any of `-9..9`, which is 19 values."],
        );
        check(
            "input byte v$0[2];",
            expect![
                "An **undefined** input: each cell starts as any of `0..255`, which is 256 values."
            ],
        );
        check(
            "input byte $0a = 3..3; process Broken {",
            expect!["An **undefined** input: it starts as any of `3..3`, which is 1 value."],
        );
    }

    #[test]
    fn each_instance_may_have_its_own_range() {
        let template = "process T(key i) { input byte $0a = 0..i; state s; init s; }";
        check(
            &format!("{template} process T(1); process T(2);"),
            expect![[r#"
            `T(1)`: An **undefined** input: it starts as any of `0..1`, which is 2 values.
            `T(2)`: An **undefined** input: it starts as any of `0..2`, which is 3 values."#]],
        );
    }

    #[test]
    fn inputs_are_followed_through_messages() {
        check(
            "input byte a = 0..9, b = 1..2; channel c; int x;
             process P { state s, t; init s; trans s -> t { sync c!a * b; }; }
             process Q { state s, t; init s; trans s -> t { sync c?$0x; }; }",
            expect!["Depends on the inputs `a`, `b`, and stays within `0..18`."],
        );
        check("input byte a = 0..9; byte $0x = 4;", expect![""]);
    }

    #[test]
    fn a_mid_run_input_shows_on_itself_and_on_its_target() {
        let process = "process P { state s; init s; trans s -> s { effect x = input(1..2), y =";
        check(
            &format!("byte x, y; {process} in$0put(5..7); }}; }}"),
            expect!["An **undefined** value, fresh each time: any of `5..7`, which is 3 values."],
        );
        check(
            &format!("byte $0x, y; {process} 0; }}; }}"),
            expect!["Gets an **undefined** value in mid-run: any of `1..2`, which is 2 values."],
        );
    }
}
