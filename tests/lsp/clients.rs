//! Clients that can do less, or count differently.

use dve_tests::{Editor, full_capabilities};
use serde_json::{Value, json};

use crate::support::*;

#[test]
fn a_client_without_capabilities_gets_only_what_every_client_knows() {
    let mut editor = Editor::start_with(json!({}), Value::Null);
    editor.open("m.dve", TELLER);
    let violation = editor.diagnostic("m.dve", "ltl");
    assert!(violation["relatedInformation"].is_null());
    assert_has(text(&violation["message"]), "Teller->asked = 7 (line 9)");
    editor.take("window/showMessage", |it| it["message"] == "m.dve: 1 violated");

    editor.command("dve.nextStep", "m.dve");
    assert_has(text(&editor.take("window/showMessage", |_| true)["message"]), "step 1: Client");
    let hover = editor.request("textDocument/hover", editor.at("m.dve", "amount"));
    assert_eq!(hover["contents"]["kind"], "plaintext");
    assert!(!text(&hover["contents"]["value"]).contains('`'));
    let other = editor.log.iter().find(|it| it["method"] != "textDocument/publishDiagnostics");
    assert_eq!(other, None);
}

#[test]
fn a_client_without_action_literals_gets_a_command() {
    let mut editor = Editor::start_with(json!({"workspace": {"applyEdit": true}}), Value::Null);
    let model = "process A { state s; init s; trans s -> s {}; }\n\
                 process B { state s, t; init s; trans s -> t {}; }\n\
                 property ltl moves \"F B.t\"\nsystem async;\n";
    editor.open("m.dve", model);
    let at = json!({"range": editor.diagnostic("m.dve", "ltl")["range"], "context": {"diagnostics": []}});
    let actions = editor.request("textDocument/codeAction", with(editor.document("m.dve"), at));
    editor.request("workspace/executeCommand", actions[0].clone());
    assert_has(editor.take("workspace/applyEdit", |_| true), "// dve: fair");
    editor.edit("m.dve", "process A", "\nprocess A");
    assert!(editor.try_request("workspace/executeCommand", actions[0].clone()).is_err());
}

#[test]
fn columns_count_what_the_client_offers() {
    let model = "/* 😀é */ byte x = y;\nprocess P { state s; init s; }\nsystem async;\n";
    for (offered, chosen, column) in
        [(json!(["utf-16", "utf-8"]), "utf-8", 22), (json!(["utf-32"]), "utf-16", 19)]
    {
        let capabilities =
            with(full_capabilities(), json!({"general": {"positionEncodings": offered}}));
        let mut editor = Editor::start_with(capabilities, Value::Null);
        assert_eq!(editor.server["positionEncoding"], chosen);
        editor.open("m.dve", model);
        let found =
            editor.diagnostics_when("m.dve", |all| all.iter().any(|it| it["severity"] == 1));
        let error = found.iter().find(|it| it["severity"] == 1).unwrap();
        assert_eq!(error["range"]["start"], json!({"line": 0, "character": column}));

        let id = json!({"uri": editor.uri("m.dve"), "version": 2});
        let changes = json!([{"range": error["range"], "text": "zz"}, {"range": error["range"], "text": "1 + 0"}]);
        editor.notify(
            "textDocument/didChange",
            json!({"textDocument": id, "contentChanges": changes}),
        );
        assert_eq!(editor.status("m.dve")["state"], "errors");
        let id = json!({"uri": editor.uri("m.dve"), "version": 3});
        let at = |character| json!({"line": 0, "character": character});
        let changes =
            json!([{"range": {"start": at(column + 5), "end": at(column + 6)}, "text": ""}]);
        editor.notify(
            "textDocument/didChange",
            json!({"textDocument": id, "contentChanges": changes}),
        );
        assert_eq!(editor.status("m.dve")["state"], "unverified");
    }
}

#[test]
fn a_client_that_can_register_is_asked_to_watch() {
    let dynamic = json!({"dynamicRegistration": true});
    let workspace = json!({"didChangeWatchedFiles": dynamic, "didChangeConfiguration": dynamic});
    let mut editor = Editor::start_with(json!({"workspace": workspace}), Value::Null);
    let asked = editor.take("client/registerCapability", |_| true);
    let methods: Vec<_> =
        list(&asked["registrations"]).iter().map(|it| text(&it["method"])).collect();
    assert_eq!(methods, ["workspace/didChangeConfiguration", "workspace/didChangeWatchedFiles"]);
}

#[test]
fn values_that_the_server_does_not_know_are_passed_over() {
    let capabilities = json!({
        "workspace": {"workspaceEdit": {"resourceOperations": ["copy"]}, "symbol": []},
        "textDocument": {
            "foldingRange": {"foldingRangeKind": {"valueSet": ["comment", "proof"]}},
            "hover": {"contentFormat": ["asciidoc", "markdown"]},
        },
    });
    let mut editor = Editor::launch(dve_tests::binary());
    let params = json!({"capabilities": capabilities, "trace": "compact", "rootUri": ""});
    editor.request("initialize", params);
    editor.open("m.dve", TELLER);
    assert_has(editor.hover("m.dve", "amount"), "```dve");
}

#[test]
fn hover_has_the_format_that_the_client_prefers() {
    for formats in [["plaintext", "markdown"], ["markdown", "plaintext"]] {
        let capabilities = json!({"textDocument": {"hover": {"contentFormat": formats}}});
        let mut editor = Editor::start_with(capabilities, json!({"verifyOnOpen": false}));
        editor.open("m.dve", TELLER);
        let hover = editor.request("textDocument/hover", editor.at("m.dve", "amount"));
        assert_eq!(hover["contents"]["kind"], formats[0]);
    }
}

#[test]
fn a_step_that_the_client_fails_to_show_is_named() {
    let mut editor = verified(TELLER);
    editor.can_show = false;
    editor.command("dve.nextStep", "m.dve");
    assert_has(&editor.take("window/showMessage", |_| true)["message"], "step 1: Client");
}
