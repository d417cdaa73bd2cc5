//! The life cycle, and the errors that wrong messages get.

use dve_tests::{Editor, binary, framed, full_capabilities};
use serde_json::{Value, json};

use crate::support::*;

const PARSE_ERROR: i64 = -32700;
const INVALID_REQUEST: i64 = -32600;
const METHOD_NOT_FOUND: i64 = -32601;
const INVALID_PARAMS: i64 = -32602;
const NOT_INITIALIZED: i64 = -32002;
const CANCELLED: i64 = -32800;

#[track_caller]
fn error(editor: &mut Editor, method: &str, params: Value) -> i64 {
    editor.try_request(method, params).expect_err("it is refused")["code"].as_i64().unwrap()
}

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    let mut editor = Editor::launch(binary());
    let document = editor.document("m.dve");
    assert_eq!(error(&mut editor, "textDocument/codeLens", document.clone()), NOT_INITIALIZED);
    assert_eq!(error(&mut editor, "initialize", json!({"capabilities": 3})), INVALID_PARAMS);
    editor.initialize(full_capabilities(), Value::Null);
    assert_eq!(error(&mut editor, "initialize", json!({"capabilities": {}})), INVALID_REQUEST);
    editor.open("m.dve", ENDLESS);
    assert_eq!(editor.request("shutdown", json!({})), Value::Null);
    assert_eq!(error(&mut editor, "textDocument/codeLens", document), INVALID_REQUEST);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status().code(), Some(0));
}

#[test]
fn an_exit_without_shutdown_is_a_failure() {
    let mut editor = Editor::start();
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status().code(), Some(1));
}

