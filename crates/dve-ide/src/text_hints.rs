//! The inlay hints that need no search: constants, the ranges of inputs, and omitted source states.

use dve_model::Interval;
use dve_semantics::{DefKind, Location, Value};
use dve_syntax::SyntaxKind;
use dve_syntax::ast::{self, AstNode};

use crate::results::plural;
use crate::text::is_name_character;
use crate::{FileRange, InlayHint, Snapshot, declaration, processes};

fn hint(offset: dve_syntax::TextSize, label: String) -> InlayHint {
    InlayHint { offset, label, tooltip: None }
}

/// A lone name in a condition gets none, since `x < N = 3` would mislead.
pub(crate) fn constants(snapshot: &Snapshot, within: FileRange) -> Vec<InlayHint> {
    let (text, tree) = (snapshot.text(within.file), snapshot.syntax(within.file));
    let location = Location { source: snapshot.source(within.file), range: within.range };
    let found = snapshot.semantics(within.file).constants(location).into_iter().filter(|it| {
        let spelling = text[it.range].trim_matches(['(', ')', ' ']);
        let is_declared = || {
            tree.covering_element(it.range)
                .ancestors()
                .any(|it| matches!(it.kind(), SyntaxKind::Declarator | SyntaxKind::Range))
        };
        spelling != it.value.to_string()
            && (!spelling.chars().all(is_name_character) || is_declared())
    });
    found.map(|it| hint(it.range.end(), format!("= {}", it.value))).collect()
}

/// They show what the text does not: a type's range, a computed one, or one from the settings.
pub(crate) fn inputs(snapshot: &Snapshot, within: FileRange) -> Vec<InlayHint> {
    let (semantics, source) = (snapshot.semantics(within.file), snapshot.source(within.file));
    let inputs = semantics.index().definitions().iter().filter(|it| {
        matches!(it.kind, DefKind::Input { .. })
            && it.location.source == source
            && it.extent.intersect(within.range).is_some()
    });
    let hints = inputs.filter_map(|input| {
        let declarator = ast::Declarator::cast(declaration::node(snapshot, within.file, input)?)?;
        let written =
            declarator.initialiser().map(|it| it.syntax().to_string().replace(['=', ' '], ""));
        let label = match semantics.meanings(input.id).as_slice() {
            [only] if let Value::Constant(value) = only.value => {
                let is_set = semantics
                    .sources()
                    .overrides
                    .inputs
                    .iter()
                    .any(|it| it.split('=').next() == Some(&input.name));
                (is_set && input.owner.is_none()).then(|| format!("set to {value}"))?
            }
            meanings => {
                let ranges = meanings.iter().filter_map(|it| match it.value {
                    Value::Variable { input, .. } => input,
                    _ => None,
                });
                let range = ranges.reduce(Interval::join)?;
                let (spelt, count) =
                    (format!("{}..{}", range.low, range.high), plural(range.count(), "value"));
                if written.as_ref() == Some(&spelt) { count } else { format!("{spelt}, {count}") }
            }
        };
        Some(hint(declarator.syntax().text_range().end(), label))
    });
    hints.collect()
}

pub(crate) fn source_states(snapshot: &Snapshot, within: FileRange) -> Vec<InlayHint> {
    let items = snapshot
        .syntax(within.file)
        .children()
        .filter(|it| it.text_range().intersect(within.range).is_some());
    let mut hints = Vec::new();
    for process in items.filter_map(ast::Process::cast) {
        let omitted = processes::with_sources(&process).filter(|(it, _)| it.source().is_none());
        hints.extend(omitted.map(|(it, source)| hint(it.syntax().text_range().start(), source)));
    }
    hints
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use crate::fixture::{fixture, whole};
    use crate::{HintSettings, inlay_hints};

    fn check(snippet: &str, expected: Expect) {
        let (mut host, at) = fixture(snippet);
        host.set_inputs(&[("SET".into(), "7".into())].into());
        let snapshot = host.snapshot();
        let mut text = snapshot.text(at.file).to_owned();
        for hint in
            inlay_hints(&snapshot, whole(&snapshot, at.file), &HintSettings::default()).iter().rev()
        {
            text.insert_str(hint.offset.into(), &format!("«{}»", hint.label));
        }
        expected.assert_eq(&text);
        let none = HintSettings {
            constants: false,
            inputs: false,
            source_states: false,
            step_values: false,
        };
        assert_eq!(inlay_hints(&snapshot, whole(&snapshot, at.file), &none), []);
    }

    #[test]
    fn constant_expressions() {
        check(
            "const int N = 3, M = -1; expression twice(a) { a * (N - 1) } byte v[N], x = twice(N);",
            expect![
                "const int N = 3, M = -1; expression twice(a) { a * (N - 1)«= 2» } byte v[N«= 3»], x = twice(N)«= 6»;"
            ],
        );
        check(
            "const byte N = 3; byte x;\n//- ltl\n$0#define d x < N || x == N + 1\n#property G {x < 2 * N}",
            expect![[r#"
            #define d x < N || x == N + 1«= 4»
            #property G {x < 2 * N«= 6»}"#]],
        );
    }

    #[test]
    fn a_template_has_a_value_only_where_its_instances_agree() {
        check(
            "process T(key i, n) { byte a = i + 1, b = n + 1; } for (k : 0 .. 2 - 1) { process T(k, 4); }",
            expect![
                "process T(key i, n) { byte a = i + 1, b = n + 1«= 5»; } for (k : 0 .. 2 - 1«= 1») { process T(k, 4); }"
            ],
        );
    }

    #[test]
    fn inputs() {
        check(
            "input byte N = 4, SET = 1, a, b = 0..9, c = 1..N; input int",
            expect![
                "input byte N = 4, SET = 1«set to 7», a«0..255, 256 values», b = 0..9«10 values», c = 1..N«1..4, 4 values»; input int"
            ],
        );
    }

    #[test]
    fn omitted_sources_also_in_broken_text() {
        check(
            "process P { trans -> a {}, a -> b {}, -> c {}, b -> a {}, ->",
            expect!["process P { trans -> a {}, a -> b {}, «a»-> c {}, b -> a {}, «b»->"],
        );
    }
}
