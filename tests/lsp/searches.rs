//! When a search starts, and when it does not. Each search has a higher number than the last.

use dve_tests::{Editor, full_capabilities};
use serde_json::{Value, json};

use crate::support::*;

/// Saves `name`, and says whether that started a search of the model.
fn save_searches(editor: &mut Editor, name: &str) -> bool {
    let before = editor.status("m.dve")["search"].clone();
    editor.save(name);
    editor.status("m.dve")["search"] != before
}

#[test]
fn a_save_reuses_a_finished_search_of_the_same_job() {
    let mut editor = verified(TELLER);
    assert!(!save_searches(&mut editor, "m.dve"));
    editor.edit("m.dve", "byte paid;", "/* Money. */\nbyte\n  paid ;");
    assert!(!save_searches(&mut editor, "m.dve"));
    editor.configure(json!({"hints": {"inputs": false}}));
    assert!(!save_searches(&mut editor, "m.dve"));
    assert_eq!(editor.status("m.dve")["state"], "violated");
}

#[test]
fn a_save_searches_after_any_change_to_the_job() {
    let mut editor = verified(TELLER);
    for (old, new) in [("!= 7", "!= 8"), ("F Client", "X Client"), ("input", "// dve: fair\ninput")]
    {
        editor.edit("m.dve", old, new);
        assert!(save_searches(&mut editor, "m.dve"), "after `{new}`");
        editor.verified("m.dve");
    }
    let changes = [
        json!({"timeout": 100}),
        json!({"memory": "300M"}),
        json!({"threads": 1}),
        json!({"data": "explicit"}),
        json!({"inputs": {"amount": "0..9"}}),
    ];
    let mut settings = json!({});
    for change in changes {
        settings = with(settings, change);
        editor.configure(settings.clone());
        assert!(save_searches(&mut editor, "m.dve"), "after {settings}");
        editor.verified("m.dve");
    }
}

#[test]
fn only_the_properties_of_an_ltl_file_count() {
    let mut editor = verified(TELLER);
    editor.open("m.ltl", "Some prose.\n#property F paid\n");
    editor.verified("m.dve");
    editor.edit("m.ltl", "Some prose.", "Other\nprose.");
    assert!(!save_searches(&mut editor, "m.ltl"));
    editor.edit("m.ltl", "F paid", "G paid");
    assert!(save_searches(&mut editor, "m.ltl"));
}

#[test]
fn the_verify_command_always_searches() {
    let mut editor = verified(TELLER);
    let before = editor.status("m.dve")["search"].as_u64();
    editor.command("dve.verify", "m.dve");
    assert!(editor.verified("m.dve")["search"].as_u64() > before);
}

#[test]
fn a_cancelled_search_is_unknown_and_a_save_repeats_it() {
    let mut editor = Editor::start();
    editor.open("m.dve", ENDLESS);
    assert!(!save_searches(&mut editor, "m.dve"), "the same search is under way");
    editor.take("window/workDoneProgress/create", |_| true);
    editor.command("dve.cancel", "m.dve");
    let status = editor.status("m.dve");
    assert_eq!(status["state"], "unknown");
    assert_has(text(&result(&status, "deadlock")["message"]), "cancelled");

    assert!(save_searches(&mut editor, "m.dve"));
    let bar = editor.take("window/workDoneProgress/create", |_| true);
    editor.take("$/progress", |it| it["token"] == bar["token"] && it["value"]["kind"] == "report");
    editor.notify("window/workDoneProgress/cancel", bar.clone());
    assert_eq!(editor.status("m.dve")["state"], "unknown");
    editor.take("$/progress", |it| it["token"] == bar["token"] && it["value"]["kind"] == "end");
}

#[test]
fn a_search_that_meets_a_limit_is_unknown_and_a_save_repeats_it() {
    for (limit, word) in [(json!({"timeout": 0.2}), "time"), (json!({"memory": "1M"}), "memory")] {
        let mut editor = Editor::start_with(full_capabilities(), limit);
        editor.open("m.dve", ENDLESS);
        assert_eq!(editor.verified("m.dve")["state"], "unknown");
        assert_has(text(&editor.diagnostic("m.dve", "unknown-verdict")["message"]), word);
        assert!(save_searches(&mut editor, "m.dve"));
    }
}

