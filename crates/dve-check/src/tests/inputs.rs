//! Inputs too wide to try one by one, and the words for those that fail.

use dve_model::{DataMode, Ending, Interpreter, Verdict};
use expect_test::expect;
use num_bigint::BigUint;

use super::{events, failing_inputs_in, job, merged_events, outcomes_in, settings, stats};
use crate::Settings;

/// What is said of the inputs for which `stuck` is true.
fn sentence(inputs: &str, stuck: &str, mode: DataMode) -> String {
    let job = job(&format!(
        "{inputs} process P {{ state s; init s; trans s -> s {{ guard not ({stuck}); }}; }} system async;"
    ));
    let events = events(&job, &Settings { all_inputs: true, ..settings(mode, 1) });
    failing_inputs_in(&events, 0).unwrap().sentence()
}

#[test]
fn every_mode_describes_failing_inputs_alike() {
    let (one, two) = ("input int a = -20..80;", "input byte a = 0..40, b = 0..30;");
    let cases = [
        (one, "(a + 20) % 25 == 7"),
        (one, "a < 0 || a == 5"),
        (one, "a % 4 == 0"),
        (one, "a * a % 7 == 2"),
        (one, "a < 99"),
        (two, "(a == 0) != (b == 0)"),
        (two, "b > 25"),
        (two, "a > b"),
        ("input byte v[2] = 0..5;", "v[0] % 3 == 1 && v[1] == 4"),
    ];
    let all = |mode| cases.map(|(inputs, stuck)| sentence(inputs, stuck, mode) + "\n").concat();
    expect![[r#"
        fails for 4 of 101 values: -13, 12, 37, 62
        fails for 21 of 101 values: -20..-1, 5
        fails for 26 of 101 values: -20, -16, …, 80
        fails for 29 of 101 values: in summary, within a ∈ -18..80, such as a = 3; a = 4; a = 10
        fails for all 101 values: -20..80
        fails for 70 of 1,271 combinations: a = 0 and b ∈ 1..30, or a ∈ 1..40 and b = 0
        fails for 205 of 1,271 combinations: b ∈ 26..30
        fails for 775 of 1,271 combinations: in summary, within a ∈ 1..40 and b ∈ 0..30, such as a = 1, b = 0; a = 2, b = 0; a = 2, b = 1
        fails for 2 of 36 combinations: v[0] ∈ {1, 4} and v[1] = 4
    "#]].assert_eq(&all(DataMode::Bdd));
    DataMode::ALL.iter().for_each(|&mode| assert_eq!(all(mode), all(DataMode::Bdd), "{mode}"));
}

#[test]
fn counts_are_exact_beyond_any_integer_type() {
    let said = sentence("input int v[9];", "v[8] < 0", DataMode::Auto);
    let (count, total) = (BigUint::from(2_u8).pow(143), BigUint::from(2_u8).pow(144));
    assert_eq!(
        said.replace(',', ""),
        format!("fails for {count} of {total} combinations: v[8] ∈ -32768..-1")
    );
}

#[test]
fn a_product_of_wide_inputs_is_settled_by_bisection() {
    let said = sentence("input int a = 2..30000, b = 2..30000;", "a * b == 10403", DataMode::Bdd);
    assert_eq!(
        said,
        "fails for 2 of 899,940,001 combinations: a = 101 and b = 103, or a = 103 and b = 101"
    );
}

#[test]
fn a_product_is_computed_for_just_the_values_that_occur() {
    let job = job("// dve: overflow=wrap
        input int a = -3..3; int b = 12345;
        process P { state s, t, u; init s; trans s -> t { effect a = a * 9999, b = b * 77 - a; }, t -> u { effect b = a * b / 3; }; }
        system async;");
    assert_eq!(stats(&job, &settings(DataMode::Bdd, 1)).states, 21_u8.into());
}

#[test]
fn wide_values_pass_through_buffers_and_arrays() {
    let job = job("input int x = 0..20000, y = 0..20000; input byte at = 0..3; int got[4];
        channel {int} q[2];
        process S { state a, b, c; init a; trans a -> b { sync q!x; }, b -> c { sync q!y; }; }
        process R { state a, b, c; init a; assert c: got[at] == x && got[3 - at] == y;
            trans a -> b { sync q?got[at]; }, b -> c { sync q?got[3 - at]; }, c -> c {}; }
        system async;");
    let settings = settings(DataMode::Auto, 1);
    assert!(
        outcomes_in(&job, &events(&job, &settings)).iter().all(|it| it.verdict == Verdict::Holds)
    );
    assert_eq!(stats(&job, &settings).states, (6 * 4 * 20_001_u64.pow(2)).into());
}

#[test]
fn a_long_array_of_small_values_gets_the_other_order() {
    let job = job("input byte v[24] = 0..10; byte i, best;
        process P { state scan, done; init scan; assert done: best >= v[3];
            trans scan -> scan { guard i < 24 && v[i] > best; effect best = v[i], i = i + 1; },
                scan -> scan { guard i < 24 && v[i] <= best; effect i = i + 1; },
                scan -> done { guard i == 24; }, done -> done {}; }
        system async;");
    let counted = stats(&job, &settings(DataMode::Auto, 1));
    assert_eq!(counted.states, BigUint::from(11_u8).pow(24) * 26_u8);
}

/// The counters come back only after 2^48 rounds, and only the odd values of `z` get to go round.
#[test]
fn a_loop_that_all_but_never_closes_is_one_round() {
    let job = job("// dve: overflow=wrap
        input int x, y, z; byte noise;
        process P { state a, b; init a;
            trans a -> b { guard z % 2 != 0; effect x = x + 1, y = y + (x == 0), noise = input(0..9); },
                b -> a { guard noise > 6; effect z = z + 2 * (x == 0 && y == 0), noise = 0; }; }
        property ltl rests \"F G P.a || F G P.b\"
        system async;");
    let settings = settings(DataMode::Bdd, 1);
    for events in [events(&job, &settings), merged_events(&job, &settings)] {
        let Verdict::Violated(found) = outcomes_in(&job, &events).swap_remove(3).verdict else {
            panic!()
        };
        let Ending::Loop { start, repeats: true } = found.trace.ending else { panic!("{found:?}") };
        assert_eq!(found.trace.steps.len() - start, 2);
        assert_eq!(found.trace.replay(&Interpreter::new(&job.model)), Ok(()));
    }
}

#[test]
fn diagrams_merge_their_sets_when_multi_states_multiply() {
    let job = job("input int a = 0..999, b = 0..29999;
        process P { state s; init s; trans s -> s { effect a = (a + 1) % 1000; }, s -> s { guard a != 0; }; }
        property ltl wraps \"G ({a == 999} -> X {a == 0 || a == 999})\"
        system async;");
    let outcomes = outcomes_in(&job, &events(&job, &settings(DataMode::Bdd, 1)));
    assert!(
        outcomes.iter().all(|it| it.verdict == Verdict::Holds && it.cost.states == 1),
        "{outcomes:?}"
    );
}
