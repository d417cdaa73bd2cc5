//! A lowered model runs, and stays within what the analyses say of it.

use std::ops::ControlFlow;

use dve_model::{Ending, Expr, Goal, Interpreter, Job, Ranges, State, Step, Trace, TransitionId};
use fastrand::Rng;

const STEPS: usize = 24;
/// Lock step can have exponentially many steps in one state.
const STEPS_TO_CHOOSE_FROM: usize = 32;

pub(crate) fn take_some_steps(job: &Job, seed: u64) {
    let (interpreter, ranges) = (Interpreter::new(&job.model), Ranges::of(&job.model));
    let mut random = Rng::with_seed(seed);
    let inputs = interpreter.inputs().map(|(_, range)| random.i32(range.low..=range.high));
    let mut state = interpreter.initial(&inputs.collect::<Vec<_>>()).expect("an initialiser fails");
    let mut trace = Trace { states: vec![state.clone()], steps: Vec::new(), ending: Ending::State };
    for _ in 0..STEPS {
        check_bounds(job, &interpreter, &ranges, &state);
        let Some(transitions) = random.choice(first_steps(&interpreter, &state)) else { break };
        let inputs = transitions.iter().flat_map(|&id| job.model[id].input_ranges());
        let choices: Vec<_> = inputs.map(|range| random.i32(range.low..=range.high)).collect();
        let mut next = State::new();
        if let Err((_, fault)) = interpreter.take(&state, &transitions, &choices, &mut next) {
            assert!(!fault.describe(&job.model).is_empty());
            continue;
        }
        assert!(transitions.iter().all(|&id| ranges.may_succeed(id)), "a step was ruled out");
        trace.steps.push(Step { transitions, choices });
        trace.states.push(next.clone());
        state = next;
    }
    assert_eq!(trace.replay(&interpreter), Ok(()));
}

fn first_steps(interpreter: &Interpreter, state: &[i32]) -> Vec<Vec<TransitionId>> {
    let mut steps = Vec::new();
    let passes = |id| interpreter.guard_passes(state, id);
    let _ = interpreter.for_each_step(state, passes, |step| {
        steps.push(step.to_vec());
        match steps.len() {
            STEPS_TO_CHOOSE_FROM => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    });
    steps
}

fn check_bounds(job: &Job, interpreter: &Interpreter, ranges: &Ranges, state: &[i32]) {
    let model = &job.model;
    for id in model.variable_ids() {
        let (cells, range) = (&state[interpreter.layout().variable(id)], ranges.variable(id));
        assert!(model[id].ty.range().covers(range));
        assert!(cells.iter().all(|&it| range.contains(it)), "`{}` leaves {range}", model[id].name);
    }
    let leaving = model.process_ids().flat_map(|process| interpreter.outgoing(state, process));
    let expressions = leaving.flat_map(|&id| model[id].expressions());
    let assertions = model.assertion_ids().map(|id| &model[id].condition);
    for expr in expressions.chain(assertions).chain(atoms(job)) {
        let (bound, value) = (ranges.bound(model, expr), interpreter.evaluate(expr, state));
        let is_covered = value.map_or(bound.may_fail, |value| bound.values.contains(value));
        assert!(is_covered, "`{}` is {value:?}, outside {bound:?}", model.show(expr));
    }
}

fn atoms(job: &Job) -> impl Iterator<Item = &Expr> {
    let temporal = job.checks.iter().filter_map(|check| match &check.goal {
        Goal::Temporal(temporal) => Some(temporal),
        _ => None,
    });
    temporal.flat_map(|it| &it.atoms).map(|atom| &atom.condition)
}
