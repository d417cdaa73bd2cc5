use expect_test::{Expect, expect};

use super::*;
use crate::fixture::fixture;

const START: &str = "const byte N = 1; byte g; channel c; expression f(x) { x }\n\
    process Worker(key i, n) { byte own; channel wake; state idle, done; init idle; }\n";

/// `@` starts a process. The word that would be replaced comes first.
fn check(snippet: &str, expected: Expect) {
    let snippet = snippet.replace('@', "process P { byte l; state a, b;");
    let (host, at) = fixture(&format!("{START}{snippet}"));
    let snapshot = host.snapshot();
    let found = completions(&snapshot, at);
    let labels: Vec<_> = found.items.iter().map(|it| it.label.as_str()).collect();
    expected.assert_eq(
        format!("«{}» {}", &snapshot.text(at.file)[found.range], labels.join(", ")).trim(),
    );
}

#[test]
fn states() {
    check("@ init $0", expect!["«» a, b"]);
    check("@ trans a -> $0", expect!["«» a, b"]);
    check("@ trans a -> b$0 {}; }", expect!["«b» a, b"]);
    check("@ trans a -> b {}, $0 }", expect!["«» a, b, transition …"]);
    check("@ commit a, $0", expect!["«» a, b"]);
    check("@ trans a -> b { guard Worker(0).$0 }; }", expect!["«» idle, done"]);
}

#[test]
fn clauses() {
    check("@ trans a -> b { $0 }; }", expect!["«» guard, sync, effect"]);
    check("@ trans a -> b { guard g; e$0 }; }", expect!["«e» sync, effect"]);
    check("@ trans a -> b { guard g < $0", expect!["«» l, N, g, f, Worker, P, true, false, not"]);
    check("@ trans a -> b { guard g $0", expect!["«» and, or, imply"]);
    check("@ trans a -> b { guard Worker(0)->$0", expect!["«» i, n, own"]);
    check("@ trans a -> b { sync $0", expect!["«» c, Worker, P"]);
    check("@ trans a -> b { sync Worker(0)->$0", expect!["«» wake"]);
    check("@ trans a -> b { sync c?{l, $0", expect!["«» l, g"]);
    check("@ byte g; trans a -> b { effect $0", expect!["«» l, g"]);
    check(
        "@ trans a -> b { effect g = $0",
        expect!["«» l, N, g, f, Worker, P, true, false, not, input(…)"],
    );
}

#[test]
fn declarations() {
    check(
        "pro$0",
        expect![
            "«pro» byte, int, const, input, channel, expression, process, for, property, system, process …, template …, input …, channel …, property invariance, property response, property precedence, property absence, property recurrence"
        ],
    );
    check(
        "@ $0 }",
        expect![
            "«» byte, int, const, input, channel, state, init, commit, accept, assert, trans, input …"
        ],
    );
    check("const $0", expect!["«» byte, int"]);
    check("for (k : 0..1) { process $0", expect!["«» Worker"]);
    check("system $0", expect!["«» async, sync"]);
}

#[test]
fn nothing_is_offered_for_a_new_name_a_number_or_a_comment() {
    for snippet in
        ["byte $0", "@ state c, $0", "byte x = 1$0", "// g$0", "/* $0 */", "//- ltl\nsome prose $0"]
    {
        let (host, at) = fixture(&format!("{START}{}", snippet.replace('@', "process P {")));
        assert_eq!(completions(&host.snapshot(), at).items, [], "{snippet}");
    }
}

#[test]
fn formulas() {
    check(
        "property ltl p '$0'",
        expect![
            "«» N, g, f, Worker, G, F, X, true, false, invariance, response, precedence, absence, recurrence"
        ],
    );
    check("property ltl p 'GFWo$0'", expect!["«Wo» N, g, f, Worker, G, F, X, true, false"]);
    check("property ltl p 'G g $0'", expect!["«» U, W, R, ->, <->, &&, ||"]);
    check("property ltl p 'GFWorker(0).$0'", expect!["«» idle, done"]);
    check("property ltl p 'G {Worker(0)->$0}'", expect!["«» i, n, own"]);
    check("property ltl p 'g -> $0'", expect!["«» N, g, f, Worker, G, F, X, true, false"]);
    check(
        "property ltl p \"G $0\nsystem async;",
        expect![
            "«» N, g, f, Worker, G, F, X, true, false, invariance, response, precedence, absence, recurrence"
        ],
    );
}

#[test]
fn ltl_files() {
    check(
        "//- ltl\n#pr$0",
        expect![
            "«#pr» #define, #property, #property invariance, #property response, #property precedence, #property absence, #property recurrence"
        ],
    );
    check(
        "//- ltl\n#define d g\n#property G $0",
        expect!["«» d, N, g, f, Worker, G, F, X, true, false"],
    );
    check(
        "//- ltl\n#define d g\n#property $0",
        expect![
            "«» N, g, f, d, Worker, G, F, X, true, false, invariance, response, precedence, absence, recurrence"
        ],
    );
    check("//- ltl\n#define d Worker(0).$0", expect!["«» idle, done"]);
}

#[test]
fn a_call_comes_with_its_parameters() {
    let snippet = |text: &str, label: &str| {
        let (host, at) = fixture(&format!("{START}{text}"));
        completions(&host.snapshot(), at)
            .items
            .into_iter()
            .find(|it| it.label == label)
            .unwrap()
            .snippet
    };
    assert_eq!(snippet("byte y = $0", "f").unwrap(), "f(${1:x})$0");
    assert_eq!(snippet("byte y = $0(1);", "f"), None);
    assert_eq!(snippet("byte y = $0", "Worker").unwrap(), "Worker(${1:i})$0");
    assert_eq!(snippet("process $0", "Worker").unwrap(), "Worker(${1:i}, ${2:n})$0");
}

#[test]
fn every_snippet_for_an_item_makes_a_valid_model() {
    for item in snippets::of(snippets::Group::Item) {
        let text = format!("byte p, q;\n{}\nsystem async;", item.plain_text());
        let compiled = dve_semantics::compile(&dve_semantics::Sources::of_model(&text));
        assert!(compiled.lowered.is_some(), "{text}: {:?}", compiled.diagnostics);
    }
}
