//! More threads than cores, on stores that must grow many times.

use dve_model::DataMode;

use super::{counterexample, job, outcome, settings, stats};

#[test]
fn counts_verdicts_and_lengths_do_not_depend_on_threads() {
    let mut job = job("process Dial(key i) { byte at; state s; init s; trans s -> s { guard at < 19; effect at = at + 1; }; }
        for (i : 0 .. 3) { process Dial(i); }
        property ltl ends \"F G {Dial(2)->at == 19}\"
        system async;");
    job.checks.retain(|check| ["deadlock", "ends"].contains(&check.name.as_str()));
    let cores = std::thread::available_parallelism().unwrap().get();
    let mut products = Vec::new();
    for threads in [1, 2, (2 * cores + 3).min(67)] {
        let settings = settings(DataMode::Explicit, threads);
        let counted = stats(&job, &settings);
        assert_eq!(counted.states, 20_u32.pow(4).into());
        assert_eq!(
            (counted.transitions, counted.deadlocks),
            (Some(4 * 19 * 20_u64.pow(3)), Some(1))
        );
        assert_eq!(counterexample(&job, &settings, "deadlock").trace.steps.len(), 4 * 19);
        let ends = outcome(&job, &settings, "ends");
        assert_eq!(ends.verdict.as_str(), "holds");
        products.push(ends.cost.product_transitions.unwrap());
    }
    assert!(products.iter().all(|&count| count == products[0]), "{products:?}");
}

/// The search passes many accepting steps between cycles that accept nothing, which takes OWCTY a round each.
#[test]
fn a_chain_of_cycles_is_judged_alike_on_any_number_of_threads() {
    for (last, verdict) in
        [("", "holds"), (", s -> s { guard n == 41; effect n = 39; }", "violated")]
    {
        let job = job(&format!(
            "process Wheel(key i) {{ byte at; state s; init s; trans s -> s {{ effect at = (at + 1) % 40; }}; }}
            for (i : 0 .. 1) {{ process Wheel(i); }}
            process Count {{ byte n; state s; init s; trans s -> s {{ guard n < 41; effect n = n + 1; }}{last}; }}
            property ltl settles \"F G {{Count->n % 2 == 0}} || F G {{Count->n % 2 == 1}}\"
            system async;"
        ));
        for threads in [1, 2, 7] {
            let settles = outcome(&job, &settings(DataMode::Explicit, threads), "settles");
            assert_eq!(settles.verdict.as_str(), verdict, "on {threads} threads");
        }
    }
}
