//! Going through a counterexample.

use dve_tests::Debugger;
use serde_json::json;

use crate::{OVERFLOW, RACE, TELLER, assert_has, line_of};

#[test]
fn each_process_is_a_thread_at_the_transition_that_it_takes_next() {
    let mut debugger = Debugger::launched(TELLER, json!({"property": "served"}));
    let threads = debugger.request("threads", json!(null));
    assert_eq!(
        threads["threads"],
        json!([{"id": 1, "name": "Client"}, {"id": 2, "name": "Teller"}])
    );
    let frame = debugger.frame(Some(2));
    assert_eq!(frame["name"], "Teller: open -> counting");
    assert_eq!(frame["source"]["path"], json!(debugger.path()));
    assert_eq!([&frame["line"], &frame["column"]], [line_of(TELLER, "open -> counting"), 5]);

    assert_eq!(debugger.go("next")["threadId"], 2);
    assert_eq!(debugger.frame(None)["line"], line_of(TELLER, "counting -> checked"));
    assert_eq!(debugger.frame(Some(1))["name"], "Client: waiting (waits)");
    assert_eq!(debugger.value("asked"), "7");
    assert_has(
        debugger.output(),
        "step 1: Client: idle -> waiting, Teller: open -> counting · Teller->asked = 7",
    );

    assert_eq!(debugger.go("stepBack")["reason"], "step");
    assert_eq!(debugger.value("Teller->asked"), "0");
    assert_eq!(debugger.go("stepBack")["reason"], "entry");
}

#[test]
fn continue_stops_at_the_violation_and_stays_there() {
    let mut debugger = Debugger::launched(RACE, json!({"property": "assertion"}));
    for command in ["continue", "next", "continue"] {
        let stop = debugger.go(command);
        assert_eq!(stop["reason"], "exception");
        assert_eq!(stop["description"], "Violation of 'assertion' after step 5 of 5");
        assert_has(&stop["text"], "'counter == 2' is false: counter = 1");
        assert_eq!(debugger.frame(None)["line"], line_of(RACE, "assert checking"));
    }
    assert_eq!(
        debugger.request("exceptionInfo", json!({"threadId": 3}))["exceptionId"],
        "assertion"
    );
    assert_eq!(debugger.go("reverseContinue")["reason"], "entry");
    assert_eq!(debugger.value("counter"), "0");
}

#[test]
fn continue_stops_at_the_end_of_each_round_of_the_loop() {
    let mut debugger = Debugger::launched(TELLER, json!({"property": "served"}));
    for _ in 0..2 {
        let stop = debugger.go("continue");
        assert_eq!(stop["reason"], "end of loop");
        assert_eq!(stop["description"], "End of the loop that violates 'served'");
        assert_has(&stop["text"], "repeats from step 2");
    }
    assert_eq!(
        debugger.go("next")["description"],
        "Paused after step 2 of 3, in round 3 of the loop"
    );
}

#[test]
fn a_failing_step_is_shown_with_the_values_before_it() {
    let mut debugger = Debugger::launched(OVERFLOW, json!({"property": "runtime-error"}));
    assert_has(&debugger.go("continue")["text"], "256 does not fit 'x'");
    assert_eq!(debugger.frame(None)["line"], 3);
    assert_eq!(debugger.value("x"), "255");
    debugger.go("stepBack");
    assert_eq!(debugger.value("x"), "254");
}

#[test]
fn a_deadlock_may_be_there_from_the_start_and_may_repeat() {
    let model = "process P { state s, t; init s; } property ltl p \"F P.t\" system async;";
    let mut debugger = Debugger::launched(model, json!({"property": "deadlock"}));
    assert_has(&debugger.go("next")["text"], "no process can move");
    assert_eq!(debugger.frame(None)["name"], "P: s");
    let mut debugger = Debugger::launched(model, json!({"property": "p"}));
    assert_eq!(debugger.go("continue")["reason"], "end of loop");
    assert_has(debugger.output(), "step 1: the deadlock repeats");
}

#[test]
fn breakpoints_stop_before_their_transition_in_both_directions() {
    let mut debugger = Debugger::launched(OVERFLOW, json!({"property": "runtime-error"}));
    let set = debugger.set_breakpoints(json!([{"line": 3, "condition": "x % 2 == 0"}]));
    assert_eq!(set[0]["verified"], true);
    for (command, x) in [("continue", "252"), ("continue", "254"), ("reverseContinue", "252")] {
        let stop = debugger.go(command);
        assert_eq!(
            (&stop["reason"], &stop["hitBreakpointIds"]),
            (&json!("breakpoint"), &json!([set[0]["id"]]))
        );
        assert_eq!(debugger.value("x"), x);
    }
    debugger.set_breakpoints(json!([]));
    assert_eq!(debugger.go("continue")["reason"], "exception");
}

