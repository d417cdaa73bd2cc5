//! Tests that span the whole checker, and what they share.

mod agreement;
mod explanations;
mod inputs;
mod limits;
mod oracle;
pub(crate) mod random_model;
mod threads;

use dve_model::{Counterexample, DataMode, Event, FailingInputs, Job, Outcome, Verdict};
use dve_semantics::{Sources, compile};

use crate::{Cancel, Settings, Stats};

/// A longer run for a larger `DVE_SEEDS`.
pub(crate) fn seeds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("DVE_SEEDS").map_or(default, |count| count.parse().unwrap())
}

pub(crate) fn job(text: &str) -> Job {
    let compilation = compile(&Sources::of_model(text));
    let errors: Vec<_> = compilation.diagnostics.iter().filter(|it| it.is_error()).collect();
    compilation.lowered.unwrap_or_else(|| panic!("{errors:#?}\n{text}")).job
}

fn settings(data: DataMode, threads: usize) -> Settings {
    Settings { data, threads: Some(threads), memory: Some(1 << 30), ..Settings::default() }
}

fn events(job: &Job, settings: &Settings) -> Vec<Event> {
    let mut events = Vec::new();
    crate::check(job, settings, &Cancel::default(), &mut |event| events.push(event));
    events
}

/// By the search with one set for each control state alone, where the model has inputs.
fn merged_events(job: &Job, settings: &Settings) -> Vec<Event> {
    let (mut events, is_open) = (Vec::new(), job.model.is_open());
    let mut emit = |event| events.push(event);
    crate::check::check_by(job, settings, &Cancel::default(), &mut emit, |it| it.merges == is_open);
    events
}

fn failing_inputs_in(events: &[Event], wanted: usize) -> Option<&FailingInputs> {
    events.iter().find_map(|event| match event {
        Event::Inputs { check, failing } if *check == wanted => Some(failing.as_ref().unwrap()),
        _ => None,
    })
}

/// In the order of the job's checks.
fn outcomes_in(job: &Job, events: &[Event]) -> Vec<Outcome> {
    let decided =
        |event: &Event| if let Event::Decided(it) = event { Some(it.clone()) } else { None };
    let mut outcomes: Vec<_> = events.iter().filter_map(decided).collect();
    outcomes.sort_by_key(|outcome| outcome.check);
    assert!(
        outcomes.iter().map(|it| it.check).eq(0..job.checks.len()),
        "one outcome for each check"
    );
    outcomes
}

fn outcome(job: &Job, settings: &Settings, name: &str) -> Outcome {
    let check = job.checks.iter().position(|check| check.name == name).unwrap();
    outcomes_in(job, &events(job, settings)).swap_remove(check)
}

fn counterexample(job: &Job, settings: &Settings, name: &str) -> Counterexample {
    match outcome(job, settings, name).verdict {
        Verdict::Violated(counterexample) => counterexample,
        other => panic!("{name} is {other:?}"),
    }
}

fn stats(job: &Job, settings: &Settings) -> Stats {
    crate::stats(&job.model, settings, &Cancel::default(), &mut drop).unwrap()
}
