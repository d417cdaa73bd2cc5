//! What the protocol demands, careless clients, and the ways to end.

use dve_tests::Debugger;
use serde_json::json;

use crate::{ENDLESS, OVERFLOW, assert_has};

#[test]
fn requests_out_of_order_are_refused() {
    let mut debugger = Debugger::start(OVERFLOW);
    assert_has(debugger.refusal("threads", json!({})), "'initialize' must come first");
    assert_eq!(
        debugger.request("initialize", json!({"adapterID": "dve"}))["supportsStepBack"],
        true
    );
    assert_has(debugger.refusal("initialize", json!({"adapterID": "dve"})), "only once");
    assert_has(debugger.refusal("next", json!({"threadId": 1})), "nothing runs yet");

    let launch = debugger.send_launch(json!({}));
    debugger.response(launch).unwrap();
    assert_has(debugger.refusal("stackTrace", json!({"threadId": 1})), "configurationDone");
    debugger.request("configurationDone", json!({}));
    debugger.stopped();
    let launch = debugger.send_launch(json!({}));
    assert_has(debugger.response(launch).unwrap_err(), "one launch");

    debugger.request("terminate", json!({}));
    debugger.event("terminated");
    assert_has(debugger.refusal("next", json!({"threadId": 1})), "has ended");
}

#[test]
fn a_response_comes_before_the_stop_that_it_causes() {
    let mut debugger = Debugger::launched(OVERFLOW, json!({}));
    let before = debugger.log.len();
    debugger.go("continue");
    assert_eq!(debugger.log[before]["body"], json!({"allThreadsContinued": true}));
}

