//! Each limit, from both sides. On Linux all of it runs in 4 GiB of address space.

use std::process::Command;

use dve_oracles::extremes::{past_the_limits, past_the_limits_of_automata, within_the_limits};

use crate::output::RELAY;
use crate::support::{Folder, Ran, finish};

const CHECK: &[&str] = &["check", "m.dve", "--format", "json"];

fn capped(folder: &Folder, arguments: &[&str]) -> Ran {
    if !cfg!(target_os = "linux") {
        return folder.run(arguments);
    }
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"ulimit -v 4194304 && exec "$@""#, "sh"]).arg(dve_tests::binary());
    finish(shell.args(arguments).current_dir(folder.path()))
}

#[test]
fn a_model_past_a_limit_gets_one_error_that_names_it() {
    for case in past_the_limits() {
        let ran = capped(&Folder::with(&case.model), CHECK);
        let json = ran.json();
        let mut errors = json["diagnostics"].as_array().unwrap().clone();
        errors.retain(|it| it["severity"] == "error");
        let [error] = &errors[..] else { panic!("{}: {errors:?}", case.what) };
        assert_eq!((ran.status, &error["code"]), (2, &case.code.as_str().into()), "{}", case.what);
        let limit = format!("the limit is {}", case.limit);
        assert!(error["message"].as_str().unwrap().contains(&limit), "{error}");
        assert!(ran.verdicts().is_empty());
    }
}

#[test]
fn a_file_that_is_too_large_is_refused_wherever_it_is_read() {
    let folder = Folder::with(RELAY).and("large.ltl", " ".repeat(17 << 20));
    std::fs::copy(folder.path().join("large.ltl"), folder.path().join("large.dve")).unwrap();
    std::fs::File::create(folder.path().join("huge.dve")).unwrap().set_len(8 << 30).unwrap();
    for (arguments, limit) in [
        (&["check", "m.dve", "--ltl", "large.ltl", "--format", "json"][..], "16 MiB"),
        (&["lint", "huge.dve"], "64 MiB"),
        (&["fmt", "large.dve"], "16 MiB"),
    ] {
        let ran = capped(&folder, arguments);
        let said = ran.stdout + &ran.stderr;
        assert!(ran.status == 2 && said.contains(&format!("the limit is {limit}")), "{said:.300}");
    }
}

#[test]
fn a_property_with_too_large_an_automaton_is_unknown_and_the_others_are_checked() {
    for (limit, model) in past_the_limits_of_automata() {
        let ran = capped(&Folder::with(model), CHECK);
        assert_eq!(
            (ran.status, &ran.result("deadlock")["verdict"]),
            (3, &"holds".into()),
            "{limit}"
        );
        let reason = ran.result("p")["reason"].to_string();
        assert!(reason.contains(&format!("the limit of {limit}")), "{limit}: {reason}");
    }
}

#[test]
fn ordinary_checking_needs_no_more_address_space() {
    let folder = Folder::with(RELAY);
    let free = folder.check(&[]).verdicts();
    for options in
        [["--data", "explicit"], ["--data", "sets"], ["--data", "bdd"], ["--threads", "256"]]
    {
        assert_eq!(capped(&folder, &[CHECK, &options].concat()).verdicts(), free, "{options:?}");
    }
}

#[test]
fn every_command_takes_a_model_just_within_the_limits() {
    for (what, model) in within_the_limits() {
        let folder = Folder::with(model);
        for command in ["lint", "graph", "check", "fmt"] {
            let ran = capped(&folder, &[command, "m.dve"]);
            assert_eq!(
                ran.status, 0,
                "{command} on {what}: {:.300}{:.300}",
                ran.stdout, ran.stderr
            );
        }
    }
}