#[test]
fn a_malformed_message_gets_an_error_and_the_next_one_is_served() {
    let mut editor = verified(TELLER);
    let cases = [
        (framed(b"{not json"), Value::Null, PARSE_ERROR),
        (framed(b"\xff\xfe"), Value::Null, PARSE_ERROR),
        (framed(b""), Value::Null, PARSE_ERROR),
        (b"Content-Length: many\r\n\r\n{}".to_vec(), Value::Null, PARSE_ERROR),
        (framed(b"[1, 2]"), Value::Null, INVALID_REQUEST),
        (framed(br#"{"jsonrpc": "2.0", "id": "a"}"#), json!("a"), INVALID_REQUEST),
        (framed(br#"{"jsonrpc": "2.0", "id": "b", "method": 3}"#), json!("b"), INVALID_REQUEST),
    ];
    for (bytes, id, code) in cases {
        editor.send_bytes(&bytes);
        assert_eq!(editor.response(&id).unwrap_err()["code"], code);
        assert_eq!(editor.status("m.dve")["state"], "violated");
    }
}

#[test]
fn wrong_requests_get_errors_and_wrong_notifications_do_no_harm() {
    let mut editor = verified(TELLER);
    assert_eq!(error(&mut editor, "dve/unheardOf", json!({})), METHOD_NOT_FOUND);
    assert_eq!(error(&mut editor, "$/unheardOf", json!({})), METHOD_NOT_FOUND);
    assert_eq!(error(&mut editor, "textDocument/hover", json!({"position": 1})), INVALID_PARAMS);
    let at = |editor: &Editor, name, line, character| {
        with(editor.document(name), json!({"position": {"line": line, "character": character}}))
    };
    for params in [at(&editor, "other.dve", 0, 0), at(&editor, "m.dve", 999, 0)] {
        assert_eq!(error(&mut editor, "textDocument/hover", params), INVALID_PARAMS);
    }
    assert_eq!(editor.request("textDocument/hover", at(&editor, "m.dve", 3, 999)), Value::Null);

    let stranger = json!({"uri": editor.uri("other.dve"), "version": 1});
    editor
        .notify("textDocument/didChange", json!({"textDocument": stranger, "contentChanges": []}));
    editor.notify("textDocument/didSave", editor.document("other.dve"));
    editor.notify("textDocument/didClose", editor.document("other.dve"));
    editor.notify("textDocument/didOpen", json!(7));
    editor.notify("$/cancelRequest", json!({"id": 12345}));
    editor.take("window/logMessage", |it| text(&it["message"]).contains("other.dve"));
    assert_eq!(editor.status("m.dve")["state"], "violated");
}

#[test]
fn commands_with_wrong_or_stale_arguments_get_errors() {
    let mut editor = verified(TELLER);
    let old_lens = lens(&mut editor, "m.dve", "step 2");
    editor.command("dve.verify", "m.dve");
    editor.verified("m.dve");
    let uri = editor.uri("m.dve");
    let show = |step: Value| json!({"command": "dve.showStep", "arguments": [uri, step]});
    let wrong = [
        old_lens["command"].clone(),
        show(json!({"step": 999})),
        show(json!({"step": -1})),
        show(json!({"result": "deadlock"})),
        show(json!({"result": "nothing"})),
        json!({"command": "dve.nextStep"}),
        json!({"command": "dve.verify", "arguments": [3]}),
        command(&editor, "dve.verify", "other.dve"),
        command(&editor, "dve.dance", "m.dve"),
    ];
    for params in wrong {
        assert_eq!(
            error(&mut editor, "workspace/executeCommand", params.clone()),
            INVALID_PARAMS,
            "{params}"
        );
    }
    assert_eq!(editor.sent("window/showDocument").count(), 0);
}

#[test]
fn a_request_can_be_cancelled() {
    let mut editor = verified(TELLER);
    // The command waits for the editor to show the step, which this one does only when it next reads.
    let id =
        editor.send_request("workspace/executeCommand", command(&editor, "dve.nextStep", "m.dve"));
    editor.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(editor.response(&id).unwrap_err()["code"], CANCELLED);
    assert_eq!(editor.status("m.dve")["state"], "violated");
}

#[test]
fn a_request_sees_the_edits_before_it_and_none_after() {
    let mut editor = verified(TELLER);
    let asked: Vec<_> = (100..150)
        .map(|high| {
            editor.replace("m.dve", &TELLER.replace("0..200", &format!("0..{high}")));
            (high, editor.send_request("textDocument/hover", editor.at("m.dve", "amount")))
        })
        .collect();
    for (high, id) in asked {
        match editor.response(&id) {
            Ok(hover) => {
                assert_has(text(&hover["contents"]["value"]), &format!("any of `0..{high}`"))
            }
            Err(error) => assert!(high < 149 && error["code"] == -32801, "{error}"),
        }
    }
}

#[test]
fn no_verdict_stands_after_an_edit_that_cannot_be_read() {
    let before_start = json!({"line": 0, "character": -1});
    let changes = json!([{"range": {"start": before_start, "end": before_start}, "text": " "}]);
    let recoveries: [fn(&mut Editor); 3] =
        [|it| it.save("m.dve"), |it| it.replace("m.dve", TELLER), |it| it.open("m.dve", TELLER)];
    let mut editor = verified(TELLER);
    for recover in recoveries {
        let id = json!({"uri": editor.uri("m.dve"), "version": editor.version("m.dve")});
        editor.notify(
            "textDocument/didChange",
            json!({"textDocument": id, "contentChanges": changes}),
        );
        editor.edit("m.dve", "paid", "paid");
        editor.announce_disk();
        let status = editor.status("m.dve");
        assert_eq!((&status["state"], &status["outOfDate"]), (&json!("errors"), &json!(true)));
        assert_has(&editor.diagnostic("m.dve", "unreadable-file")["message"], "save the file");
        recover(&mut editor);
        assert_eq!(editor.verified("m.dve")["state"], "violated");
    }
}

#[test]
fn an_edit_without_a_version_counts() {
    let mut editor = verified(TELLER);
    let change = json!({"contentChanges": [{"text": counter(1)}]});
    editor.notify("textDocument/didChange", with(editor.document("m.dve"), change));
    assert_eq!(editor.status("m.dve")["state"], "outOfDate");
}
