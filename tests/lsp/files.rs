//! `.ltl` files, the disk, renames and buffers without a file.

use dve_tests::Editor;
use serde_json::json;

use crate::support::*;

const NEVER_PAID: &str = "Nobody pays.\n#define unpaid paid == 0\n#property G unpaid\n";

fn sound_teller() -> String {
    TELLER.replace("asked != 7", "asked <= 200")
}

#[test]
fn a_property_of_an_ltl_file_shows_there_and_on_the_system_line() {
    let mut editor = Editor::start();
    editor.write("m.ltl", NEVER_PAID);
    editor.open("m.dve", &sound_teller());
    let on_model = editor.diagnostic("m.dve", "ltl");
    assert_eq!(line(&on_model), editor.line_of("m.dve", "system"));
    assert_has(text(&on_model["message"]), "property-1");
    assert_eq!(line(&editor.diagnostic("m.ltl", "ltl")), 2);

    editor.open("m.ltl", NEVER_PAID);
    let verdict = lens(&mut editor, "m.ltl", "✗ property-1");
    assert_eq!(line(&verdict), 2);
    assert_eq!(jump(&mut editor, &verdict["command"]), editor.line_of("m.dve", "idle -> waiting"));

    editor.edit("m.ltl", "G unpaid", "G unpiad");
    editor.diagnostics_when("m.ltl", |all| {
        all.iter().any(|it| it["severity"] == 1 && it["code"] != "ltl")
    });
    assert_eq!(editor.status("m.dve")["state"], "errors");
    editor.edit("m.ltl", "G unpiad", "F !unpaid");
    editor.save("m.ltl");
    assert_eq!(editor.verified("m.dve")["state"], "holds");
    editor.diagnostics_when("m.dve", |all| !has_code(all, "ltl"));
}

#[test]
fn an_ltl_file_alone_verifies_the_model_on_disk() {
    let mut editor = Editor::start();
    editor.write("m.dve", sound_teller());
    editor.open("m.ltl", NEVER_PAID);
    editor.diagnostic("m.ltl", "ltl");
    editor.close("m.ltl");
    editor.diagnostics_when("m.ltl", <[_]>::is_empty);
    editor.diagnostics_when("m.dve", <[_]>::is_empty);
}

#[test]
fn an_ltl_file_without_a_model_says_so() {
    let mut editor = Editor::start();
    editor.open("m.ltl", NEVER_PAID);
    lens(&mut editor, "m.ltl", "no model");
    editor.diagnostics_when("m.ltl", <[_]>::is_empty);
    editor.edit("m.ltl", "== 0", "==");
    editor.diagnostics_when("m.ltl", |all| all.len() == 1);
}

#[test]
fn changes_on_disk_are_followed_with_or_without_a_watcher() {
    let mut editor = verified(&sound_teller());
    editor.write("m.ltl", NEVER_PAID);
    editor.status_when("m.dve", |status| status["state"] == "violated");

    std::fs::remove_file(editor.path("m.ltl")).unwrap();
    let change = json!({"uri": editor.uri("m.ltl"), "type": 3});
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": [change]}));
    assert_eq!(editor.verified("m.dve")["state"], "holds");
    editor.diagnostics_when("m.ltl", <[_]>::is_empty);
}

#[test]
fn an_ltl_file_that_cannot_be_read_is_an_error_and_no_proof() {
    let mut editor = Editor::start();
    editor.write("m.ltl", [0, 0, 0, 0, 1, 2, 0, 0, 0xff]);
    editor.open("m.dve", &sound_teller());
    assert_eq!(editor.status("m.dve")["state"], "errors");
    assert_has(text(&editor.diagnostic("m.dve", "unreadable-file")["message"]), "m.ltl");
}

#[test]
fn closing_an_ltl_file_returns_to_its_text_on_disk() {
    let mut editor = verified(&sound_teller());
    editor.open("m.ltl", NEVER_PAID);
    editor.verified("m.dve");
    editor.edit("m.ltl", "G unpaid", "F unpaid");
    assert_eq!(editor.status("m.dve")["state"], "outOfDate");
    editor.close("m.ltl");
    assert_eq!(editor.status("m.dve")["state"], "violated");
}

#[test]
fn a_renamed_model_leaves_its_diagnostics_and_its_ltl_file_behind() {
    let mut editor = Editor::start();
    editor.write("m.ltl", NEVER_PAID);
    editor.open("m.dve", &sound_teller());
    editor.diagnostic("m.dve", "ltl");
    std::fs::remove_file(editor.path("m.dve")).unwrap();
    editor.close("m.dve");
    editor.open("new name é.dve", &sound_teller());
    let rename = json!({"oldUri": editor.uri("m.dve"), "newUri": editor.uri("new name é.dve")});
    editor.notify("workspace/didRenameFiles", json!({"files": [rename]}));
    assert_eq!(editor.verified("new name é.dve")["state"], "holds");
    editor.diagnostics_when("m.dve", <[_]>::is_empty);
    editor.diagnostics_when("m.ltl", <[_]>::is_empty);
}

#[test]
fn an_untitled_buffer_is_verified() {
    let mut editor = Editor::start();
    editor.open("untitled:Untitled-1", TELLER);
    editor.diagnostic("untitled:Untitled-1", "ltl");
}

#[test]
fn a_file_is_one_document_however_its_uri_is_escaped() {
    for (usual, other) in [("+", "%2B"), ("%C3%A9", "%c3%a9"), ("a+", "%61+")] {
        let mut editor = Editor::start();
        editor.write("é a+b.ltl", "#property G true\n");
        editor.open("é a+b.dve", &sound_teller());
        let escaped = editor.uri("é a+b.ltl").replace(usual, other);
        editor.open(&escaped, NEVER_PAID);
        editor.diagnostic(&escaped, "ltl");
        editor.diagnostic("é a+b.dve", "ltl");
        for start in ["file:/", "file://localhost/", "FILE:///"] {
            assert_eq!(editor.status(&escaped.replace("file:///", start))["uri"], escaped);
        }
    }
}

