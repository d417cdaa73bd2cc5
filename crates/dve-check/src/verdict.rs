//! From a path of nodes to a verdict that a person can trust and read.

mod explain;
mod narrow;
mod shorten;
mod vacuity;
mod validate;

use dve_model::{Counterexample, Ending, Goal, Interpreter, Job, Trace};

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
    finish(space, job, goal, Narrower::new(space).path(goal, nodes)?)
}

pub(crate) fn of_lasso(
    space: &Space,
    job: &Job,
    goal: &Goal,
    lasso: &Path<Vec<u64>>,
) -> Result<Counterexample> {
    let mut trace = Narrower::new(space).lasso(lasso)?;
    shorten::tighten_loop(&mut trace);
    finish(space, job, goal, trace)
}

fn finish(space: &Space, job: &Job, goal: &Goal, trace: Trace) -> Result<Counterexample> {
    judge(&space.interpreter, goal, job.fair, trace)
        .map_err(|flaw| Stop::Internal(format!("a counterexample was found, but {flaw}").into()))
}

/// Makes a counterexample of a trace that replays and violates `goal`, or says what is wrong with it.
pub fn judge(
    interpreter: &Interpreter,
    goal: &Goal,
    fair: bool,
    trace: Trace,
) -> std::result::Result<Counterexample, String> {
    validate::validate(interpreter, goal, fair, &trace)?;
    let mut counterexample = explain::explain(interpreter, goal, trace);
    shorten::fold_rounds(&mut counterexample.trace);
    Ok(counterexample)
}

/// Says why `state` violates a deadlock, assertion or invariant goal. The trace is that state alone.
pub fn explain_state(interpreter: &Interpreter, goal: &Goal, state: &[i32]) -> Counterexample {
    let trace = Trace { states: vec![state.to_vec()], steps: Vec::new(), ending: Ending::State };
    explain::explain(interpreter, goal, trace)
}
