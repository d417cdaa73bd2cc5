//! Scopes, variables and expressions.

use dve_tests::Debugger;
use serde_json::{Value, json};

use crate::assert_has;

const MODEL: &str = "const byte N = 3, TABLE[2] = {4, 5};
input byte a = 6..6;
byte x = 1, v[N] = {7, 8, 9};
channel {byte, int} queue[2];
expression twice(e) { 2 * e }
process P { byte x = 2; state s, t; init s; trans s -> t { sync queue!{a, -1}; }, t -> t {}; }
system async;";

fn after_one_step() -> Debugger {
    let mut debugger = Debugger::initialized(MODEL);
    std::fs::write(debugger.path().with_extension("ltl"), "#define big (x + 100)").unwrap();
    debugger.enter(json!({}));
    debugger.go("next");
    debugger
}

fn listed(debugger: &mut Debugger, arguments: Value) -> String {
    let variables = debugger.request("variables", arguments)["variables"].take();
    let text = |it: &Value| it.as_str().unwrap().to_owned();
    let line = |it: &Value| format!("{} = {}", text(&it["name"]), text(&it["value"]));
    variables.as_array().unwrap().iter().map(line).collect::<Vec<_>>().join("; ")
}

#[test]
fn scopes_show_every_part_of_the_state() {
    let mut debugger = after_one_step();
    for (scope, expected) in [
        ("Locals", "x = 2"),
        ("Globals", "x = 1; v = [7, 8, 9]"),
        ("Inputs", "a = 6"),
        ("Buffers", "queue = [{6, -1}]"),
        ("Processes", "P = t"),
        ("Enabled steps", "1 = P: t -> t"),
    ] {
        let reference = debugger.scope(scope);
        assert_eq!(listed(&mut debugger, json!({"variablesReference": reference})), expected);
    }
}

#[test]
fn arrays_and_buffers_open_page_by_page() {
    let mut debugger = after_one_step();
    let array = debugger.request("evaluate", json!({"expression": "v"}));
    assert_eq!((&array["type"], &array["indexedVariables"]), (&json!("byte[3]"), &json!(3)));
    let page = |filter| json!({"variablesReference": array["variablesReference"], "filter": filter, "start": 1, "count": 1});
    assert_eq!(listed(&mut debugger, page("indexed")), "[1] = 8");
    assert_eq!(listed(&mut debugger, page("named")), "");
    let buffer = debugger.request("evaluate", json!({"expression": "queue"}));
    assert_eq!(listed(&mut debugger, buffer), "[0] = {6, -1}");
}

#[test]
fn any_expression_is_evaluated_in_its_frame() {
    let mut debugger = after_one_step();
    for (expression, expected) in [
        ("x", "2"),
        ("twice(v[x] + N)", "24"),
        ("P.t and not P.s", "1"),
        ("P->x", "2"),
        ("TABLE", "[4, 5]"),
        ("TABLE[x - 1]", "5"),
        ("P", "t"),
        ("big", "101"),
    ] {
        assert_eq!(debugger.value(expression), expected, "{expression}");
    }
    assert_eq!(debugger.request("evaluate", json!({"expression": "x"}))["result"], "1");
    for (expression, expected) in [
        ("y", "'y' is not declared"),
        ("x +", "expected"),
        ("", "expected"),
        ("x / 0", "2 is divided by zero"),
        ("v[a]", "index 6 is outside 'v'"),
        (&"(".repeat(100_000), "nest"),
    ] {
        assert_has(debugger.evaluate(expression).unwrap_err(), expected);
    }
}

#[test]
fn a_variable_offers_only_what_works() {
    let mut debugger = after_one_step();
    let mut variables = |scope| {
        let reference = debugger.scope(scope);
        debugger.request("variables", json!({"variablesReference": reference}))["variables"].take()
    };
    let globals = variables("Globals");
    assert_eq!(
        [&globals[0]["evaluateName"], &globals[1]["evaluateName"]],
        [&json!(null), &json!("v")]
    );
    assert_eq!(variables("Locals")[0]["evaluateName"], "P->x");
    assert_eq!(variables("Inputs")[0]["presentationHint"]["attributes"], json!(["readOnly"]));
}
