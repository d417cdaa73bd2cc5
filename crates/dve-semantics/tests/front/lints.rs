use dve_semantics::{Code, Sources, compile, lint};
use expect_test::{Expect, expect};

/// `@` starts a process with one state. An `.ltl` file follows `//- ltl`.
fn sources(snippet: &str) -> Sources {
    let text = snippet.replace('@', "process P { state a; init a;");
    let (model, ltl) =
        text.split_once("//- ltl\n").map_or((&*text, None), |(m, l)| (m, Some(l.into())));
    let end = if model.contains("system") { "" } else { "\nsystem async;" };
    Sources { model: format!("{model}{end}"), ltl, ..Sources::default() }
}

/// Shows each diagnostic, and the lines that its fix changes. No fix of a lint may cause an error.
#[track_caller]
fn check(snippet: &str, expected: Expect) {
    let sources = sources(snippet);
    let was_valid = compile(&sources).lowered.is_some();
    let mut shown = String::new();
    for it in lint(&sources).diagnostics {
        let text = sources.text(it.location.source);
        shown += &format!("{} «{}» {}\n", it.code, &text[it.location.range], it.message);
        for fix in it.fixes.iter().filter(|_| it.code.is_lint()) {
            let fixed = fix.apply(text);
            let changed = fixed.lines().filter(|line| !text.lines().any(|old| old == *line));
            shown +=
                format!("  {}: {}", fix.title, changed.collect::<Vec<_>>().join(" ⏎ ")).trim_end();
            shown += "\n";
            let mut after = sources.clone();
            if text == sources.model {
                after.model = fixed
            } else {
                after.ltl = Some(fixed)
            }
            assert_eq!(compile(&after).lowered.is_some(), was_valid, "{after:?}");
        }
    }
    expected.assert_eq(&shown);
}

