//! Models and small helpers that several groups of tests use.

use dve_tests::Editor;
pub(crate) use dve_tests::assert_has;
pub(crate) use dve_tests::models::{ENDLESS, counter};
use serde_json::{Value, json};

/// `served` fails for one amount, until `asked != 7` becomes `asked <= 200`.
pub(crate) const TELLER: &str = include_str!("teller.dve");

pub(crate) fn verified(text: &str) -> Editor {
    let mut editor = Editor::start();
    editor.open("m.dve", text);
    editor.verified("m.dve");
    editor
}

pub(crate) fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no text"))
}

pub(crate) fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}

pub(crate) fn title(lens: &Value) -> &str {
    text(&lens["command"]["title"])
}

/// The first line of a lens, a diagnostic or a location.
pub(crate) fn line(item: &Value) -> u64 {
    item["range"]["start"]["line"].as_u64().unwrap()
}

#[track_caller]
pub(crate) fn lens(editor: &mut Editor, name: &str, part: &str) -> Value {
    let lenses = editor.lenses(name);
    let titles: Vec<_> = lenses.iter().map(title).collect();
    let at = titles.iter().position(|title| title.contains(part));
    lenses[at.unwrap_or_else(|| panic!("no lens has `{part}`: {titles:#?}"))].clone()
}

/// Runs a command that makes the editor jump, and returns the line that it jumps to.
#[track_caller]
pub(crate) fn jump(editor: &mut Editor, command: &Value) -> u64 {
    editor.request("workspace/executeCommand", command.clone());
    editor.take("window/showDocument", |_| true)["selection"]["start"]["line"].as_u64().unwrap()
}

pub(crate) fn command(editor: &Editor, command: &str, name: &str) -> Value {
    json!({"command": command, "arguments": [editor.uri(name)]})
}

pub(crate) fn with(mut params: Value, more: Value) -> Value {
    params.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    params
}

pub(crate) fn result<'a>(status: &'a Value, name: &str) -> &'a Value {
    let found = list(&status["results"]).iter().find(|result| result["name"] == name);
    found.unwrap_or_else(|| panic!("no result `{name}` in {status:#}"))
}

pub(crate) fn has_code(diagnostics: &[Value], code: &str) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic["code"] == code)
}

pub(crate) fn everything() -> Value {
    json!({"start": {"line": 0, "character": 0}, "end": {"line": 100_000, "character": 0}})
}
