//! From a path of nodes to a verdict that a person can trust and read.

mod endless;
mod explain;
mod narrow;
mod shorten;
mod vacuity;
mod validate;

use dve_model::{Counterexample, Ending, Goal, Interpreter, Job, Trace};

pub(crate) use endless::{Leg, sustain};
pub(crate) use vacuity::vacuity;

use crate::budget::{Result, Stop};
use crate::cycles::Path;
use crate::space::Space;
use narrow::Narrower;

/// For a path whose last node violates a safety goal.
pub(crate) fn of_path(
    space: &Space,
    job: &Job,
    goal: &Goal,
    nodes: &[Vec<u64>],
) -> Result<Counterexample> {
    let (end, before) = nodes.split_last().ok_or_else(lost)?;
    finish(space, job, goal, Narrower::new(space)?.path(goal, before.chunks(1), end)?)
}

/// For a node that violates a safety goal. Each of its members has a predecessor in the last of the
/// layers, each member of that in the one before, and so on.
pub(crate) fn of_layers(
    space: &Space,
    job: &Job,
    goal: &Goal,
    layers: &[Vec<Vec<u64>>],
    end: &[u64],
) -> Result<Counterexample> {
    finish(
        space,
        job,
        goal,
        Narrower::new(space)?.path(goal, layers.iter().map(Vec::as_slice), end)?,
    )
}

pub(crate) fn of_lasso(
    space: &Space,
    job: &Job,
    goal: &Goal,
    lasso: &Path<Vec<u64>>,
) -> Result<Counterexample> {
    let mut narrower = Narrower::new(space)?;
    if let Some(trace) = narrower.lasso(lasso)? {
        return finish(space, job, goal, trace);
    }
    let mut round = narrower.round(lasso)?;
    sustain(space, &mut round, usize::MAX)?.then_some(()).ok_or_else(lost)?;
    of_round(space, job, goal, lasso, &round)
}

/// For a path whose loop begins with a member from which `round` is sustained.
pub(crate) fn of_round(
    space: &Space,
    job: &Job,
    goal: &Goal,
    lasso: &Path<Vec<u64>>,
    round: &[Leg],
) -> Result<Counterexample> {
    let stem = Narrower::new(space)?.stem(lasso, &round[0].node)?;
    let trace = endless::unfold(space, round, stem)?;
    if let Ending::Loop { repeats: false, .. } = trace.ending {
        return finish(space, job, goal, trace);
    }
    validate::validate_rounds(&space.interpreter, goal, job.fair, &trace, round.len())
        .map_err(flawed)?;
    Ok(present(&space.interpreter, goal, trace))
}

pub(crate) fn lost() -> Stop {
    Stop::Internal("a path that the search found cannot be followed".into())
}

fn flawed(flaw: String) -> Stop {
    Stop::Internal(format!("a counterexample was found, but {flaw}").into())
}

fn finish(space: &Space, job: &Job, goal: &Goal, mut trace: Trace) -> Result<Counterexample> {
    shorten::tighten_loop(&mut trace);
    judge(&space.interpreter, goal, job.fair, trace).map_err(flawed)
}

fn present(interpreter: &Interpreter, goal: &Goal, trace: Trace) -> Counterexample {
    let mut counterexample = explain::explain(interpreter, goal, trace);
    shorten::fold_rounds(&mut counterexample.trace);
    counterexample
}

/// Makes a counterexample of a trace that replays and violates `goal`, or says what is wrong with it.
pub fn judge(
    interpreter: &Interpreter,
    goal: &Goal,
    fair: bool,
    trace: Trace,
) -> std::result::Result<Counterexample, String> {
    validate::validate(interpreter, goal, fair, &trace)?;
    Ok(present(interpreter, goal, trace))
}

/// Says why `state` violates a deadlock, assertion or invariant goal. The trace is that state alone.
pub fn explain_state(interpreter: &Interpreter, goal: &Goal, state: &[i32]) -> Counterexample {
    let trace = Trace { states: vec![state.to_vec()], steps: Vec::new(), ending: Ending::State };
    explain::explain(interpreter, goal, trace)
}
