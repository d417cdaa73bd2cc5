//! Shorter ways to write down the same infinite run.

use dve_model::{Ending, Trace};

/// A longer lasso is given as one round that repeats, if it is one.
pub(super) const MAX_UNFOLDED_STEPS: usize = 10_000;

/// The least `period` that divides `length` such that position `at` is like `at - period` everywhere.
fn period(length: usize, alike: impl Fn(usize, usize) -> bool) -> usize {
    let mut divisors = (1..length).filter(|&period| length.is_multiple_of(period));
    divisors.find(|&period| (period..length).all(|at| alike(at, at - period))).unwrap_or(length)
}

/// Cuts the rounds and the part of the stem that only the automaton needed.
pub(super) fn tighten_loop(trace: &mut Trace) {
    let Some(mut start) = trace.loop_start() else { return };
    let Trace { states, steps, .. } = trace;
    let alike = |a: usize, b: usize| states[a] == states[b] && steps[a] == steps[b];
    let length = period(steps.len() - start, |a, b| alike(start + a, start + b));
    while start > 0 && alike(start - 1, start - 1 + length) {
        start -= 1;
    }
    steps.truncate(start + length);
    states.truncate(start + length + 1);
    trace.ending = Ending::Loop { start, repeats: false };
}

pub(super) fn fold_rounds(trace: &mut Trace) {
    let Some(mut start) = trace.loop_start().filter(|_| trace.steps.len() > MAX_UNFOLDED_STEPS)
    else {
        return;
    };
    let alike = |a: usize, b: usize| trace.steps[a].transitions == trace.steps[b].transitions;
    let round = period(trace.steps.len() - start, |a, b| alike(start + a, start + b));
    if start + round == trace.steps.len() {
        return;
    }
    // Whole rounds at the end of the stem belong to the repetition too.
    while start >= round && (start - round..start).all(|at| alike(at, at + round)) {
        start -= round;
    }
    trace.steps.truncate(start + round);
    trace.states.truncate(start + round + 1);
    trace.ending = Ending::Loop { start, repeats: true };
}