#[test]
fn a_condition_sees_the_locals_and_keys_of_each_instance() {
    let mut debugger = Debugger::initialized(RACE);
    let line = line_of(RACE, "write -> done");
    let set = debugger.set_breakpoints(json!([{"line": line, "condition": "i == 1 && seen == 0"}]));
    assert_eq!(set[0]["reason"], "pending");
    debugger.enter(json!({"property": "assertion"}));
    assert_eq!(
        debugger.event("breakpoint")["breakpoint"],
        json!({"id": set[0]["id"], "verified": true, "line": line})
    );
    debugger.go("continue");
    assert_eq!(debugger.frame(None)["name"], "Clerk(1): write -> done");
    assert_eq!(debugger.go("continue")["reason"], "exception");
}

#[test]
fn a_breakpoint_that_cannot_work_says_why() {
    let mut debugger = Debugger::launched(OVERFLOW, json!({"property": "runtime-error"}));
    let set = debugger
        .set_breakpoints(json!([{"line": 1}, {"line": 900}, {"line": 3, "condition": "y"}]));
    assert_has(&set[0]["message"], "must be on a transition");
    assert_eq!(set[1]["verified"], false);
    assert_has(&set[2]["message"], "'y' is not declared");
    let elsewhere = json!({"source": {"path": "other.dve"}, "breakpoints": [{"line": 3}]});
    assert_has(debugger.request("setBreakpoints", elsewhere), "not the model");
    assert_eq!(debugger.go("continue")["reason"], "exception");
}

#[test]
fn step_out_runs_until_the_process_has_moved() {
    let mut debugger = Debugger::launched(TELLER, json!({"property": "served"}));
    assert_eq!(debugger.go("stepOut")["description"], "Paused after step 1 of 3");
    let mut debugger = Debugger::launched(RACE, json!({"property": "assertion"}));
    debugger.request("stepOut", json!({"threadId": 3}));
    assert_has(&debugger.stopped()["description"], "after step 5");
}

#[test]
fn a_launch_without_a_counterexample_says_why() {
    let unfair = "process P { state s; init s; trans s -> s {}; }
        process Q { state s, t; init s; trans s -> t {}; }
        property ltl done \"F Q.t\" system async;";
    Debugger::launched(unfair, json!({"property": "done"}));
    let cases = [
        ("byte x;\nbyte y = z;\nsystem async;", json!({}), "é m.dve:2:10: 'z' is not declared"),
        (TELLER, json!({"property": "serve"}), "no property 'serve'; it has 'deadlock'"),
        (TELLER, json!({"property": "assertion"}), "'assertion' holds"),
        (TELLER, json!({"property": "served", "inputs": {"amount": "8..9"}}), "'served' holds"),
        (TELLER, json!({"inputs": {"amont": 1}}), "did you mean 'amount'?"),
        (TELLER, json!({"program": "missing.dve"}), "there is no such file"),
        (TELLER, json!({"program": ""}), "needs 'program'"),
        (TELLER, json!({"seed": "one"}), "seed: invalid type"),
        (TELLER, json!({"memory": "lots"}), "not a size"),
        (unfair, json!({"property": "done", "fair": true}), "'done' holds"),
        (OVERFLOW, json!({"property": "runtime-error", "overflow": "wrap"}), "holds"),
        (crate::ENDLESS, json!({"property": "deadlock", "timeout": 0.05}), "time limit"),
    ];
    for (model, arguments, expected) in cases {
        let mut debugger = Debugger::initialized(model);
        let launch = debugger.send_launch(arguments);
        assert_has(debugger.response(launch).unwrap_err(), expected);
    }
}

#[test]
fn a_breakpoint_below_an_edit_is_not_bound_to_another_transition() {
    let mut debugger = Debugger::launched(TELLER, json!({}));
    let edited = TELLER.replace("process Teller", "\nprocess Teller");
    std::fs::write(debugger.path(), &edited).unwrap();
    let lines = ["idle -> waiting", "open -> counting"].map(|it| line_of(&edited, it));
    let set = debugger.set_breakpoints(json!(lines.map(|line| json!({"line": line}))));
    assert_eq!([&set[0]["verified"], &set[1]["verified"]], [true, false]);
    assert_has(&set[1]["message"], "changed since the launch");
    let all = json!({"source": {"path": debugger.path()}, "line": 1, "endLine": 999});
    let offered = debugger.request("breakpointLocations", all)["breakpoints"].take();
    let last = offered.as_array().unwrap().last().unwrap()["line"].as_u64().unwrap();
    assert!(last < line_of(&edited, "process Teller") as u64, "{offered}");
}
