//! Every data mode, on any number of threads, gives the oracle's answers on random models.

use std::collections::{BTreeMap, BTreeSet};

use dve_model::{Check, DataMode, Event, FailingInputs, Goal, Job, Kind, Ranges, Verdict};

use super::oracle::{Answer, Oracle};
use super::random_model::random_model;
use super::{events, failing_inputs_in, job, merged_events, outcomes_in, seeds, settings, stats};
use crate::Settings;

fn answer_of(verdict: &Verdict, kind: Kind) -> Answer {
    match verdict {
        Verdict::Holds => Answer::Holds,
        Verdict::Violated(it) => {
            Answer::Violated((kind != Kind::Ltl).then_some(it.trace.steps.len()))
        }
        Verdict::Unknown(unknown) => {
            assert!(!unknown.cut_short, "{unknown:?}");
            Answer::Unknown
        }
    }
}

fn assert_same_inputs(found: Option<&FailingInputs>, rows: &BTreeSet<Vec<i32>>, case: &str) {
    assert_eq!(found.is_some(), rows.iter().any(|row| !row.is_empty()), "{case}");
    let Some(found) = found else { return };
    assert_eq!(found.count, rows.len().to_string(), "{case}");
    assert!(
        !found.examples.is_empty() && found.examples.iter().all(|it| rows.contains(it)),
        "{case}"
    );
    for (column, input) in found.inputs.iter().enumerate() {
        assert_eq!(input.failing, rows.iter().map(|row| row[column]).collect(), "{case}");
    }
}

/// Adds the first atom as an invariant.
fn with_invariant(mut job: Job) -> Job {
    let atoms = job
        .checks
        .iter()
        .filter_map(|it| if let Goal::Temporal(it) = &it.goal { it.atoms.first() } else { None });
    let invariant = atoms.map(|atom| Goal::Invariant(atom.condition.clone())).next();
    job.checks.extend(invariant.map(|goal| Check { name: "invariant".into(), goal }));
    job
}

/// Returns how often each answer came up.
fn compare(
    seeds: impl Iterator<Item = u64>,
    model: impl Fn(u64) -> String,
    sizes: (usize, usize),
    modes: &[DataMode],
) -> BTreeMap<String, usize> {
    let mut tally = BTreeMap::new();
    for seed in seeds {
        let text = model(seed);
        let mut job = with_invariant(job(&text));
        let model = job.model.clone();
        let Some(oracle) = Oracle::new(&model, sizes.1).filter(|it| it.nodes.len() >= sizes.0)
        else {
            continue;
        };
        let threads = 1 + seed as usize % 3;
        for &mode in modes {
            let counted = stats(&job, &settings(mode, threads));
            let case = format!("seed {seed}, {mode}\n{text}");
            assert_eq!(counted.states, oracle.nodes.len().into(), "{case}");
            if mode == DataMode::Explicit {
                let expected = (Some(oracle.transitions()), Some(oracle.deadlocks()));
                assert_eq!((counted.transitions, counted.deadlocks), expected, "{case}");
            }
        }
        for fair in [false, true] {
            job.fair = fair;
            let answers: Vec<_> =
                job.checks.iter().map(|check| oracle.answer(&job, &check.goal)).collect();
            let inputs: Vec<_> =
                job.checks.iter().map(|check| oracle.failing_inputs(&job, &check.goal)).collect();
            // On models this small, multi-states would always finish first.
            let merged = modes.contains(&DataMode::Bdd).then_some((DataMode::Bdd, true));
            for (mode, merges) in modes.iter().map(|&mode| (mode, false)).chain(merged) {
                let case = format!("seed {seed}, {mode}, merged: {merges}, fair: {fair}\n{text}");
                let settings =
                    Settings { facts: fair, all_inputs: true, ..settings(mode, threads) };
                let events =
                    if merges { merged_events(&job, &settings) } else { events(&job, &settings) };
                for (check, rows) in inputs.iter().enumerate() {
                    let case = format!("{}, {case}", job.checks[check].name);
                    assert_same_inputs(failing_inputs_in(&events, check), rows, &case);
                }
                for ((check, outcome), answer) in
                    job.checks.iter().zip(outcomes_in(&job, &events)).zip(&answers)
                {
                    let kind = check.goal.kind();
                    assert_eq!(
                        answer_of(&outcome.verdict, kind),
                        *answer,
                        "{}, {case}",
                        check.name
                    );
                    *tally
                        .entry(format!("{} {}", kind.as_str(), outcome.verdict.as_str()))
                        .or_default() += 1;
                }
                assert_eq!(events.contains(&Event::Facts(oracle.facts())), fair, "facts, {case}");
            }
        }
    }
    tally
}

#[test]
fn all_modes_agree_on_open_models() {
    let tally = compare(seeds(300), |seed| random_model(seed, true), (1, 400), DataMode::ALL);
    assert!(
        tally.len() == 11 && tally.values().all(|&count| count > 20),
        "a thin sample: {tally:#?}"
    );
}

#[test]
fn closed_models_get_the_right_answers() {
    let tally =
        compare(seeds(300), |seed| random_model(seed, false), (1, 1000), &[DataMode::Explicit]);
    assert!(tally.len() == 11, "a thin sample: {tally:#?}");
}

/// Only these are large enough for parallel rounds, probes and early looks at the graph.
#[test]
fn larger_models_get_the_right_answers() {
    let ballast = "process Ballast { input byte wide = 0..19; byte n; state s; init s;
        trans s -> s { guard n < 30; effect n = (n * 2 + wide) % 37; }, s -> s { guard n > 20; effect n = n - 9; }; }";
    let model = |seed| format!("{ballast}\n{}", random_model(seed, seed % 2 == 0));
    let tally = compare(seeds(40), model, (2500, 12_000), &DataMode::ALL[1..]);
    assert!(tally["ltl holds"] > 5 && tally["ltl violated"] > 5, "a thin sample: {tally:#?}");
}

#[test]
fn ranges_cover_every_reachable_value() {
    let mut narrowed = 0;
    for seed in seeds(1000) {
        let text = random_model(seed, seed % 2 == 0);
        let model = job(&text).model;
        let (Some(oracle), ranges) = (Oracle::new(&model, 300), Ranges::of(&model)) else {
            continue;
        };
        for (id, values) in model.variable_ids().zip(oracle.facts().values) {
            let range = ranges.variable(id);
            assert!(
                values.runs.iter().all(|&(low, high)| range.contains(low) && range.contains(high)),
                "{id:?}\n{text}"
            );
            narrowed += usize::from(range != model[id].ty.range());
        }
    }
    assert!(narrowed > 1000, "{narrowed}");
}
