//! Running a model by hand and at random.

use dve_tests::Debugger;
use serde_json::json;

use crate::{ENDLESS, OVERFLOW, RACE, TELLER, assert_has};

const THERMOSTAT: &str = include_str!("../../examples/thermostat.dve");

/// Runs a console command that moves.
fn command(debugger: &mut Debugger, line: &str) -> serde_json::Value {
    debugger.value(line);
    debugger.stopped()
}

#[test]
fn inputs_are_chosen_before_the_first_step() {
    let model = "input byte a = 1..9, v[2]; int copy = a + 1;
        process P { state s; init s; trans s -> s {}; } system async;";
    let mut debugger = Debugger::launched(model, json!({}));
    let inputs = debugger.scope("Inputs");
    let set = |value| json!({"variablesReference": inputs, "name": "a", "value": value});
    assert_eq!(debugger.request("setVariable", set("3 + 4"))["value"], "7");
    debugger.event("invalidated");
    assert_has(debugger.refusal("setVariable", set("10")), "outside the input's range, 1..9");
    assert_eq!(debugger.value(":input v[1] = 200"), "v[1] = 200");
    assert_eq!([debugger.value("copy"), debugger.value("v[1]")], ["8", "200"]);
    assert_has(debugger.evaluate(":input copy = 1").unwrap_err(), "only a ranged input");
    assert_has(debugger.evaluate(":input v[2] = 1").unwrap_err(), "no cell");
    debugger.go("next");
    assert_has(debugger.evaluate(":input a = 1").unwrap_err(), "before the first step");

    let mut debugger = Debugger::launched(model, json!({"inputs": {"a": 4}}));
    assert_eq!(debugger.value("copy"), "5");
}

#[test]
fn a_step_is_chosen_by_thread_or_by_target() {
    let mut debugger = Debugger::launched(RACE, json!({}));
    for (thread, other) in [(1, "Clerk(1)"), (2, "Clerk(0)")] {
        debugger.request("next", json!({"threadId": thread}));
        debugger.stopped();
        assert_eq!(debugger.value(other), "read");
        assert_eq!(debugger.value("Clerk(0).write + Clerk(1).write"), "1");
        debugger.go("stepBack");
    }
    let mut stop = json!(null);
    for label in ["(0): read", "(1): read", "(0): write", "(1): write", "Auditor"] {
        let frame = debugger.frame(None)["id"].take();
        let targets = debugger.request("stepInTargets", json!({"frameId": frame}));
        let mut targets = targets["targets"].as_array().unwrap().iter();
        let target = targets.find(|it| it["label"].to_string().contains(label)).unwrap();
        debugger.request("stepIn", json!({"threadId": 1, "targetId": target["id"]}));
        stop = debugger.stopped();
    }
    assert_eq!(stop["description"], "Violation of 'assertion' after step 5");
    assert_has(&stop["text"], "counter = 1");
}

#[test]
fn the_console_chooses_steps_and_mid_run_inputs() {
    let mut debugger = Debugger::launched(THERMOSTAT, json!({}));
    assert_eq!(debugger.value(":steps"), "1. Sensor: measure -> report · input(0..40)");
    for (line, error) in [
        (":take 2", "no step 2"),
        (":take 1 41", "outside"),
        (":take 1 1 1", "no input left"),
        (":run 0", "not a number"),
        (":jump", "no command"),
    ] {
        assert_has(debugger.evaluate(line).unwrap_err(), error);
    }
    command(&mut debugger, ":take 1 33");
    debugger.event("continued");
    assert_eq!(debugger.value("Sensor->degrees"), "33");
    assert_eq!(command(&mut debugger, ":undo")["description"], "Paused in the initial state");
    assert_has(
        debugger.refusal("evaluate", json!({"expression": ":take 1", "context": "watch"})),
        "expected",
    );

    let mut replay = Debugger::launched(TELLER, json!({"property": "served"}));
    assert_has(replay.evaluate(":take 1").unwrap_err(), "a replay has no choices");
}

#[test]
fn a_seed_decides_the_run_also_after_undoing_it() {
    let run = |debugger: &mut Debugger| {
        assert_eq!(command(debugger, ":run 300")["description"], "Paused after step 300");
        ["a", "b", "c"].map(|name| debugger.value(name).parse::<u32>().unwrap())
    };
    let mut debugger = Debugger::launched(ENDLESS, json!({"seed": 5}));
    let first = run(&mut debugger);
    assert!(first.iter().all(|&count| count > 60), "each step gets its share: {first:?}");
    debugger.go("reverseContinue");
    assert_eq!(debugger.value("a + b + c"), "0");
    assert_eq!(run(&mut debugger), first);

    let mut other = Debugger::launched(ENDLESS, json!({"seed": 6}));
    assert_ne!(run(&mut other), first);
    other.go("reverseContinue");
    other.value(":seed 5");
    assert_eq!(run(&mut other), first);
}