#[test]
fn verdicts_show_while_the_search_goes_on_and_outlast_a_cancellation() {
    let mut editor = Editor::start();
    editor.open("m.dve", &ENDLESS.replace("init s;", "init s; assert s: a < 2;"));
    editor.diagnostic("m.dve", "assertion");
    assert_eq!(editor.status("m.dve")["state"], "verifying");
    assert_has(editor.hover("m.dve", "a, b"), "byte");
    editor.command("dve.cancel", "m.dve");
    assert_eq!(editor.status("m.dve")["state"], "violated");
}

#[test]
fn a_newer_save_replaces_the_older_search() {
    let mut editor = Editor::start();
    editor.open("m.dve", ENDLESS);
    editor.replace("m.dve", TELLER);
    editor.save("m.dve");
    assert_eq!(editor.verified("m.dve")["state"], "violated");
}

#[test]
fn verifying_on_open_and_on_save_can_be_turned_off() {
    let options = json!({"dve": {"verifyOnOpen": false, "verifyOnSave": false}});
    let mut editor = Editor::start_with(full_capabilities(), options);
    editor.open("m.dve", TELLER);
    assert!(!save_searches(&mut editor, "m.dve"));
    assert_eq!(editor.status("m.dve")["state"], "unverified");
    editor.configure(json!({"verifyOnSave": true}));
    assert!(save_searches(&mut editor, "m.dve"));
}

#[test]
fn the_first_search_waits_for_the_settings_that_it_asked_for() {
    let mut capabilities = full_capabilities();
    capabilities["workspace"]["configuration"] = json!(true);
    let mut editor = Editor::start_with(capabilities, Value::Null);
    editor.configuration = json!({"inputs": {"amount": "10..20", "ofAnotherModel": 3}});
    editor.open("m.dve", TELLER);
    assert_eq!(editor.verified("m.dve")["state"], "holds");
    assert_has(editor.hover("m.dve", "amount"), "`10..20`");

    let changes = [(json!({"settings": null}), 7, "violated"), (Value::Null, 8, "holds")];
    for (params, amount, state) in changes {
        editor.configuration = json!({"inputs": {"amount": amount}});
        editor.notify("workspace/didChangeConfiguration", params);
        editor.status_when("m.dve", |status| status["state"] == "outOfDate");
        editor.save("m.dve");
        editor.status_when("m.dve", |status| status["state"] == state);
    }
}

#[test]
fn a_wrong_setting_is_named_and_spoils_no_other() {
    let wrong = json!({"memory": "lots", "timeout": -1, "data": "magic", "verifyOnOpen": false});
    let mut editor = Editor::start_with(full_capabilities(), wrong);
    for name in ["dve.memory", "dve.timeout", "dve.data"] {
        editor.take("window/showMessage", |params| text(&params["message"]).contains(name));
    }
    editor.open("m.dve", TELLER);
    assert_eq!(editor.status("m.dve")["state"], "unverified");
}

#[test]
fn an_input_setting_that_does_not_fit_is_an_error_on_the_input() {
    let mut editor = verified(TELLER);
    editor.configure(json!({"inputs": {"amount": "0..999"}}));
    let error = editor.diagnostic("m.dve", "bad-override");
    assert_eq!(error["range"]["start"], editor.at("m.dve", "amount")["position"]);
    assert_has(text(&error["message"]), "in the setting `dve.inputs`: `amount=0..999`");
    assert_eq!(editor.status("m.dve")["state"], "errors");
}

#[test]
fn checks_that_are_off_are_not_said_to_hold() {
    const IDLE: &str = "process P { state s; init s; }\nsystem async;";
    let mut editor = verified(&format!("// dve: deadlock=off\n{IDLE}"));
    lens(&mut editor, "m.dve", "no run-time error · 1 state");
    editor.edit("m.dve", "deadlock=off", "deadlock=off assertion=off runtime-error=off");
    assert!(save_searches(&mut editor, "m.dve"));
    let status =
        editor.status_when("m.dve", |it| it["running"] == false && it["results"] == json!([]));
    assert_eq!(status["state"], "unverified");
    assert!(text(&status["text"]).starts_with("nothing to check"), "{status}");
}
