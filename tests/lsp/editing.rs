//! Reading and writing: each handler, for a client that has everything and for one that has nothing.

use dve_tests::Editor;
use serde_json::{Value, json};

use crate::support::*;

const MODEL: &str = "/* 😀 */ input byte n = 0..3;\nbyte spare;\nchannel c;\nexpression f(a, b) { a + b }\n\
    process P {\n  state s; init s;\n  trans s -> s { guard f(n, 1); sync c!; };\n}\n\
    process Q { state q; init q; trans q -> q { sync c?; effect n = 0; }; }\nsystem async;\n";

fn open(text_document: Value) -> Editor {
    let mut editor =
        Editor::start_with(json!({"textDocument": text_document}), json!({"verifyOnOpen": false}));
    editor.write("m.ltl", "#property GFn\n");
    editor.open("m.dve", MODEL);
    editor
}

fn ask(editor: &mut Editor, method: &str, needle: &str, more: Value) -> Value {
    editor.request(&format!("textDocument/{method}"), with(editor.at("m.dve", needle), more))
}

#[test]
fn names_and_messages_are_followed() {
    let editor = &mut open(json!({}));
    let found = ask(editor, "definition", "n, 1", json!({}));
    assert_eq!(found[0]["range"]["start"], json!({"line": 0, "character": 20}));
    assert_eq!(line(&ask(editor, "implementation", "c!", json!({}))[0]), 8);
    let found =
        ask(editor, "references", "n, 1", json!({"context": {"includeDeclaration": false}}));
    assert_eq!(Vec::from_iter(list(&found).iter().map(line)), [6, 8, 0]);
    let found = ask(editor, "documentHighlight", "n, 1", json!({}));
    assert_eq!(Vec::from_iter(list(&found).iter().map(|it| &it["kind"])), [1, 2, 3]);
}

#[test]
fn rename_reaches_the_ltl_file_on_disk_and_refuses_a_clash() {
    let editor = &mut open(json!({}));
    assert_eq!(ask(editor, "prepareRename", "n, 1", json!({}))["start"]["line"], 6);
    let edit = ask(editor, "rename", "n, 1", json!({"newName": "count"}));
    assert_eq!(edit["changes"][editor.uri("m.ltl")][0]["newText"], "count");
    let clash = with(editor.at("m.dve", "n, 1"), json!({"newName": "c"}));
    assert_has(editor.try_request("textDocument/rename", clash).unwrap_err(), "already a channel");
}

#[test]
fn snippets_offsets_and_nesting_go_only_to_clients_that_take_them() {
    let rich = json!({
        "completion": {"completionItem": {"snippetSupport": true}},
        "signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
    });
    for (client, call, parameter, count) in
        [(rich, "f(${1:a}, ${2:b})$0", json!([5, 6]), 6), (json!({}), "f", json!("b"), 10)]
    {
        let editor = &mut open(client);
        let items = ask(editor, "completion", "0; }; }", json!({}));
        assert_eq!(
            list(&items).iter().find(|it| it["label"] == "f").unwrap()["textEdit"]["newText"],
            call
        );
        let help = ask(editor, "signatureHelp", "1)", json!({}));
        assert_eq!(help["activeParameter"], 1);
        assert_eq!(help["signatures"][0]["parameters"][1]["label"], parameter);
        assert_eq!(list(&ask(editor, "documentSymbol", "n", json!({}))).len(), count);
        assert_eq!(editor.request("workspace/symbol", json!({"query": "spr"}))[0]["name"], "spare");
    }
}

#[test]
fn folds_selections_and_colours() {
    let editor = &mut open(json!({}));
    assert_eq!(
        ask(editor, "foldingRange", "n", json!({})),
        json!([{"startLine": 4, "endLine": 6}])
    );
    let positions = json!({"positions": [editor.at("m.dve", "n, 1")["position"]]});
    assert_eq!(
        ask(editor, "selectionRange", "n", positions)[0]["parent"]["range"]["start"]["character"],
        24
    );
    let tokens = ask(editor, "semanticTokens/full", "n", json!({}));
    assert_eq!(
        list(&tokens["data"])[..20],
        [0, 0, 8, 12, 0, 0, 9, 5, 8, 0, 0, 6, 4, 9, 0, 0, 5, 1, 0, 9]
    );
    assert_eq!(ask(editor, "semanticTokens/range", "n", json!({"range": everything()})), tokens);
}

#[test]
fn formatting_leaves_a_broken_file_alone_and_says_why() {
    let editor = &mut open(json!({}));
    let options = json!({"options": {"tabSize": 8, "insertSpaces": false}});
    let all = ask(editor, "formatting", "n", options.clone());
    let at = editor.at("m.dve", "state s")["position"].take();
    let some = ask(
        editor,
        "rangeFormatting",
        "n",
        with(options.clone(), json!({"range": {"start": at, "end": at}})),
    );
    assert_eq!((list(&some).len(), &some[0]["newText"]), (1, &json!("\n  ")));
    assert!(list(&all).len() > 1 && list(&all).contains(&some[0]));
    editor.edit("m.dve", "spare;", "spare");
    assert_eq!(ask(editor, "formatting", "n", options), Value::Null);
    editor.take("window/showMessage", |it| {
        text(&it["message"]).contains("line 2 has a syntax error")
    });
}

#[test]
fn a_lint_has_its_fix_and_a_setting_turns_it_off() {
    let editor = &mut open(
        json!({"codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}}}),
    );
    let lint = editor.diagnostic("m.dve", "unused-variable");
    let actions = ask(
        editor,
        "codeAction",
        "n",
        json!({"range": lint["range"], "context": {"diagnostics": []}}),
    );
    assert_eq!(
        (&actions[0]["title"], &actions[0]["diagnostics"][0]),
        (&json!("Remove `spare`"), &lint)
    );
    editor.configure(json!({"disabledLints": ["unused-variable"]}));
    editor.diagnostics_when("m.dve", |all| !has_code(all, "unused-variable"));
}