#[test]
fn malformed_messages_are_reported_and_survived() {
    let mut debugger = Debugger::launched(OVERFLOW, json!({}));
    debugger.send_bytes(b"Content-Length: many\r\n\r\n{}");
    for text in ["{not json", "[]", "7", r#"{"seq": 1, "type": "event"}"#] {
        debugger.send_text(text);
    }
    debugger.send_text(r#"{"seq": 900, "type": "request"}"#);
    assert_has(debugger.response(900).unwrap_err(), "no 'command'");
    assert_eq!(debugger.output().matches("a message is ignored").count(), 5);
    assert_has(debugger.refusal("goto", json!({})), "not supported");
    assert_has(debugger.refusal("next", json!({})), "missing field 'threadId'");
    assert_has(debugger.refusal("next", json!({"threadId": -1})), "threadId: invalid value");
    assert_has(debugger.refusal("setBreakpoints", json!({"source": {}})), "no 'path'");
    assert_eq!(debugger.value("x"), "252");
}

#[test]
fn numbers_from_an_earlier_stop_are_refused() {
    let mut debugger = Debugger::launched(OVERFLOW, json!({}));
    let (frame, globals) = (debugger.frame(None)["id"].take(), debugger.scope("Globals"));
    let target =
        debugger.request("stepInTargets", json!({"frameId": frame}))["targets"][0]["id"].take();
    debugger.go("next");
    debugger.scope("Globals");
    for (command, arguments, expected) in [
        ("scopes", json!({"frameId": frame}), "no frame"),
        ("evaluate", json!({"expression": "x", "frameId": frame}), "no frame"),
        ("variables", json!({"variablesReference": globals}), "no variables reference"),
        ("variables", json!({"variablesReference": 0}), "no variables reference"),
        ("stepIn", json!({"threadId": 1, "targetId": target}), "no step target"),
        ("stackTrace", json!({"threadId": 0}), "no thread 0"),
        ("continue", json!({"threadId": 2}), "no thread 2"),
        ("exceptionInfo", json!({"threadId": 1}), "not stopped at a violation"),
    ] {
        assert_has(debugger.refusal(command, arguments), expected);
    }
}

#[test]
fn positions_and_paths_follow_the_client() {
    let text = "process P {\r\nstate s; init s;\rtrans\n/*😀*/s -> s {}; } system async;";
    let units = "\u{feff}".encode_utf16().chain(text.encode_utf16());
    let mut debugger = Debugger::start(units.flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let traits = json!({"linesStartAt1": false, "columnsStartAt1": false, "pathFormat": "uri"});
    debugger.request("initialize", traits);
    let ltl = debugger.path().with_file_name("other.ltl");
    std::fs::write(&ltl, "#define answer 42").unwrap();
    debugger.enter(json!({"ltl": url::Url::from_file_path(ltl).unwrap().as_str()}));
    assert_eq!(debugger.value("answer"), "42");
    let frame = debugger.frame(None);
    assert_eq!([&frame["line"], &frame["column"], &frame["endColumn"]], [3, 6, 15]);
    assert_eq!(
        frame["source"]["path"],
        url::Url::from_file_path(debugger.path()).unwrap().as_str()
    );
    let arguments = json!({"source": frame["source"], "breakpoints": [{"line": 3}]});
    assert_eq!(debugger.request("setBreakpoints", arguments)["breakpoints"][0]["verified"], true);
}

fn searching() -> (Debugger, u64) {
    let mut debugger = Debugger::initialized(ENDLESS);
    let launch = debugger.send_launch(json!({"property": "deadlock", "threads": 1}));
    debugger.event("progressUpdate");
    (debugger, launch)
}

fn running() -> Debugger {
    let mut debugger = Debugger::launched(ENDLESS, json!({}));
    debugger.request("continue", json!({"threadId": 1}));
    debugger
}

#[test]
fn a_search_can_be_ended_in_every_way() {
    for command in ["cancel", "pause", "terminate", "disconnect"] {
        let (mut debugger, launch) = searching();
        debugger.request(command, json!({"requestId": launch, "threadId": 1}));
        assert_eq!(debugger.response(launch), Err("cancelled".into()));
        debugger.event("progressEnd");
        if command != "cancel" {
            debugger.event("terminated");
        }
    }
}

#[test]
fn an_endless_run_can_be_paused_and_get_breakpoints() {
    let mut debugger = running();
    assert_eq!(debugger.refusal("stackTrace", json!({"threadId": 1})), "notStopped");
    assert_eq!(debugger.go("pause")["reason"], "pause");
    debugger.request("continue", json!({"threadId": 1}));
    debugger.set_breakpoints(json!([{"line": 5}]));
    assert_eq!(debugger.stopped()["reason"], "breakpoint");
}

#[test]
fn the_adapter_ends_on_disconnect_and_when_its_input_closes() {
    for mut debugger in [running(), searching().0] {
        debugger.request("disconnect", json!(null));
        assert!(debugger.exit_status().success());
    }
    for mut debugger in [running(), searching().0, Debugger::start(ENDLESS)] {
        debugger.hang_up();
        assert!(debugger.exit_status().success());
    }
}

#[test]
fn no_event_comes_before_the_response_to_initialize() {
    let mut debugger = Debugger::start(OVERFLOW);
    debugger.send_text("{not json");
    debugger.request("initialize", json!({"adapterID": "dve"}));
    assert_eq!(debugger.log.len(), 1);
    assert_eq!(debugger.event("output")["category"], "console");
}

#[test]
fn null_stands_for_an_argument_that_is_left_out() {
    let mut debugger = Debugger::start(OVERFLOW);
    debugger.request("initialize", json!({"adapterID": "dve", "linesStartAt1": null}));
    debugger.enter(json!({"noDebug": null, "seed": null, "formulas": null}));
    assert_eq!(debugger.frame(None)["line"], 3);
}

#[test]
fn an_error_has_words_for_the_user_beside_its_message() {
    let error = |debugger: &Debugger| {
        debugger.log.iter().rfind(|it| it["success"] == false).unwrap()["body"]["error"].clone()
    };
    let mut debugger = running();
    debugger.refusal("stackTrace", json!({"threadId": 1}));
    assert_has(&error(&debugger)["format"], "pause it first");
    let id = error(&debugger)["id"].clone();
    debugger.refusal("stackTrace", json!({"threadId": 1}));
    assert_eq!(error(&debugger)["id"], id);

    let message = debugger.refusal("{mine}", json!({}));
    assert_ne!(error(&debugger)["id"], id);
    assert_eq!(error(&debugger)["format"], "{text}");
    assert_eq!(error(&debugger)["variables"], json!({"text": message}));

    let (mut debugger, launch) = searching();
    debugger.request("cancel", json!({"progressId": "search"}));
    debugger.response(launch).unwrap_err();
    assert_eq!(error(&debugger)["showUser"], false);
}