#[test]
fn a_random_run_stops_at_what_goes_wrong() {
    let stuck = "process P { state s, t; init s; trans s -> t {}; } system async;";
    let cases = [
        (OVERFLOW.to_owned(), json!({}), "Violation of 'runtime-error' after step 3"),
        (
            OVERFLOW.to_owned(),
            json!({"invariants": ["x < 254"]}),
            "Violation of 'invariant-1' after step 2",
        ),
        (
            OVERFLOW.to_owned(),
            json!({"invariants": ["x > 252"]}),
            "Violation of 'invariant-1' in the initial state",
        ),
        (stuck.to_owned(), json!({}), "Violation of 'deadlock' after step 1"),
        (format!("// dve: deadlock=off\n{stuck}"), json!({}), "No process can move after step 1"),
    ];
    for (model, arguments, expected) in cases {
        assert_eq!(Debugger::launched(model, arguments).go("continue")["description"], expected);
    }
}

#[test]
fn a_column_tells_the_transitions_of_one_line_apart() {
    let mut debugger = Debugger::launched(ENDLESS, json!({}));
    let line = json!({"source": {"path": debugger.path()}, "line": 4});
    let places = debugger.request("breakpointLocations", line)["breakpoints"].take();
    assert_eq!(places, json!([{"line": 4, "column": 3}, {"line": 4, "column": 33}]));
    debugger.set_breakpoints(json!([places[1]]));
    for b in 0..20 {
        debugger.go("continue");
        assert_eq!(debugger.value("b"), b.to_string());
    }
}

#[test]
fn lock_steps_are_not_all_gone_through() {
    let model = "process P(key i) { state s; init s; trans s -> s {}, s -> s {}; }
        for (i : 1 .. 60) { process P(i); } system sync;";
    let mut debugger = Debugger::launched(model, json!({}));
    assert_eq!(command(&mut debugger, ":run 5")["description"], "Paused after step 5");
    assert!(debugger.value(":steps").ends_with("(the list ends here)"));
}

#[test]
fn without_debugging_a_run_goes_to_its_end() {
    let mut debugger = Debugger::initialized(OVERFLOW);
    debugger.set_breakpoints(json!([{"line": 3}]));
    debugger.send_launch(json!({"noDebug": true}));
    debugger.request("configurationDone", json!({}));
    debugger.event("terminated");
    assert_has(debugger.output(), "256 does not fit");
    assert!(debugger.log.iter().all(|it| it["event"] != "stopped"));
}

#[test]
fn no_motion_passes_a_violation_in_the_initial_state() {
    let model = "byte x; process P { state s, t; init s; assert s: x == 1; trans s -> t {}, t -> t {}; } system async;";
    for motion in ["continue", "next", "stepOut", ":run 100", ":take 1"] {
        let mut debugger = Debugger::launched(model, json!({}));
        let stop = match motion.starts_with(':') {
            true => command(&mut debugger, motion),
            false => debugger.go(motion),
        };
        assert_eq!(
            stop["description"], "Violation of 'assertion' in the initial state",
            "{motion}"
        );
        debugger.value(":seed 3");
        assert_eq!(
            debugger.request("exceptionInfo", json!({"threadId": 1}))["exceptionId"],
            "assertion"
        );
        assert_eq!(debugger.go("next")["description"], "Paused after step 1");
    }
}

#[test]
fn going_back_to_a_breakpoint_shows_its_transition_whatever_the_dice_say() {
    let model = "byte x; process P { state s; init s; trans
        s -> s { effect x = 1; },
        s -> s { effect x = 2; }; } system async;";
    for (step, line) in [(1, 2), (2, 3)] {
        let mut debugger = Debugger::launched(model, json!({"seed": 1}));
        command(&mut debugger, &format!(":take {step}"));
        debugger.set_breakpoints(json!([{"line": line}]));
        assert_eq!(debugger.go("reverseContinue")["reason"], "breakpoint");
        assert_eq!(debugger.frame(None)["line"], line);
        debugger.go("next");
        assert_eq!(debugger.value("x"), step.to_string());
    }
}
