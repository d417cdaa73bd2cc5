//! The custom messages of `docs/server.md`.

use dve_tests::{Editor, full_capabilities};
use serde_json::{Value, json};

use crate::support::*;

#[test]
fn the_status_is_pushed_as_it_changes() {
    let mut editor = Editor::start();
    editor.open("m.dve", ENDLESS);
    editor.take("dve/status", |it| {
        it["state"] == "verifying" && it["progress"]["states"].as_u64() > Some(0)
    });
    editor.replace("m.dve", TELLER);
    editor.take("dve/status", |it| it["state"] == "outOfDate");
    editor.save("m.dve");
    let status = editor.take("dve/status", |it| it["state"] == "violated");
    assert_eq!((text(&status["text"]), &status["version"]), ("1 violated", &json!(2)));
    assert_eq!(result(&status, "deadlock")["verdict"], "holds");
    assert_eq!(line(&result(&status, "served")["location"]), editor.line_of("m.dve", "property"));
    editor.edit("m.dve", "system", "sistem");
    editor.take("dve/status", |it| it["state"] == "errors" && it["outOfDate"] == true);
}

#[test]
fn a_counterexample_has_all_that_a_chart_needs() {
    let mut editor = verified(TELLER);
    let run = editor.request("dve/counterexample", editor.document("m.dve"));
    assert_eq!(run["processes"][1], json!({"name": "Teller", "initial": "open"}));
    assert_eq!(run["inputs"], json!([{"name": "amount", "value": "7"}]));
    let first = json!({
        "transitions": [0, 1],
        "message": {"channel": "order", "values": [7], "from": 0, "to": 1},
        "changes": [{"name": "Teller->asked", "value": "7"}],
    });
    assert_eq!(run["steps"][0], first);
    assert_eq!(run["transitions"][1]["label"], "Teller: open -> counting");
    assert_eq!(line(&run["transitions"][1]), editor.line_of("m.dve", "open -> counting"));
    assert_eq!((&run["current"], &run["outOfDate"]), (&json!(0), &json!(false)));
    assert!(run["loop"].is_u64());
}

#[test]
fn a_buffer_stands_in_for_one_party_of_a_message() {
    let mut editor = verified(
        "channel {byte} q[1];\nbyte x;\nprocess P { state a, b, c; init a;\n\
         trans a -> b { sync q!4; }, b -> c { sync q?x; effect x = input(9..9); }; }\nsystem async;\n",
    );
    let run = editor.request("dve/counterexample", editor.document("m.dve"));
    let message =
        |from: Value, to: Value| json!({"channel": "q", "values": [4], "from": from, "to": to});
    assert_eq!(run["steps"][0]["message"], message(json!(0), Value::Null));
    assert_eq!(run["steps"][1]["message"], message(Value::Null, json!(0)));
    assert_eq!(run["steps"][1]["inputs"], json!([{"name": "x", "value": "9"}]));
    assert_has(text(&editor.diagnostic("m.dve", "deadlock")["message"]), "for x = 9 at step 2");
}

#[test]
fn setting_the_step_is_announced_and_decides_the_values() {
    let mut editor = verified(TELLER);
    editor.take("dve/stepChanged", |it| it["selection"]["step"] == 0);
    let selection =
        editor.request("dve/setStep", with(editor.document("m.dve"), json!({"step": 1})));
    assert_eq!(editor.take("dve/stepChanged", |_| true)["selection"], selection);
    assert_eq!(editor.sent("window/showDocument").count(), 0);

    let values = editor.request("dve/values", editor.document("m.dve"));
    let expected = [
        ("amount", "7", "input", false),
        ("paid", "0", "global", false),
        ("Teller->asked", "7", "local", true),
        ("Client", "waiting", "process", true),
        ("Teller", "counting", "process", true),
    ];
    let expected = expected.map(|(name, value, kind, changed)| json!({"name": name, "value": value, "kind": kind, "changed": changed}));
    assert_eq!(list(&values["values"]), expected);

    let receiver = json!({"step": 1, "part": 1, "reveal": true});
    editor.request("dve/setStep", with(editor.document("m.dve"), receiver));
    let shown = editor.take("window/showDocument", |_| true);
    assert_eq!(shown["selection"]["start"], editor.at("m.dve", "open -> counting")["position"]);

    editor.edit("m.dve", "!= 7", "<= 200");
    editor.save("m.dve");
    editor.take("dve/stepChanged", |it| it["selection"].is_null());
    assert_eq!(editor.request("dve/counterexample", editor.document("m.dve")), Value::Null);
}

