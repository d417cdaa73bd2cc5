use expect_test::{Expect, expect};

use crate::fixture::fixture;

const MODEL: &str = "const byte N = 1 + 1;\n// Whose turn it is.\n// dve: fair\nbyte other, turn = 1;\n\
    channel {byte} queue[N]; // Jobs.\n\
    process P { state idle, busy; init idle; commit busy; trans\n\
    idle -> busy { guard turn; sync queue!1; }, -> idle {}, busy -> idle { effect turn = 0; }; }\n\
    process T(key i) { state s; init s; trans s -> s { sync queue?turn; }; } process T(0); process T(1);\n\
    property ltl served 'G (P.idle -> F turn)'\nsystem async;\n";

fn check(snippet: &str, expected: Expect) {
    let (host, at) = fixture(snippet);
    let markdown = super::hover(&host.snapshot(), at).map(|it| it.markdown).unwrap_or_default();
    expected
        .assert_eq(&markdown.replace("```dve\n", "").replace("\n```", "").replace("\n\n", " ¶ "));
}

fn check_at(word: &str, expected: Expect) {
    check(&MODEL.replacen(word, &format!("$0{word}"), 1), expected);
}

#[test]
fn names() {
    check_at(
        "turn = 0",
        expect![
            "byte turn = 1 ¶ Whose turn it is. ¶ Read by `P` and `served`. Written by `P` and `T`."
        ],
    );
    check_at("N]", expect!["const byte N = 1 + 1 ¶ Its value is `2`. ¶ Used by `queue`."]);
    check_at(
        "queue!",
        expect![
            "channel {byte} queue[N] ¶ Jobs. ¶ A buffer for 2 messages. ¶ Sent to by `P`. Received from by `T`."
        ],
    );
    check_at(
        "idle ->",
        expect![
            "state P.idle ¶ The initial state. Entered from `idle` and `busy`. Left for `busy` and `idle`."
        ],
    );
    check_at("busy {", expect!["state P.busy ¶ Committed. Entered from `idle`. Left for `idle`."]);
    check_at(
        "T(0)",
        expect!["process T(key i) ¶ 1 state and 1 transition. Instances: `T(0)` and `T(1)`."],
    );
    check_at("i) {", expect!["key i ¶ Its values in the instances are `0` and `1`."]);
    check_at(
        "served",
        expect![
            "property ltl served 'G (P.idle -> F turn)' ¶ In every run: whenever `P.idle`, eventually `turn`."
        ],
    );
}

#[test]
fn keywords_and_operators() {
    check_at(
        "commit",
        expect![
            "`commit`: States that are left without interruption. While any process is in one, only such processes move."
        ],
    );
    check_at(
        "F turn",
        expect!["Eventually: now or in some later state. ¶ Here: eventually `turn`."],
    );
    check(
        "byte x; property ltl p 'x$0U(x)'",
        expect![
            "Until: the right side comes true, and the left is true before that. ¶ Here: `x` until `x`, which must come."
        ],
    );
    check("byte input; byte x = $0 1; // guard", expect![]);
}

#[test]
fn formulas_in_plain_words() {
    let mut shown = String::new();
    for formula in [
        "GF a",
        "FG !a",
        "G !(a && b)",
        "a U b W X a",
        "G a || b R {a + 1}",
        "a -> b <-> a ^ b",
        "G (a &&",
    ] {
        let (host, at) = fixture(&format!("byte a, b;\n//- ltl\n$0#property {formula}"));
        let markdown = super::hover(&host.snapshot(), at).unwrap().markdown;
        shown += &format!("{formula}  =  {}\n", markdown.split("\n\n").nth(1).unwrap_or("nothing"));
    }
    expect![[r#"
        GF a  =  In every run: again and again `a`.
        FG !a  =  In every run: from some point on, always not `a`.
        G !(a && b)  =  In every run: never (`a` and `b`).
        a U b W X a  =  In every run: `a` until (`b` until (in the next state `a`), which need not come), which must come.
        G a || b R {a + 1}  =  In every run: (always `a`) or (`a + 1` up to and including the first `b`, which need not come).
        a -> b <-> a ^ b  =  In every run: if `a`, then (`b` exactly if (either `a` or `b`, but not both)).
        G (a &&  =  nothing
    "#]].assert_eq(&shown);
}

#[test]
fn the_ltl_file_and_broken_text() {
    check(
        "byte x;\n//- ltl\n// Too many.\n#define big x > 1\n#property G $0big",
        expect!["#define big x > 1 ¶ Too many. ¶ Used by a `#property`."],
    );
    check(
        "byte x; process P { state a; trans a -> { effect $0x =",
        expect!["byte x ¶ Read by nothing. Written by `P`."],
    );
    check(
        "process P { state $0a, b; trans a -> b {}, ->",
        expect!["state P.a ¶ No way in. Left for `b`."],
    );
}
