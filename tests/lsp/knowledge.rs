//! What only a search can tell.

use serde_json::json;

use crate::support::*;

const GAPS: &str = "\
byte x;
process P {
  state run, jumped, lost;
  init run;
  trans
    run -> run { guard x < 3; effect x = x + 1; },
    run -> jumped { guard x == 3; effect x = 7; },
    run -> lost { guard x == 5; },
    jumped -> jumped {};
}
property ltl found \"G (P.lost -> F P.run)\"
system async;
";

const STARVING: &str = "\
process Busy { state s; init s; trans s -> s {}; }
process Shy { state s, t; init s; trans s -> t {}; }
property ltl moves \"F Shy.t\"
system async;
";

#[test]
fn hover_gives_the_values_that_a_variable_takes() {
    let mut editor = verified(GAPS);
    assert_has(editor.hover("m.dve", "x < 3"), "`0..3, 7`");
    assert!(!editor.hover("m.dve", "x < 3").contains("out of date"));
    editor.edit("m.dve", "byte x;", "byte y, x;");
    assert_has(editor.hover("m.dve", "x < 3"), "(out of date) Takes the values `0..3, 7`");
    assert!(!editor.hover("m.dve", "y, x").contains("Takes"));
}

#[test]
fn code_that_never_runs_is_greyed_out() {
    let mut editor = verified(GAPS);
    for (code, place) in [("dead-transition", "run -> lost"), ("unreached-state", "lost;")] {
        let dead = editor.diagnostic("m.dve", code);
        assert_eq!(dead["range"]["start"], editor.at("m.dve", place)["position"]);
        assert_eq!((&dead["tags"], &dead["severity"]), (&json!([1]), &json!(4)));
    }
    editor.edit("m.dve", "x == 5", "x == 2");
    assert_has(text(&editor.diagnostic("m.dve", "dead-transition")["message"]), "(out of date)");
    editor.configure(json!({"disabledLints": ["dead-transition"]}));
    editor.diagnostics_when("m.dve", |all| !has_code(all, "dead-transition"));
}

#[test]
fn a_template_is_dead_only_where_every_instance_is() {
    let mut editor = verified(
        "process T(key i) {\n  state s;\n  init s;\n  trans\n    s -> s { guard i == 0; },\n    \
         s -> s { guard i == 2; };\n}\nfor (i : 0 .. 1) { process T(i); }\nsystem async;\n",
    );
    let all = editor.diagnostics_when("m.dve", |all| has_code(all, "dead-transition"));
    let dead = all.iter().filter(|it| it["code"] == "dead-transition");
    assert_eq!(dead.map(line).collect::<Vec<_>>(), [editor.line_of("m.dve", "i == 2")]);
}

#[test]
fn a_search_that_is_cut_short_greys_nothing_out() {
    let mut editor =
        dve_tests::Editor::start_with(dve_tests::full_capabilities(), json!({"timeout": 0.2}));
    editor.open("m.dve", &ENDLESS.replace("{ effect f", "{ guard e == 249 && d == 249; effect f"));
    editor.verified("m.dve");
    let all = editor.diagnostics_when("m.dve", |all| has_code(all, "unknown-verdict"));
    assert!(!has_code(&all, "dead-transition"));
    assert!(!editor.hover("m.dve", "a, b").contains("Takes"));
}

#[test]
fn a_vacuous_property_says_why() {
    let mut editor = verified(GAPS);
    let note = editor.diagnostic("m.dve", "vacuous");
    assert_eq!(line(&note), editor.line_of("m.dve", "property"));
    assert_has(text(&note["message"]), "`P.lost` is never true");
    lens(&mut editor, "m.dve", "found holds vacuously");
}

#[test]
fn a_deadlock_says_what_each_process_waits_for() {
    let mut editor = verified(&counter(2));
    assert_has(text(&editor.diagnostic("m.dve", "deadlock")["message"]), "n < 2");
}

#[test]
fn starvation_is_named_and_a_fix_adds_fairness() {
    let mut editor = verified(STARVING);
    let violation = editor.diagnostic("m.dve", "ltl");
    assert_eq!(text(&violation["message"]).matches("starves `Shy`").count(), 1);
    let at = json!({"range": violation["range"], "context": {"diagnostics": [violation]}});
    let actions = editor.request("textDocument/codeAction", with(editor.document("m.dve"), at));
    let edit = &actions[0]["edit"]["changes"][editor.uri("m.dve")][0];
    assert_eq!(edit["range"]["end"], json!({"line": 0, "character": 0}));
    editor.replace("m.dve", &format!("{}{STARVING}", text(&edit["newText"])));
    editor.save("m.dve");
    assert_eq!(editor.verified("m.dve")["state"], "holds");
}

#[test]
fn hints_give_the_values_at_the_current_step() {
    let mut editor = verified(&counter(5));
    editor.configure(json!({"hints": {"constants": false}}));
    editor.request("dve/setStep", with(editor.document("m.dve"), json!({"step": 3})));
    let params = with(editor.document("m.dve"), json!({"range": everything()}));
    let hints = editor.request("textDocument/inlayHint", params.clone());
    let hints: Vec<_> = list(&hints)
        .iter()
        .map(|it| (it["position"]["line"].as_u64().unwrap(), text(&it["label"])))
        .collect();
    assert_eq!(hints, [(0, "now 3"), (1, "in s"), (5, "◀ step 3: n = 3")]);
    editor.take("workspace/inlayHint/refresh", |_| true);

    editor.configure(json!({"hints": {"constants": false, "stepValues": false}}));
    assert_eq!(editor.request("textDocument/inlayHint", params), json!([]));
}

#[test]
fn the_states_of_a_template_follow_its_parameters() {
    let model = "process P(key i) { state s; init s; }\nprocess P(0); process P(1); system async;";
    let mut editor = verified(model);
    let params = with(editor.document("m.dve"), json!({"range": everything()}));
    let hints = editor.request("textDocument/inlayHint", params);
    let hint = list(&hints).iter().find(|hint| hint["label"] == "in s | s").unwrap();
    assert_eq!(hint["position"], editor.at("m.dve", " { state")["position"]);
}
