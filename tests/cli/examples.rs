//! Each example does what its comment says.

use std::fs;

use dve_tests::repository;

use crate::support::{Folder, command, finish};

/// An example, a change to its text, options, and the results that then do not hold.
type Case =
    (&'static str, Option<[&'static str; 2]>, &'static [&'static str], &'static [&'static str]);

const CASES: &[Case] = &[
    ("alternating-bit", None, &[], &[]),
    ("leap-year", None, &[], &["starts_up"]),
    ("leap-year", None, &["-D", "day=1..365"], &[]),
    ("leap-year", Some(["counting { guard day == 366", "ready { guard day == 366"]), &[], &[]),
    ("lost-update", None, &[], &["assertion"]),
    ("midpoint", None, &[], &["assertion"]),
    ("peterson", None, &[], &[]),
    ("peterson", Some(["// dve: fair\n", ""]), &[], &["served"]),
    ("philosophers", None, &[], &["deadlock"]),
    ("philosophers", None, &["-D", "LEFTY=1", "-D", "N=8"], &[]),
    ("thermostat", None, &[], &["rests_when_warm"]),
    ("thermostat", Some(["== target; }", "== target; effect heater = 0; }"]), &[], &[]),
];

#[test]
fn each_example_has_the_bug_and_the_cure_that_it_announces() {
    for (example, change, options, violated) in CASES {
        let path = repository().join("examples").join(example);
        let mut text = fs::read_to_string(path.with_extension("dve")).unwrap();
        if let Some([old, new]) = change {
            text = text.replace(old, new);
        }
        let mut folder = Folder::with(text);
        if let Ok(properties) = fs::read(path.with_extension("ltl")) {
            folder = folder.and("m.ltl", properties);
        }
        let ran = folder.check(options);
        let mut verdicts = ran.verdicts();
        verdicts.retain(|verdict| !verdict.ends_with("=holds"));
        let expected = Vec::from_iter(violated.iter().map(|name| format!("{name}=violated")));
        assert_eq!(verdicts, expected, "{example} {change:?}");
        assert_eq!(ran.json()["diagnostics"], serde_json::json!([]), "{example}");
    }
}

#[test]
fn each_example_has_a_case() {
    for entry in repository().join("examples").read_dir().unwrap() {
        let path = entry.unwrap().path();
        assert!(CASES.iter().any(|case| path.file_stem().unwrap() == case.0), "{path:?}");
    }
}

#[test]
fn each_example_is_formatted() {
    let folder = repository().join("examples");
    let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let ran = finish(command(&folder, &["fmt", "--check"]).args(files));
    assert_eq!(ran.status, 0, "{}{}", ran.stdout, ran.stderr);
}
