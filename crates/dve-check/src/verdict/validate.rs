//! Judges a counterexample with nothing but the plain interpreter and the definition of its property.

use dve_ltl::Lasso;
use dve_model::{Ending, Goal, Interpreter, ProcessId, Spec, Temporal, Trace};

use crate::cycles::Property;

const NO_VIOLATION: &str = "it does not violate its property";

/// What is wrong with the trace, if anything.
pub(super) fn validate(
    interpreter: &Interpreter,
    goal: &Goal,
    fair: bool,
    trace: &Trace,
) -> Result<(), String> {
    trace.replay(interpreter)?;
    let last = &trace.states[trace.states.len() - 1];
    let violates = match (goal, trace.ending) {
        (Goal::Deadlock, Ending::State) => !interpreter.enabled_processes(last).contains(&true),
        (Goal::Assertion, Ending::State) => interpreter.violated_assertion(last).is_some(),
        (Goal::Invariant(condition), Ending::State) => !interpreter.satisfies(condition, last),
        (Goal::RuntimeError, Ending::Failure) => true,
        (Goal::Temporal(temporal), Ending::Loop { repeats: false, .. }) => {
            is_bad_run(interpreter, temporal, fair, trace)?
        }
        _ => false,
    };
    if violates { Ok(()) } else { Err(NO_VIOLATION.into()) }
}

/// For a loop of many rounds of `round` steps that does not close, though its sets prove that it goes on.
/// Each round must look like the first.
pub(super) fn validate_rounds(
    interpreter: &Interpreter,
    goal: &Goal,
    fair: bool,
    trace: &Trace,
    round: usize,
) -> Result<(), String> {
    trace.replay(interpreter)?;
    let (Goal::Temporal(temporal), Some(start)) = (goal, trace.loop_start()) else {
        return Err(NO_VIOLATION.into());
    };
    let look = |at: usize| {
        let state = &trace.states[at];
        let atoms = temporal.atoms.iter().map(|it| interpreter.satisfies(&it.condition, state));
        let enabled = fair.then(|| interpreter.enabled_processes(state));
        (&trace.steps[at].transitions, atoms.collect::<Vec<_>>(), enabled)
    };
    if (start + round..trace.steps.len()).any(|at| look(at) != look(at - round)) {
        return Err("its rounds differ".into());
    }
    if is_bad_run(interpreter, temporal, fair, trace)? { Ok(()) } else { Err(NO_VIOLATION.into()) }
}

fn is_bad_run(
    interpreter: &Interpreter,
    temporal: &Temporal,
    fair: bool,
    trace: &Trace,
) -> Result<bool, String> {
    if fair && !starved(interpreter, trace).is_empty() {
        return Err("it is not fair".into());
    }
    let word = word_of(interpreter, temporal, trace).ok_or("an atom fails along it")?;
    Ok(match &temporal.spec {
        Spec::Formula(formula) => !formula.holds_on(&word),
        Spec::Never(claim) => Property::transcribe(claim, temporal.atoms.len())
            .is_ok_and(|automaton| automaton.accepts(&word)),
    })
}

/// The truth of the atoms along a lasso.
pub(super) fn word_of(
    interpreter: &Interpreter,
    temporal: &Temporal,
    trace: &Trace,
) -> Option<Lasso> {
    let letter = |state: &Vec<i32>| {
        let truth =
            |atom: &dve_model::Atom| Some(interpreter.evaluate(&atom.condition, state).ok()? != 0);
        temporal.atoms.iter().map(truth).collect::<Option<Vec<bool>>>()
    };
    let letters = trace.states[..trace.steps.len()].iter().map(letter).collect::<Option<_>>()?;
    Some(Lasso { letters, start: trace.loop_start()? })
}

/// The processes that could move in every state of the loop, and never do.
pub(super) fn starved(interpreter: &Interpreter, trace: &Trace) -> Vec<ProcessId> {
    let Some(start) = trace.loop_start() else { return Vec::new() };
    let mut starved: Vec<_> = interpreter.model().process_ids().collect();
    for (state, step) in trace.states.iter().zip(&trace.steps).skip(start) {
        if starved.is_empty() {
            break;
        }
        let enabled = interpreter.enabled_processes(state);
        starved.retain(|&it| enabled[it.0] && step.transitions.iter().all(|id| id.process != it));
    }
    starved
}
