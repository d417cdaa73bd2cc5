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
