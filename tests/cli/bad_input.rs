use serde_json::json;

use crate::output::RELAY;
use crate::support::Folder;

#[test]
fn each_kind_of_bad_input_names_its_cause() {
    let folder = Folder::with(RELAY)
        .and("empty.dve", "")
        .and("binary.dve", b"\x7fELF\x02\x01\0\0\0\x01")
        .and("lone.ltl", "");
    let cases: &[(&[&str], &str)] = &[
        (&["check", "missing.dve"], "no such file"),
        (&["stats", "missing.dve"], "no such file"),
        (&["lint", "m.dve", "missing.dve"], "no such file"),
        (&["check", "empty.dve"], "empty"),
        (&["check", "binary.dve"], "binary file"),
        (&["check", "."], "folder"),
        (&["check", "lone.ltl"], "name the model"),
        (&["lint", "lone.ltl"], "no model beside it"),
        (&["check", "m.dve", "--ltl", "missing.ltl"], "missing.ltl"),
        (&["check", "m.dve", "--fast"], "--fast"),
        (&["check", "m.dve", "--data", "fuzzy"], "fuzzy"),
        (&["check", "m.dve", "--memory", "lots"], "not a size"),
        (&["check", "m.dve", "--timeout", "soon"], "seconds"),
        (&["check", "m.dve", "--threads", "0"], "--threads"),
        (&["check", "m.dve", "-D", "b=1"], "`b`"),
        (&["check", "m.dve", "-D", "a=0..300"], "0..300"),
        (&["check", "m.dve", "--only", "rest"], "`rest`"),
        (&["check", "m.dve", "--formula", "G Sender.snet"], "snet"),
        (&["check", "m.dve", "--invariant", "a <"], "--invariant"),
    ];
    for (arguments, cause) in cases {
        let ran = folder.run(arguments);
        let said = format!("{}{}", ran.stdout, ran.stderr);
        assert!(
            ran.status == 2 && said.contains(cause),
            "{arguments:?} gave {}: {said}",
            ran.status
        );
    }
}

#[test]
fn an_error_shows_its_line_and_is_in_the_json() {
    let folder = Folder::with(
        "process P { state wait; init wait;\n  /* é */ trans wait -> wiat {}; }\nsystem async;",
    );
    let text = folder.run(&["check", "m.dve"]).stderr;
    assert!(
        text.contains("m.dve:2:25")
            && text.contains("trans wait -> wiat {}")
            && text.contains("^^^^"),
        "{text}"
    );

    let ran = folder.check(&[]);
    let error = json!({
        "severity": "error", "code": "unknown-state", "message": "no state `wiat` in `P`; did you mean `wait`?",
        "file": "m.dve", "line": 2, "column": 25,
    });
    assert_eq!(
        (ran.status, ran.json()),
        (2, json!({"format": 1, "diagnostics": [error], "results": []}))
    );
}

#[test]
fn warnings_alone_do_not_fail_lint() {
    let model = "byte v[1] = {1, 2}; process P { state s; init s; trans s -> s { guard v[0]; }; } system async;";
    let ran = Folder::with(model).run(&["lint", "m.dve", "--format", "json"]);
    assert_eq!(
        (ran.status, &ran.json()["diagnostics"][0]["code"]),
        (0, &json!("surplus-initialisers"))
    );
}
