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
    let mut editor = Editor::start();
    editor.write("a+b.ltl", "#property G true\n");
    editor.open("a+b.dve", &sound_teller());
    let escaped = editor.uri("a+b.ltl").replace('+', "%2B");
    editor.open(&escaped, NEVER_PAID);
    editor.diagnostic(&escaped, "ltl");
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
