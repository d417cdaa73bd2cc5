//! Replaying the counterexample that the language server shows.

use dve_tests::{Debugger, Editor, full_capabilities};
use serde_json::{Value, json};

use crate::{RACE, TELLER, assert_has};

/// The argument of the debugger's lens, for a model that is somewhere else.
fn lens_argument(model: &str) -> Value {
    let mut capabilities = full_capabilities();
    capabilities["experimental"]["dve"]["debugger"] = json!(true);
    let mut editor = Editor::start_with(capabilities, json!({}));
    editor.open("m.dve", model);
    editor.verified("m.dve");
    let lens =
        editor.lenses("m.dve").into_iter().find(|it| it["command"]["command"] == "dve.debug");
    let mut launch = lens.unwrap()["command"]["arguments"][0].take();
    launch["program"].take();
    launch
}

fn has_searched(debugger: &Debugger) -> bool {
    debugger.log.iter().any(|it| it["event"] == "progressStart")
}

#[test]
fn the_lens_replays_its_counterexample_with_no_search() {
    let long_loop = "// dve: overflow=wrap
        input int x; process P { state s, t; init s; trans s -> s { effect x = x + 1; }; }
        property ltl ends \"F P.t\" system async;";
    for (model, reason) in
        [(TELLER, "end of loop"), (RACE, "exception"), (long_loop, "end of loop")]
    {
        let mut debugger = Debugger::launched(model, lens_argument(model));
        assert_eq!(debugger.go("continue")["reason"], reason);
        assert!(!has_searched(&debugger), "{}", debugger.output());
    }
}

#[test]
fn a_counterexample_is_not_trusted() {
    let launch = lens_argument(TELLER);
    let mut debugger = Debugger::launched(TELLER.replace("!= 7", "!= 8"), launch.clone());
    assert_has(debugger.output(), "does not fit the model on disk: step 3 is not enabled");
    assert_eq!(debugger.value("amount"), "8");

    let mut debugger = Debugger::initialized(TELLER.replace("F Client.done", "F Teller.checked"));
    let seq = debugger.send_launch(launch.clone());
    assert_has(debugger.response(seq).unwrap_err(), "'served' holds");
    assert_has(debugger.output(), "does not violate");

    let foreign = json!([{"transitions": [{"process": 9, "index": 9}], "choices": []}]);
    let far = json!({"Loop": {"start": 99, "repeats": true}});
    for (field, value) in
        [("steps", foreign), ("inputs", json!([999])), ("ending", far), ("ending", json!(1))]
    {
        let mut launch = launch.clone();
        launch["counterexample"][field] = value;
        assert!(has_searched(&Debugger::launched(TELLER, launch)));
    }
}