#[cfg(unix)]
#[test]
fn a_linked_model_is_never_verified_without_its_properties() {
    let mut editor = Editor::start();
    editor.write("m.ltl", NEVER_PAID);
    editor.open("m.dve", &sound_teller());
    std::os::unix::fs::symlink(editor.path("m.dve"), editor.path("link.dve")).unwrap();
    let uri = editor.uri("link.dve");
    editor.open(&uri, &sound_teller());
    assert_ne!(editor.status_when(&uri, |it| it["running"] == false)["state"], "holds");
    editor.close("m.dve");
    editor.save(&uri);
    assert_eq!(editor.verified(&uri)["state"], "violated");
}

/// The editor has the properties under another path than the one beside the model.
#[cfg(unix)]
#[test]
fn an_edit_reaches_every_model_that_links_to_the_file() {
    let mut editor = Editor::start();
    editor.open("common.ltl", "#property G true\n");
    for name in ["a", "b"] {
        let link = editor.path(&format!("{name}.ltl"));
        std::os::unix::fs::symlink(editor.path("common.ltl"), link).unwrap();
        editor.open(&format!("{name}.dve"), &sound_teller());
        assert_eq!(editor.verified(&format!("{name}.dve"))["state"], "holds");
    }
    let mut expect = |act: fn(&mut Editor), state: &str| {
        act(&mut editor);
        for name in ["a.dve", "b.dve"] {
            assert_eq!(editor.verified(name)["state"], state);
        }
    };
    expect(|it| it.replace("common.ltl", NEVER_PAID), "outOfDate");
    expect(Editor::announce_disk, "outOfDate");
    expect(|it| it.save("common.ltl"), "violated");
    expect(|it| it.replace("common.ltl", "#property G true\n"), "outOfDate");
    expect(|it| it.close("common.ltl"), "violated");
}

#[test]
fn a_folder_that_moves_away_does_not_turn_a_violation_into_a_proof() {
    let mut editor = Editor::start();
    std::fs::create_dir(editor.path("old")).unwrap();
    editor.write("old/m.ltl", NEVER_PAID);
    editor.open("old/m.dve", &sound_teller());
    assert_eq!(editor.verified("old/m.dve")["state"], "violated");
    std::fs::rename(editor.path("old"), editor.path("new")).unwrap();
    editor.announce_disk();
    assert_eq!(editor.verified("old/m.dve")["state"], "errors");
    assert_has(&editor.diagnostic("old/m.dve", "unreadable-file")["message"], "m.ltl");

    std::fs::rename(editor.path("new"), editor.path("old")).unwrap();
    editor.announce_disk();
    assert_eq!(editor.verified("old/m.dve")["state"], "violated");
}

#[test]
fn an_ltl_file_that_loses_its_model_loses_its_verdict() {
    let mut editor = Editor::start();
    editor.write("m.dve", sound_teller());
    editor.open("m.ltl", "#property G true\n");
    let uri = editor.uri("m.ltl");
    editor.take("dve/status", |it| it["uri"] == uri && it["state"] == "holds");
    editor.log.clear();
    std::fs::remove_file(editor.path("m.dve")).unwrap();
    let status = editor.take("dve/status", |it| it["uri"] == uri && it["state"] == "unverified");
    assert_has(&status["text"], "no model");
    assert_eq!(editor.status("m.ltl"), status);
}

#[test]
fn no_other_buffer_takes_the_place_of_the_ltl_file() {
    for (model, ltl, other) in [("m.dve", "m.ltl", "m.txt"), ("v1.0/m", "v1.0/m.ltl", "v1.ltl")] {
        let mut editor = Editor::start();
        std::fs::create_dir(editor.path("v1.0")).unwrap();
        editor.write(ltl, NEVER_PAID);
        let item = json!({"uri": editor.uri(other), "languageId": "ltl", "version": 1, "text": ""});
        editor.notify("textDocument/didOpen", json!({"textDocument": item}));
        editor.open(model, &sound_teller());
        assert_eq!(editor.verified(model)["state"], "violated", "beside {other}");
    }
}

#[test]
fn an_ltl_file_counts_before_it_is_first_saved() {
    let mut editor = verified(&sound_teller());
    let unsaved = editor.uri("m.ltl");
    editor.open(&unsaved, NEVER_PAID);
    assert_eq!(editor.verified("m.dve")["state"], "violated");
    editor.close(&unsaved);
    assert_eq!(editor.status("m.dve")["state"], "outOfDate");
}

#[test]
fn colours_are_refreshed_when_the_model_changes_those_of_its_ltl_file() {
    const REFRESH: &str = "workspace/semanticTokens/refresh";
    let capabilities = json!({"workspace": {"semanticTokens": {"refreshSupport": true}}});
    let mut editor = Editor::start_with(capabilities, json!({"verifyOnOpen": false}));
    editor.open("m.dve", TELLER);
    editor.open("m.ltl", NEVER_PAID);
    editor.diagnostics_when("m.ltl", |_| true);
    editor.edit("m.dve", "!= 7", "!= 8");
    editor.diagnostics_when("m.dve", |_| true);
    editor.edit("m.ltl", "G unpaid", "G  unpaid");
    editor.diagnostics_when("m.ltl", |_| true);
    editor.status("m.dve");
    assert_eq!(editor.sent(REFRESH).count(), 0);
    editor.edit("m.dve", "byte paid", "const byte paid");
    editor.take(REFRESH, |_| true);
}
