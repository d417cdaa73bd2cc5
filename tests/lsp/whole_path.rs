//! From opening a model to stepping through its counterexample.

use dve_tests::Editor;
use serde_json::{Value, json};

use crate::support::*;

#[test]
fn open_hover_edit_save_violation_lens_jump_fix_clear() {
    let mut editor = Editor::start();
    editor.open("m.dve", &TELLER.replace("asked != 7", "asked <= 200"));
    assert_eq!(editor.verified("m.dve")["state"], "holds");
    let verdict = lens(&mut editor, "m.dve", "✓ served holds");
    assert_eq!(line(&verdict), editor.line_of("m.dve", "property"));
    assert_has(title(&verdict), "states, ");

    let hover = editor.hover("m.dve", "amount");
    ["ndefined", "`0..200`", "201 values"].iter().for_each(|part| assert_has(&hover, part));
    let hover = editor.hover("m.dve", "asked");
    ["`amount`", "`0..200`"].iter().for_each(|part| assert_has(&hover, part));

    editor.edit("m.dve", "<= 200", "!= 7");
    lens(&mut editor, "m.dve", "(out of date) ✓ served holds");
    editor.save("m.dve");
    let violation = editor.diagnostic("m.dve", "ltl");
    assert_eq!((&violation["source"], &violation["severity"]), (&json!("dve"), &json!(1)));
    assert_eq!(line(&violation), editor.line_of("m.dve", "property"));
    assert_has(text(&violation["message"]), "`served` is violated for amount = 7");
    let first = &violation["relatedInformation"][0];
    assert_has(text(&first["message"]), "Client: idle -> waiting, Teller: open -> counting");
    assert_eq!(line(&first["location"]), editor.line_of("m.dve", "idle -> waiting"));

    lens(&mut editor, "m.dve", "✗ served violated");
    lens(&mut editor, "m.dve", "step 1: asked = 7");
    lens(&mut editor, "m.dve", "(loop starts)");
    let second = lens(&mut editor, "m.dve", "step 2");
    assert_eq!(second["command"]["command"], "dve.showStep");
    assert_eq!(
        jump(&mut editor, &second["command"]),
        editor.line_of("m.dve", "counting -> checked")
    );
    let next = lens(&mut editor, "m.dve", "next");
    assert_eq!(jump(&mut editor, &next["command"]), editor.line_of("m.dve", "checked -> counting"));
    let previous = command(&editor, "dve.previousStep", "m.dve");
    assert_eq!(jump(&mut editor, &previous), line(&second));

    editor.edit("m.dve", "!= 7", "<= 200");
    assert_has(text(&editor.diagnostic("m.dve", "ltl")["message"]), "(out of date)");
    editor.save("m.dve");
    assert_eq!(editor.verified("m.dve")["state"], "holds");
    editor.diagnostics_when("m.dve", |all| !has_code(all, "ltl"));
    assert!(editor.lenses("m.dve").iter().all(|lens| !title(lens).contains("step")));

    editor.take("$/progress", |params| params["value"]["kind"] == "begin");
    editor.take("$/progress", |params| params["value"]["kind"] == "end");
    editor.take("workspace/codeLens/refresh", |_| true);
    editor.request("shutdown", Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status().code(), Some(0));
}

#[test]
fn results_follow_their_lines_whether_current_or_not() {
    let mut editor = verified(TELLER);
    editor.edit("m.dve", "byte paid;", "// A remark.\n\nbyte  paid;");
    let violation = editor.diagnostic("m.dve", "ltl");
    assert!(!text(&violation["message"]).contains("out of date"));
    assert_eq!(line(&violation), editor.line_of("m.dve", "property"));

    editor.edit("m.dve", "    done -> done {}", "    done -> idle {},\n    done -> done {}");
    editor.edit("m.dve", "system async;", "byte half typed\nsystem async;");
    let violation = editor.diagnostic("m.dve", "ltl");
    assert_has(text(&violation["message"]), "(out of date)");
    assert_eq!(line(&violation), editor.line_of("m.dve", "property"));
    let second = lens(&mut editor, "m.dve", "step 2");
    assert_has(title(&second), "(out of date)");
    assert_eq!(line(&second), editor.line_of("m.dve", "counting -> checked"));

    editor.replace("m.dve", TELLER);
    assert_eq!(editor.status("m.dve")["state"], "violated");
}

#[test]
fn a_file_with_errors_is_not_verified_and_says_so() {
    let mut editor = Editor::start();
    editor.open("m.dve", &TELLER.replace("init idle", "init idel"));
    let found = editor.diagnostics_when("m.dve", |all| !all.is_empty());
    assert_has(text(&found[0]["message"]), "`idel`");
    let status = editor.status("m.dve");
    assert_eq!((&status["state"], &status["search"]), (&json!("errors"), &Value::Null));
    let verify = lens(&mut editor, "m.dve", "not verified: 1 error");
    editor.request("workspace/executeCommand", verify["command"].clone());
    assert_has(text(&editor.take("window/showMessage", |_| true)["message"]), "has errors");

    editor.edit("m.dve", "idel", "idle");
    editor.diagnostics_when("m.dve", |all| all.iter().all(|it| it["severity"] != 1));
}

