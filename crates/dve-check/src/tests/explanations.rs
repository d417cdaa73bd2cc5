//! What is said about a verdict, and the shape of its trace.

use dve_model::{DataMode, Ending, Event, Interpreter, Verdict};
use expect_test::{Expect, expect};

use super::{counterexample, events, job, outcome, outcomes_in, settings, stats};

fn said(text: &str, name: &str, expected: Expect) {
    let outcome = outcome(&job(text), &settings(DataMode::Auto, 1), name);
    let mut lines = vec![outcome.verdict.as_str().to_owned()];
    match outcome.verdict {
        Verdict::Holds => lines.extend(outcome.notes),
        Verdict::Violated(it) => lines.extend([it.summary].into_iter().chain(it.details)),
        Verdict::Unknown(it) => lines.push(it.reason),
    }
    expected.assert_eq(&lines.join("\n"));
}

#[test]
fn a_deadlock_says_what_each_process_waits_for() {
    let text = "byte x = 3; channel c; channel {byte} q[1];
        process A { state a; init a; trans a -> a { guard x > 0 && x < 2; }, a -> a { sync c!; }; }
        process B { byte got; state b; init b; trans b -> b { sync q?got; }; }
        process C { state done; init done; }
        system async;";
    said(
        text,
        "deadlock",
        expect![[r#"
        violated
        no process can move
        `A` waits in `a` for `x < 2` (x = 3), or for a receiver on `c`
        `B` waits in `b` for a message in `q`
        `C` is in `done`, which no transition leaves"#]],
    );
}

#[test]
fn a_failed_conjunction_names_its_part() {
    let text = "byte x = 1, y = 5;
        process P { state a, b; init a; assert b: x == 1 && y < 3 && x < y; trans a -> b {}, b -> b {}; }
        property ltl both \"G {x == 1} && F {y == 0}\"
        property ltl inside \"G ({x == 1} && P.a)\"
        system async;";
    said(
        text,
        "assertion",
        expect![[r#"
        violated
        in `P.b`, `y < 3` is false: y = 5"#]],
    );
    said(
        text,
        "both",
        expect![[r#"
        violated
        `{y == 0}` is never true on this run"#]],
    );
    said(
        text,
        "inside",
        expect![[r#"
        violated
        `P.a` is false after step 1"#]],
    );
}

#[test]
fn a_runtime_error_gives_the_offending_values() {
    let text = "input byte i = 0..2; byte v[2];
        process P { state a; init a; trans a -> a { effect v[i] = 1; }; }
        property ltl small \"G {i < 3}\"
        property ltl readable \"G {v[i] < 2}\"
        system async;";
    said(
        text,
        "runtime-error",
        expect![[r#"
        violated
        `P: a -> a` fails: index 2 is outside `v`, whose indices are 0..1
        before the step, i = 2"#]],
    );
    said(
        text,
        "small",
        expect![[r#"
        holds
        some steps fail, and runs that end in a failing step do not count"#]],
    );
    said(
        text,
        "readable",
        expect![[r#"
        unknown
        `{v[i] < 2}` cannot be evaluated in some reachable state"#]],
    );
}

const STARVING: &str = "
    process Busy { state a; init a; trans a -> a {}; }
    process P { state idle, wait, served, lost; init idle; trans idle -> wait {}, wait -> served {}; }
    property ltl served \"G (P.wait -> F P.served)\"
    property ltl found \"G (P.lost -> F P.idle)\"
    property ltl partly \"G !P.lost && G (!P.lost || F P.idle)\"
    property ltl safe \"G !P.lost\"
    system async;";

#[test]
fn starvation_is_pointed_out() {
    said(
        STARVING,
        "served",
        expect![[r#"
        violated
        `P.wait` is true after step 1, but `P.served` never follows
        the loop starves `P`, which could move all along; `// dve: fair` rules such runs out"#]],
    );
    said(&format!("// dve: fair\n{STARVING}"), "served", expect!["holds"]);
}

#[test]
fn vacuity_is_pointed_out_but_plain_safety_is_not_vacuous() {
    said(
        STARVING,
        "found",
        expect![[r#"
        holds
        holds vacuously: `P.lost` is never true"#]],
    );
    said(
        STARVING,
        "partly",
        expect![[r#"
        holds
        part of it holds vacuously: `P.lost` is never true"#]],
    );
    said(STARVING, "safe", expect!["holds"]);
}

#[test]
fn the_lack_of_a_fair_run_is_reported() {
    let text = "// dve: fair
        byte x;
        process Idle { state a; init a; trans a -> a {}; }
        process Doomed { state a; init a; trans a -> a { effect x = x - 1; }; }
        property ltl absurd \"F {x == 9}\"
        system async;";
    said(
        text,
        "absurd",
        expect![[r#"
        holds
        holds vacuously: no fair run exists, since some steps fail"#]],
    );
    assert!(events(&job(text), &settings(DataMode::Auto, 1)).contains(&Event::NoFairRun));
}

fn spinning(ty: &str, high: u32) -> String {
    format!(
        "// dve: overflow=wrap
        {ty} y; byte on;
        process P {{ state off, read, spin; init off;
          trans off -> read {{ effect on = 1; }}, read -> spin {{ effect y = input(0..{high}); }},
            spin -> spin {{ effect y = y + 1; }}; }}
        property ltl stops \"G F {{on == 0}}\"
        system async;"
    )
}

#[test]
fn a_cycle_of_one_multi_state_closes_after_many_concrete_rounds() {
    let (job, settings) = (job(&spinning("byte", 255)), settings(DataMode::Sets, 1));
    assert_eq!((stats(&job, &settings).stored, stats(&job, &settings).states), (3, 258_u32.into()));
    let trace = counterexample(&job, &settings, "stops").trace;
    assert_eq!(
        (trace.steps.len(), trace.ending),
        (2 + 256, Ending::Loop { start: 2, repeats: false })
    );
}

#[test]
fn a_very_long_loop_is_given_as_one_round() {
    let job = job(&spinning("int", 0));
    for &mode in DataMode::ALL {
        let trace = counterexample(&job, &settings(mode, 1), "stops").trace;
        assert_eq!(
            (trace.steps.len(), trace.ending),
            (3, Ending::Loop { start: 2, repeats: true })
        );
        assert_eq!(trace.replay(&Interpreter::new(&job.model)), Ok(()));
    }
}

#[test]
fn auto_leaves_sets_when_they_multiply() {
    let job = job("input byte a = 0..99;
        process P { state s; init s; trans s -> s { effect a = (a + 1) % 100; }, s -> s { guard a != 7; }; }
        system async;");
    let outcomes = outcomes_in(&job, &events(&job, &settings(DataMode::Auto, 1)));
    assert!(
        outcomes.iter().all(|it| it.verdict == Verdict::Holds && it.cost.states <= 100),
        "{outcomes:?}"
    );
}

/// The dive that finds this violation takes 29 steps.
#[test]
fn a_lasso_that_is_found_early_is_shortened() {
    let job = job(include_str!("../../../../examples/thermostat.dve"));
    let trace = counterexample(&job, &settings(DataMode::Auto, 1), "rests_when_warm").trace;
    assert!(trace.steps.len() <= 16, "{} steps", trace.steps.len());
}