#[test]
fn a_diagram_is_marked_by_current_results_only() {
    let mut editor = verified(
        &TELLER.replace("done -> done {}", "done -> done {}, done -> idle { guard paid == 9; }"),
    );
    let marked = |diagram: &Value, part: &str, mark: &str| -> Vec<usize> {
        (0..list(&diagram[part]).len()).filter(|&at| diagram[part][at][mark] == true).collect()
    };
    let diagram = editor.request("dve/diagram", editor.at("m.dve", "paid == 1"));
    assert_eq!(
        (text(&diagram["process"]), text(&diagram["transitions"][1]["label"])),
        ("Client", "guard paid == 1")
    );
    assert_eq!(marked(&diagram, "states", "initial"), [0]);
    assert_eq!(marked(&diagram, "states", "onPath"), [0, 1]);
    assert_eq!(marked(&diagram, "transitions", "onPath"), [0]);
    assert_eq!(marked(&diagram, "transitions", "dead"), [3]);
    assert_eq!(editor.request("dve/diagram", editor.at("m.dve", "channel")), Value::Null);

    editor.edit("m.dve", "paid == 9", "paid == 1");
    let diagram = editor.request("dve/diagram", editor.at("m.dve", "paid == 1"));
    assert!(marked(&diagram, "transitions", "dead").is_empty());
}

#[test]
fn only_a_client_with_a_debugger_gets_its_lens() {
    let is_debug = |lens: &Value| lens["command"]["command"] == "dve.debug";
    assert!(!verified(TELLER).lenses("m.dve").iter().any(is_debug));

    let mut capabilities = full_capabilities();
    capabilities["experimental"]["dve"]["debugger"] = json!(true);
    let mut editor =
        Editor::start_with(capabilities, json!({"inputs": {"amount": "5..9", "other": 1}}));
    editor.open("m.dve", TELLER);
    editor.verified("m.dve");
    let launch = json!({
        "uri": editor.uri("m.dve"), "program": editor.path("m.dve"),
        "property": "served", "inputs": {"amount": "5..9"},
        "data": "auto", "threads": 0, "timeout": 60.0, "memory": "", "counterexample": null,
    });
    let mut arguments = lens(&mut editor, "m.dve", "debug")["command"]["arguments"].take();
    let mut params = editor.document("m.dve");
    let simulation = editor.request("dve/launch", params.clone());
    assert_eq!((&simulation["property"], &simulation["inputs"]), (&Value::Null, &launch["inputs"]));
    params["result"] = json!("served");
    assert_eq!(editor.request("dve/launch", params), arguments[0]);
    assert_eq!(arguments[0]["counterexample"].take()["inputs"], json!([7]));
    assert_eq!(arguments, json!([launch]));
}

#[test]
fn the_graph_command_prints_the_diagram() {
    let mut editor = Editor::start_with(full_capabilities(), json!({"verifyOnOpen": false}));
    editor.open("m.dve", &counter(3));
    let diagram = editor.request("dve/diagram", editor.at("m.dve", "guard"));
    let graph = |editor: &Editor| {
        std::process::Command::new(dve_tests::binary())
            .arg("graph")
            .arg(editor.path("m.dve"))
            .output()
            .unwrap()
    };
    assert_eq!(String::from_utf8_lossy(&graph(&editor).stdout), text(&diagram["dot"]));
    editor.write("m.dve", "process P {");
    assert_eq!(graph(&editor).status.code(), Some(2));
}

#[test]
fn a_launch_names_a_result_that_exists_and_replays_what_was_searched() {
    let mut editor = verified(TELLER);
    let about = |result| with(editor.document("m.dve"), json!({"result": result}));
    let (served, unknown) = (about("served"), about("nothing"));
    assert_has(&editor.try_request("dve/launch", unknown).unwrap_err()["message"], "`nothing`");
    let script = editor.request("dve/launch", served.clone())["counterexample"].take();
    editor.edit("m.dve", "input byte", "byte more[99]; input byte");
    assert_eq!(editor.request("dve/launch", served)["counterexample"], script);
}