#[test]
fn each_kind_of_violation_shows_on_its_culprit_and_can_be_selected() {
    let mut editor = verified(
        "byte x;\nprocess P {\n  state a, b, c;\n  init a;\n  assert b: x == 0;\n  trans\n    \
         a -> b { effect x = 1; },\n    a -> a { effect x = 4 / x; },\n    b -> c {};\n}\nsystem async;\n",
    );
    for (code, culprit) in
        [("assertion", "assert"), ("runtime-error", "a -> a"), ("deadlock", "system")]
    {
        assert_eq!(line(&editor.diagnostic("m.dve", code)), editor.line_of("m.dve", culprit));
    }
    let failure = lens(&mut editor, "m.dve", "✗ run-time error in 1 step");
    assert_eq!(jump(&mut editor, &failure["command"]), editor.line_of("m.dve", "a -> a"));
    lens(&mut editor, "m.dve", "▶ step 1 of 1: fails");
    let deadlock = lens(&mut editor, "m.dve", "✗ deadlock in 2 steps");
    assert_eq!(jump(&mut editor, &deadlock["command"]), editor.line_of("m.dve", "a -> b"));
    lens(&mut editor, "m.dve", "▶ step 1 of 2: x = 1");
}

#[test]
fn the_step_after_the_last_is_the_first_of_the_loop() {
    let mut editor = verified(TELLER);
    let run = editor.request("dve/counterexample", editor.document("m.dve"));
    for _ in 0..=list(&run["steps"]).len() {
        editor.command("dve.nextStep", "m.dve");
    }
    assert_eq!(editor.status("m.dve")["selection"]["step"], run["loop"].as_u64().unwrap() + 1);
}

#[test]
fn a_long_trace_does_not_flood_the_file() {
    let mut editor = verified(&counter(10_000));
    assert!(editor.lenses("m.dve").len() <= 10);
    lens(&mut editor, "m.dve", "step 10000: n = 10000");
    assert_eq!(list(&editor.diagnostic("m.dve", "deadlock")["relatedInformation"]).len(), 50);
    let more = lens(&mut editor, "m.dve", "+9997 more");
    jump(&mut editor, &more["command"]);
    lens(&mut editor, "m.dve", "▶ step 3 of 10000: n = 3");

    let run = editor.request("dve/counterexample", editor.document("m.dve"));
    assert_eq!((list(&run["steps"]).len(), list(&run["transitions"]).len()), (10_000, 1));
    assert!(run.to_string().len() < 1 << 20);
}

#[test]
fn a_violation_without_steps_leads_to_its_culprit() {
    let mut editor = verified(&counter(1).replace("init s;", "init s;\n  assert s: n > 0;"));
    let verdict = lens(&mut editor, "m.dve", "✗ assertion violated in the initial state");
    assert_eq!(jump(&mut editor, &verdict["command"]), editor.line_of("m.dve", "assert"));
}

#[test]
fn overlapping_steps_leave_the_cursor_on_the_newest() {
    let mut editor = verified(TELLER);
    let newest = editor.line_of("m.dve", "counting -> checked");
    let older = with(editor.document("m.dve"), json!({"step": 1, "reveal": true}));
    let last = json!({"command": "dve.showStep", "arguments": [editor.uri("m.dve"), {"step": 2}]});
    for _ in 0..100 {
        let mut requests: Vec<_> =
            (0..8).map(|_| editor.send_request("dve/setStep", older.clone())).collect();
        requests.push(editor.send_request("workspace/executeCommand", last.clone()));
        for request in &requests {
            editor.response(request).unwrap();
        }
        let shown = editor.sent("window/showDocument").next_back().expect("a jump");
        assert_eq!(shown["selection"]["start"]["line"], newest);
        editor.log.clear();
    }
}

#[test]
fn each_side_of_a_rendezvous_shows_its_own_changes_in_brief() {
    let mut editor = verified(
        "byte total, v[9];\nchannel c;\n\
         process S { byte n = 4; state a, b; init a; trans a -> b { sync c!n; effect n = 0; }; }\n\
         process R { byte n; state a, b; init a; trans a -> b { sync c?n; effect total = 9,\n\
         v[0] = 1, v[1] = 1, v[2] = 1, v[3] = 1; }; }\nsystem async;\n",
    );
    let steps = |editor: &mut Editor| -> Vec<String> {
        let lenses = editor.lenses("m.dve");
        lenses.iter().map(title).filter(|it| it.contains("step 1")).map(String::from).collect()
    };
    assert_eq!(steps(&mut editor), ["step 1: n = 0", "step 1: total = 9, v[0] = 1, …"]);
    editor.command("dve.nextStep", "m.dve");
    let whole = "▶ step 1 of 1: total = 9, v[0] = 1, v[1] = 1, v[2] = 1, v[3] = 1, n = 4";
    assert_eq!(steps(&mut editor), ["▶ step 1 of 1: n = 0", whole]);
}