#[test]
fn unused_names() {
    check(
        "byte x, written, y;\nchannel c;\nconst byte K = 1;\nexpression e(p) { 1 }\ninput byte seen, i;\n\
         process T(key k) { state s; init s; }\n@ trans a -> a { effect written = 1; }; }\n\
         //- ltl\n#define used seen\n#define spare 1\n#property G used\n",
        expect![[r#"
            unused-variable «x» `x` is a variable that is never used
              Remove `x`: byte written, y;
            unused-variable «y» `y` is a variable that is never used
              Remove `y`: byte x, written;
            unused-channel «c» `c` is a channel that is never used
              Remove `c`:
            unused-definition «K» `K` is a constant that is never used
              Remove `K`:
            unused-definition «e» `e` is a named expression that is never used
              Remove `e`:
            unused-variable «i» `i` is an input that is never used
              Remove `i`: input byte seen;
            unused-definition «T» `T` is a template that is never used
              Remove `T`:
            unused-definition «spare» `spare` is a `#define` that is never used
              Remove `spare`:
        "#]],
    );
}

#[test]
fn states_that_nothing_leads_to() {
    check(
        "@\nstate b, lost, island, c;\ntrans a -> b {}, b -> c {}, island -> island {}; }",
        expect![[r#"
        unreachable-state «lost» nothing leads to `lost` from the initial state of `P`
          Remove `lost`: state b, island, c;
        unreachable-state «island» nothing leads to `island` from the initial state of `P`
    "#]],
    );
}

#[test]
fn channels_with_one_end() {
    check(
        "channel out, in, own, fine; channel {byte} queue[1], loop[1];
         @ trans a -> a { sync out!; }, -> a { sync out!; }, -> a { sync in?; }, -> a { sync queue!1; },
           -> a { sync own!; }, -> a { sync own?; }, -> a { sync loop!1; }, -> a { sync loop?x; }; byte x; }
         process T(key i) { state s; init s; trans s -> s { sync fine!; }, -> s { sync fine?; }; }
         process T(0); process T(1);",
        expect![[r#"
            unmatched-send «out» nothing receives from `out`, so this waits for ever
            unmatched-receive «in» nothing sends to `in`, so this waits for ever
            unmatched-send «queue» nothing receives from `queue`, so this waits once the buffer is full
            unmatched-send «own» no other process receives from `own`, and a rendezvous needs two
        "#]],
    );
}

#[test]
fn constant_guards() {
    check(
        "const byte N = 2; input byte FAST = 1;\n@ trans\n  a -> a { guard N > 2; },\n  -> a { guard N == 2; },\n  \
         -> a { guard FAST; };\n}\n\
         process T(key i) { state s; init s; trans s -> s { guard i == 0; }; } process T(0); process T(1);\n\
         process Q { state s; init s; trans s -> s { guard false; }; }",
        expect![[r#"
            constant-guard «N > 2» this guard is always false, so the transition never fires
              Remove the transition:   a -> a { guard N == 2; },
            constant-guard «N == 2» this guard is always true
              Remove the guard:   -> a { },
            constant-guard «false» this guard is always false, so the transition never fires
              Remove the transition: process Q { state s; init s; }
        "#]],
    );
}

#[test]
fn guards_that_ranges_rule_out() {
    check(
        "input byte n = 0..9, m = 0..9; byte b;\n@ trans\n  a -> a { guard m > 9; effect m = 10; },\n  \
         -> a { guard b < 0; },\n  -> a { guard n <= 9; },\n  -> a { guard 1 / n > 1; },\n  -> a { guard n > 9; };\n}",
        expect![[r#"
            impossible-guard «b < 0» this guard is never true, since `b` is within 0..255
              Remove the transition:
            impossible-guard «n > 9» this guard is never true, since `n` is within 0..9
              Remove the transition:   -> a { guard 1 / n > 1; };
        "#]],
    );
}

#[test]
fn broken_text_causes_no_false_alarm() {
    check(
        "byte spare, x; channel c; @ state b; trans a -> a { guard + x; sync c!; ",
        expect![[r#"
        unused-variable «spare» `spare` is a variable that is never used
          Remove `spare`: byte x; channel c; process P { state a; init a; state b; trans a -> a { guard + x; sync c!;
        syntax «+» expected an expression, found `+`
        syntax «;» expected `}`, found the keyword `system`
    "#]],
    );
    check(
        "byte count; @ state wait; trans a -> wiat { guard cuont; }; }",
        expect![[r#"
        unknown-state «wiat» no state `wiat` in `P`; did you mean `wait`?
        unknown-name «cuont» `cuont` is not declared; did you mean `count`?
    "#]],
    );
    check(
        "byte x, y; @ } property ltl p 'G (x x y)'",
        expect![[r#"
        syntax «x» expected `)`, found `x`
    "#]],
    );
}

#[test]
fn comments_turn_warnings_off() {
    check(
        "byte a; // dve: allow=unused-variable\nbyte b;\n// dve: allow=unused-variable,hides-global\n\
         @\n  byte b;\n}\nbyte c; // dve: allow=unused-chanel allow=syntax\n\
         // dve: allow-file=unused-definition,no-property\n//- ltl\n#define spare 1\n",
        expect![[r#"
            unused-variable «b» `b` is a variable that is never used
              Remove `b`:
            unused-variable «c» `c` is a variable that is never used
              Remove `c`: // dve: allow=unused-chanel allow=syntax
            unknown-option «allow=unused-chanel» `allow` takes the code of a warning, as in `allow=unused-channel`
            unknown-option «allow=syntax» `allow` takes the code of a warning, as in `allow=unused-variable`
        "#]],
    );
}

#[test]
fn every_lint_has_an_example_in_the_manual_that_shows_it() {
    let manual = include_str!("../../../../docs/diagnostics.md");
    for code in Code::ALL.iter().filter(|code| code.is_lint()) {
        let (_, entry) = manual.split_once(&format!("### `{code}`")).unwrap();
        let example = entry.split("```").nth(1).unwrap().strip_prefix("dve\n").unwrap();
        let found = lint(&Sources::of_model(example)).diagnostics;
        assert_eq!(Vec::from_iter(found.iter().map(|it| it.code)), [*code]);
    }
}

#[test]
fn a_crowd_of_one_code_is_thinned_out() {
    let shown = |count: usize| -> Vec<String> {
        let variables: String = (0..count).map(|at| format!("byte v{at};")).collect();
        let found = lint(&sources(&format!("{variables} channel c; @ }}"))).diagnostics;
        assert_eq!(found.len(), count + 1);
        found.into_iter().filter(|it| !it.is_surplus).map(|it| it.message).collect()
    };
    assert_eq!(shown(10).len(), 11);
    assert_eq!(shown(11).len(), 4);
    assert!(shown(11)[2].contains("and 8 more"));
}
