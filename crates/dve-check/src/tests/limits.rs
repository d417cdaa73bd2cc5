//! A search that is cut short never says "holds", and keeps what it has found.

use std::time::Duration;

use dve_model::{DataMode, Event, Job, Outcome, Verdict};

use super::{events, job, outcomes_in, settings};
use crate::{Cancel, Settings};

/// Has 2^48 states, and a violated assertion among the first.
fn endless() -> Job {
    job("// dve: overflow=wrap
        input byte seed = 0..1;
        process Counter(key i) { int n; state s; init s; assert s: n != 3; trans s -> s { effect n = n + 1; }; }
        for (i : 0 .. 2) { process Counter(i); }
        property ltl stays \"G Counter(0).s\"
        system async;")
}

fn assert_cut_short(job: &Job, outcomes: &[Outcome], cause: &str) {
    for outcome in outcomes {
        match (&outcome.verdict, job.checks[outcome.check].name.as_str()) {
            (Verdict::Violated(it), "assertion") => assert_eq!(it.trace.steps.len(), 3),
            (Verdict::Unknown(it), name) if name != "assertion" => {
                assert!(it.cut_short && it.reason.contains(cause), "{it:?}");
            }
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn a_memory_limit_gives_unknown() {
    let job = endless();
    for (mode, threads) in
        [(DataMode::Explicit, 1), (DataMode::Sets, 2), (DataMode::Bdd, 1), (DataMode::Auto, 3)]
    {
        let events = events(
            &job,
            &Settings { memory: Some(4 << 20), facts: true, ..settings(mode, threads) },
        );
        assert_cut_short(&job, &outcomes_in(&job, &events), "memory limit of 4 MiB");
        assert!(!events.iter().any(|event| matches!(event, Event::Facts(_))));
    }
}

#[test]
fn a_time_limit_gives_unknown() {
    let mut job = endless();
    job.checks.retain(|check| check.name != "assertion");
    let limited =
        Settings { timeout: Some(Duration::from_millis(50)), ..settings(DataMode::Auto, 2) };
    assert_cut_short(&job, &outcomes_in(&job, &events(&job, &limited)), "time limit of 0.05 s");
}

#[test]
fn cancelling_gives_unknown() {
    let (job, cancel, mut events) = (endless(), Cancel::default(), Vec::new());
    crate::check(&job, &settings(DataMode::Auto, 2), &cancel, &mut |event| {
        if matches!(event, Event::Decided(_)) {
            cancel.cancel();
        }
        events.push(event);
    });
    assert_cut_short(&job, &outcomes_in(&job, &events), "cancelled");
}

#[test]
fn a_deep_violation_is_found_in_a_system_too_large_to_finish() {
    let mut job = job("process Clock(key i) { byte n; state s; init s; trans s -> s { effect n = (n + 1) % 200; }; }
        for (i : 0 .. 7) { process Clock(i); }
        property ltl ticks \"G F {Clock(3)->n == 1}\"
        system async;");
    job.checks.retain(|check| check.name == "ticks");
    let outcomes = outcomes_in(&job, &events(&job, &settings(DataMode::Auto, 2)));
    assert_eq!(outcomes[0].verdict.as_str(), "violated");
}

/// The first step is one operation on diagrams that no memory could hold.
#[test]
fn limits_strike_inside_one_operation_on_diagrams() {
    let job = job("// dve: overflow=wrap
        input int a = 0..30000, b, c = 0..9999;
        process P { state s, t; init s; trans s -> t { effect a = a * b * c + a; }, t -> t {}; }
        system async;");
    let bdd = settings(DataMode::Bdd, 1);
    for (limited, cause) in [
        (
            Settings { memory: Some(8 << 20), ..bdd.clone() },
            "the memory limit of 8 MiB was reached",
        ),
        (
            Settings { timeout: Some(Duration::from_millis(50)), ..bdd },
            "the time limit of 0.05 s ran out",
        ),
    ] {
        for outcome in outcomes_in(&job, &events(&job, &limited)) {
            let Verdict::Unknown(unknown) = outcome.verdict else { panic!("{outcome:?}") };
            assert_eq!(
                unknown.reason,
                format!("{cause}; try narrowing `b`, the widest input (-32768..32767)")
            );
        }
    }
}

#[test]
fn auto_does_without_diagrams_that_would_have_too_many_bits() {
    let job = job("input byte a = 0..99; int log[4000]; byte n;
        process P { state s; init s; trans s -> s { guard n < 100; effect log[n] = a * 300, n = n + 1; }; }
        system async;");
    let verdict =
        |mode| outcomes_in(&job, &events(&job, &settings(mode, 1))).swap_remove(0).verdict;
    assert!(
        matches!(verdict(DataMode::Bdd), Verdict::Unknown(it) if it.reason.contains("32000 bits"))
    );
    assert_eq!(verdict(DataMode::Auto).as_str(), "violated");
}

/// The product is complete, so its edges are many times its nodes.
#[test]
fn shortening_a_lasso_among_very_many_edges_does_not_cost_the_violation() {
    let mut job = job("int x = -1;
        process P { state s; init s; trans s -> s { effect x = input(0..9999); }; }
        property ltl returns \"G F {x == 1}\"
        system async;");
    job.checks.retain(|check| check.name == "returns");
    let limited = Settings { memory: Some(64 << 20), ..settings(DataMode::Explicit, 1) };
    assert_eq!(outcomes_in(&job, &events(&job, &limited))[0].verdict.as_str(), "violated");
}

/// 1,000 states of 20 kB each, of which only a few words ever change.
#[test]
fn a_few_very_long_states_are_compressed() {
    let job = job("// dve: overflow=wrap
        int n, wide[10000];
        process P { state s; init s; trans s -> s { effect n = (n + 1) % 1000, wide[n / 1000] = n * 99; }; }
        system async;");
    let limited = Settings { memory: Some(16 << 20), ..settings(DataMode::Explicit, 1) };
    for outcome in outcomes_in(&job, &events(&job, &limited)) {
        assert_eq!(outcome.verdict, Verdict::Holds);
    }
}
