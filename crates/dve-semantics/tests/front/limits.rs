//! The command line's tests have the refusal at each limit.

use dve_model::Ranges;
use dve_oracles::extremes::within_the_limits;
use dve_semantics::limits::{MAX_ERRORS, MAX_ITEMS};
use dve_semantics::{Code, Sources, lint};

use crate::{END, codes, job};

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| line(at) + "\n").collect()
}

#[test]
fn what_is_within_the_limits_fits_the_stack_of_a_thread() {
    for (_, model) in within_the_limits() {
        job(&Sources::of_model(model));
    }
}

#[test]
fn a_flood_of_errors_ends_in_one_that_says_so() {
    for (code, line) in [
        (Code::Syntax, "byte v# = ;"),
        (Code::UnknownName, "byte v# = lost;"),
        (Code::InitialiserFault, "byte v# = 256;"),
    ] {
        let found = |count| {
            let model = lines(count, |at| line.replace('#', &at.to_string())) + END;
            let errors = lint(&Sources::of_model(model)).diagnostics.into_iter();
            errors.filter(|it| it.is_error()).map(|it| it.code).collect::<Vec<_>>()
        };
        assert_eq!(found(MAX_ERRORS), [code; MAX_ERRORS]);
        let flood = [vec![code; MAX_ERRORS], vec![Code::TooManyErrors]].concat();
        assert_eq!([found(MAX_ERRORS + 1), found(3 * MAX_ERRORS)], [flood.clone(), flood]);
    }
}

#[test]
fn a_huge_file_that_is_no_model_gets_its_first_error() {
    assert_eq!(codes(&Sources::of_model("int;".repeat(MAX_ITEMS + 1))), [Code::Syntax]);
}

#[test]
fn initialisers_with_wide_indices_are_still_judged_exactly() {
    let codes_with = |last: &str| {
        let (ones, reads) = ("1, ".repeat(9999), "v[i], ".repeat(9999));
        codes(&Sources::of_model(format!(
            "input int i = 0..9999; byte v[10000] = {{{ones} 2}}, w[10000] = {{{reads} {last}}}; {END}"
        )))
    };
    assert_eq!(codes_with("v[i] * (i < 9999) + 254"), []);
    assert_eq!(codes_with("v[i] + 254"), [Code::InitialiserFault]);
}

#[test]
fn an_initialiser_that_is_too_hard_to_judge_hides_no_plain_mistake() {
    let model = format!("input int a, b, c; byte hard = a * b * c - c * b * a, x = 256; {END}");
    assert_eq!(codes(&Sources::of_model(model)), [Code::InitialiserFault]);
}

#[test]
fn ranges_stay_sound_where_instances_have_too_many_locals_to_follow_by_state() {
    let locals = lines(200, |at| format!("byte v{at};"));
    let states = lines(300, |at| format!("s{at},"));
    let model = job(&Sources::of_model(format!(
        "process T(key i) {{ {locals} state {states} a; init a; trans a -> s0 {{ effect v0 = i; }}; }}
        for (i : 0..79) {{ process T(i); }} system async;"
    )))
    .model;
    let ranges = Ranges::of(&model);
    let highs = model.variable_ids().step_by(200).map(|id| ranges.variable(id).high);
    assert_eq!(Vec::from_iter(highs), Vec::from_iter(0..80));
}
