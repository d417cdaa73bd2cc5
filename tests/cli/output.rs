use dve_tests::models::ENDLESS;
use serde_json::json;

use crate::support::Folder;

pub(crate) const RELAY: &str = "\
input byte a = 0..9;
byte seen[2];
channel {byte} queue[1];
channel go;
process Sender {
  state start, sent; init start;
  trans start -> sent { sync queue!a; },
    sent -> sent { sync go!; };
}
process Receiver {
  byte got;
  state wait, run; init wait;
  assert run: got != 7;
  trans wait -> run { sync queue?got; effect seen[1] = 1; },
    run -> run { sync go?; };
}
property ltl rests \"F {Receiver->got != 3 && seen[1]}\"
system async;
";

#[test]
fn json_has_the_fixed_shape() {
    let ran = Folder::with(RELAY).check(&[]);
    assert_eq!((ran.status, &ran.json()["format"]), (1, &json!(1)));
    assert_eq!(
        ran.verdicts(),
        ["deadlock=holds", "assertion=violated", "runtime-error=holds", "rests=violated"]
    );
    let state = |queue, seen, got, sender, receiver| json!({"a": 7, "seen": [0, seen], "Receiver->got": got, "queue": queue, "Sender": sender, "Receiver": receiver});
    let expected = json!({
        "states": [
            state(json!([]), 0, 0, "start", "wait"),
            state(json!([[7]]), 0, 0, "sent", "wait"),
            state(json!([]), 1, 7, "sent", "run"),
        ],
        "steps": [
            [{"process": "Sender", "transition": 0, "line": 7}],
            [{"process": "Receiver", "transition": 0, "line": 14}],
        ],
    });
    assert_eq!(ran.result("assertion")["trace"], expected);
    let lasso = &ran.result("rests")["trace"];
    assert_eq!((&lasso["loop"], &lasso["states"][2]), (&json!(2), &lasso["states"][3]));
    assert_eq!(ran.result("rests")["kind"], "ltl");
}

#[test]
fn a_failing_step_has_no_state_after_it() {
    let model = "byte x = 255; process P { state s; init s; trans s -> s { effect x = x + 1; }; } system async;";
    let trace = Folder::with(model).check(&[]).result("runtime-error")["trace"].take();
    assert_eq!(
        (trace["states"].as_array().unwrap().len(), trace["steps"].as_array().unwrap().len()),
        (1, 1)
    );
    assert_eq!(Folder::with(model).check(&["--overflow", "wrap"]).status, 0);
}

#[test]
fn a_trace_reads_like_a_story() {
    let ran = Folder::with(RELAY).run(&["check", "m.dve", "--only", "rests"]);
    let story: Vec<_> = ran.stdout.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let expected = [
        "violated  rests  m.dve:17",
        "`{Receiver->got != 3 && seen[1]}` is never true on this run",
        "inputs: a = 3",
        "1  Sender: start -> sent  line  7  queue!3  queue = [3]",
        "2  Receiver: wait -> run  line 14  queue?3  seen[1] = 1, Receiver->got = 3, queue = []",
        "┌─ loop",
        "│ 3  Sender: sent -> sent   line  8  go!",
        "│    Receiver: run -> run   line 15",
        "└─ back to step 3, for ever",
    ];
    assert_eq!(story[..story.len() - 1], expected);
    assert!(story[story.len() - 1].starts_with("1 violated"));
}

#[test]
fn one_empty_line_comes_before_the_summary() {
    let folder = Folder::with(RELAY);
    for options in [&["rests"][..], &["deadlock"], &["assertion", "--all-inputs"]] {
        let text = folder.run(&[&["check", "m.dve", "--only"], options].concat()).stdout;
        let last = text.lines().rev().take(3).map(str::is_empty);
        assert_eq!(Vec::from_iter(last), [false, true, false], "{text}");
    }
}

#[test]
fn properties_come_from_files_and_options() {
    let folder = Folder::with(RELAY)
        .and("m.ltl", "#property F Sender.sent")
        .and("other.ltl", "#property G Sender.start");
    let options = [
        "--formula",
        "G {a < 9}",
        "--invariant",
        "a < 10",
        "--only",
        "property-1,formula-1,invariant-1",
    ];
    assert_eq!(
        folder.check(&options).verdicts(),
        ["invariant-1=holds", "property-1=holds", "formula-1=violated"]
    );
    assert_eq!(folder.check(&["--ltl", "other.ltl", "--only", "property-1"]).status, 1);
    assert_eq!(folder.check(&["-D", "a=0..2"]).status, 0);
}

#[test]
fn the_command_line_overrides_the_file() {
    let folder = Folder::with("// dve: deadlock=off\nprocess P { state s; init s; } system async;");
    assert_eq!(folder.check(&[]).verdicts(), ["assertion=holds", "runtime-error=holds"]);
    assert_eq!(folder.check(&["--only", "deadlock"]).verdicts(), ["deadlock=violated"]);
}

#[test]
fn limits_give_unknown_with_a_reason() {
    let folder = Folder::with(ENDLESS);
    for (option, value, cause) in
        [("--timeout", "0.2", "time limit"), ("--memory", "4M", "memory limit")]
    {
        let ran = folder.check(&[option, value]);
        assert_eq!((ran.status, &ran.result("deadlock")["verdict"]), (3, &json!("unknown")));
        assert!(ran.result("deadlock")["reason"].as_str().unwrap().contains(cause));
        assert_eq!(folder.check(&[option, value, "--invariant", "a < 2"]).status, 1);

        let ran = folder.run(&["stats", "m.dve", option, value, "--format", "json"]);
        assert_eq!((ran.status, ran.json().get("states")), (3, None));
    }
}

#[test]
fn stats_count_concrete_states_in_every_mode() {
    let folder = Folder::with(RELAY);
    let stats = |mode| folder.run(&["stats", "m.dve", "--data", mode, "--format", "json"]).json();
    let (explicit, sets) = (stats("explicit"), stats("sets"));
    assert_eq!(
        [&explicit["states"], &explicit["transitions"], &explicit["deadlocks"]],
        [30, 30, 0]
    );
    assert_eq!([&sets["states"], &sets["multi_states"]], [30, 3]);
}

#[test]
fn coverage_lists_what_never_happens() {
    let model = "byte x; process P { state s, lost; init s; trans
        s -> s { effect x = (x + 2) % 6; },
        s -> lost { guard x == 3; }; } system async;";
    let ran = Folder::with(model).run(&["stats", "m.dve", "--coverage"]);
    let expected =
        "never fires   P: s -> lost (line 3)\nnever reached P.lost\nvalues        x: 0, 2, 4\n";
    assert!(ran.stdout.ends_with(expected), "{}", ran.stdout);
}
