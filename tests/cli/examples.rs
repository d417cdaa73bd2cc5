//! Each example does what its comment says.

use dve_tests::repository;

use crate::support::{Ran, command, finish};

fn check(example: &str, options: &[&str]) -> Ran {
    let arguments = [&["check", example, "--format", "json"], options].concat();
    finish(&mut command(&repository().join("examples"), &arguments))
}

#[test]
fn each_example_has_the_bug_that_it_announces() {
    let cases: &[(&str, &[&str], &[&str])] = &[
        ("alternating-bit.dve", &[], &[]),
        ("leap-year.dve", &[], &["starts_up=violated"]),
        ("leap-year.dve", &["-D", "day=1..365"], &[]),
        ("lost-update.dve", &[], &["assertion=violated"]),
        ("peterson.dve", &[], &[]),
        ("philosophers.dve", &[], &["deadlock=violated"]),
        ("philosophers.dve", &["-D", "LEFTY=1", "-D", "N=8"], &[]),
        ("thermostat.dve", &[], &["rests_when_warm=violated"]),
    ];
    for (example, options, expected) in cases {
        let ran = check(example, options);
        let mut verdicts = ran.verdicts();
        verdicts.retain(|verdict| !verdict.ends_with("=holds"));
        assert_eq!(verdicts, *expected, "{example}");
        assert_eq!(ran.json()["diagnostics"], serde_json::json!([]), "{example}");
    }
}

#[test]
fn each_example_is_formatted() {
    let folder = repository().join("examples");
    let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let ran = finish(command(&folder, &["fmt", "--check"]).args(files));
    assert_eq!(ran.status, 0, "{}{}", ran.stdout, ran.stderr);
}
