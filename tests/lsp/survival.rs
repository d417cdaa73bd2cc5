//! Crashes, floods and deaths, seen from the processes that are left.
#![cfg(target_os = "linux")]

use std::io::Write;
use std::process::{Command, Stdio};

use dve_tests::eventually;
use dve_tests::processes::{children, is_running};
use dve_tests::{Editor, framed};
use serde_json::{Value, json};

use crate::support::*;

fn is_searching(status: &Value) -> bool {
    status["progress"]["states"].as_u64() > Some(0)
}

/// Starts an endless search, and gives the process that searches.
fn start_searching(editor: &mut Editor) -> u32 {
    editor.configure(json!({"timeout": 0, "threads": 1}));
    editor.open("m.dve", ENDLESS);
    editor.status_when("m.dve", is_searching);
    let [verifier] = children(editor.process_id())[..] else { panic!("one process searches") };
    verifier
}

fn searching() -> (Editor, u32) {
    let mut editor = Editor::start();
    let verifier = start_searching(&mut editor);
    (editor, verifier)
}

fn kill(process: u32) {
    let killed = Command::new("sh").arg("-c").arg(format!("kill -KILL {process}")).status();
    assert!(killed.unwrap().success());
}

#[test]
fn a_killed_verifier_becomes_a_message_and_the_next_save_works() {
    let (mut editor, verifier) = searching();
    kill(verifier);
    assert_has(text(&editor.take("window/showMessage", |_| true)["message"]), "crashed");
    let crashed = editor.verified("m.dve");
    assert_eq!(crashed["state"], "unknown");
    editor.save("m.dve");
    assert_ne!(editor.status_when("m.dve", is_searching)["search"], crashed["search"]);
    editor.replace("m.dve", TELLER);
    editor.save("m.dve");
    assert_eq!(editor.verified("m.dve")["state"], "violated");
}

#[test]
fn twenty_quick_saves_leave_one_search() {
    let (mut editor, first) = searching();
    for round in 0..20 {
        editor.replace("m.dve", &ENDLESS.replace("250", &(200 + round).to_string()));
        editor.save("m.dve");
    }
    assert_eq!(editor.status_when("m.dve", is_searching)["search"], 21);
    eventually("one search is left", || children(editor.process_id()).len() == 1);
    assert!(!is_running(first));
}

#[test]
fn many_models_take_turns_and_small_ones_do_not_wait() {
    let (mut editor, _) = searching();
    editor.open("second.dve", ENDLESS);
    editor.open("third.dve", ENDLESS);
    editor.open("small.dve", TELLER);
    let server = editor.process_id();
    editor.status_when("small.dve", |status| {
        assert!(children(server).len() <= 2, "one search and one quick try at most");
        status["state"] == "violated"
    });
    for name in ["second.dve", "third.dve"] {
        let waiting = |it: &Value| it["progress"]["activity"] == "waiting for another search";
        assert_eq!(editor.status_when(name, waiting)["state"], "verifying");
    }
    eventually("one search is left", || children(editor.process_id()).len() == 1);
    editor.close("m.dve");
    editor.status_when("second.dve", is_searching);
}

#[test]
fn closing_a_file_ends_its_search() {
    let (mut editor, verifier) = searching();
    editor.close("m.dve");
    eventually("the verifier has ended", || !is_running(verifier));
    editor.diagnostics_when("m.dve", <[_]>::is_empty);
}

#[test]
fn no_process_outlives_the_editor() {
    let (mut editor, verifier) = searching();
    editor.hang_up();
    assert_eq!(editor.exit_status().code(), Some(1));
    eventually("the verifier has ended", || !is_running(verifier));
}

#[test]
fn the_server_ends_with_an_editor_that_leaves_its_input_open() {
    let mut stand_in = Command::new("sleep").arg("600").spawn().unwrap();
    let mut editor = Editor::launch(dve_tests::binary());
    editor.request("initialize", json!({"processId": stand_in.id(), "capabilities": {}}));
    let verifier = start_searching(&mut editor);
    stand_in.kill().and_then(|()| stand_in.wait()).unwrap();
    assert_eq!(editor.exit_status().code(), Some(1));
    eventually("the verifier has ended", || !is_running(verifier));
}

#[test]
fn the_server_ends_when_nobody_reads_its_output() {
    let mut command = Command::new(dve_tests::binary());
    let mut server =
        command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    server.stdout = None;
    server.stdin.as_mut().unwrap().write_all(&framed("{}")).unwrap();
    eventually("the server has ended", || !is_running(server.id()));
    assert_eq!(server.wait().unwrap().code(), Some(1));
}

#[test]
fn no_process_outlives_a_killed_server() {
    let (editor, verifier) = searching();
    kill(editor.process_id());
    eventually("the verifier has ended", || !is_running(verifier));
}
