//! The inputs that fail, and the counterexample for one of them.

use dve_tests::Editor;
use serde_json::{Value, json};

use crate::support::*;

const STICKY: &str = "\
input byte a = 0..100;
process P {
  state start, run;
  init start;
  trans start -> run { guard a % 25 != 7; }, run -> run {};
}
system async;
";
const SENTENCE: &str = "fails for 4 of 101 values: 7, 32, 57, 82";

fn choose(editor: &mut Editor, inputs: &str) -> Result<Value, Value> {
    let arguments = json!([editor.uri("m.dve"), {"result": "deadlock", "inputs": inputs}]);
    editor.try_request(
        "workspace/executeCommand",
        json!({"command": "dve.chooseInputs", "arguments": arguments}),
    )
}

fn counterexample(editor: &mut Editor) -> Value {
    editor.request("dve/counterexample", editor.document("m.dve"))
}

#[test]
fn the_failing_values_show_wherever_the_violation_does() {
    for data in ["auto", "explicit", "sets", "bdd"] {
        let mut editor = Editor::start_with(dve_tests::full_capabilities(), json!({"data": data}));
        editor.open("m.dve", STICKY);
        editor.verified("m.dve");
        editor.diagnostics_when("m.dve", |all| {
            all.iter().any(|it| text(&it["message"]).contains(SENTENCE))
        });
        assert_eq!(title(&lens(&mut editor, "m.dve", "fails for")), SENTENCE);
        let hover = editor.hover("m.dve", "a % 25");
        assert_has(&hover, &format!("`deadlock` {SENTENCE}."));
        assert_has(&hover, "Takes the values `0..100`");
        assert_eq!(counterexample(&mut editor)["failingInputs"]["sentence"], SENTENCE);
    }
}

#[test]
fn a_chosen_value_gets_its_own_counterexample() {
    let mut editor = verified(STICKY);
    let first = counterexample(&mut editor);
    choose(&mut editor, "57").unwrap();
    editor.take("window/showDocument", |_| true);
    let chosen = counterexample(&mut editor);
    assert_eq!(chosen["inputs"], json!([{"name": "a", "value": "57"}]));
    assert_ne!(chosen["search"], first["search"]);
    assert_eq!(chosen["failingInputs"], first["failingInputs"]);

    choose(&mut editor, "a = 8").unwrap();
    editor.take("window/showMessage", |it| it["message"] == "`deadlock` holds for a = 8");
    assert_eq!(counterexample(&mut editor), chosen);
    for (inputs, why) in [
        ("a = 101", "`a` takes 0..100, not `101`"),
        ("b = 1", "`b` is not a ranged input"),
        ("a = 7, a = 32", "`a` is given twice"),
    ] {
        assert_eq!(choose(&mut editor, inputs).unwrap_err()["message"], why);
    }
}

#[test]
fn the_lens_offers_failing_values() {
    let mut editor = verified(STICKY);
    let command = lens(&mut editor, "m.dve", "fails for")["command"].take();
    editor.request("workspace/executeCommand", command);
    let offer = editor.take("window/showMessageRequest", |_| true);
    let titles: Vec<_> = list(&offer["actions"]).iter().map(|it| text(&it["title"])).collect();
    assert_eq!(titles, ["a = 7", "a = 32", "a = 57", "a = 82"]);
}

#[test]
fn what_holds_for_a_value_of_an_older_text_says_so() {
    let mut editor = verified(STICKY);
    editor.edit("m.dve", "!= 7", "!= 8");
    choose(&mut editor, "a = 8").unwrap();
    let told = editor.take("window/showMessage", |_| true);
    assert_eq!(told["message"], "(out of date) `deadlock` holds for a = 8");
}
