//! Says in words what goes wrong in a counterexample.

use dve_ltl::{Connective, Formula, Lasso, Modality};
use dve_model::{
    Counterexample, Culprit, Expr, Goal, Interpreter, ProcessId, Spec, State, Sync, Temporal,
    Trace, TransitionId,
};

use super::validate::{starved, word_of};

/// Past this many, a list ends in "and N more".
const MAX_LISTED: usize = 6;
const MAX_QUOTED_CHARS: usize = 160;

/// The trace has been validated against the goal.
pub(super) fn explain(interpreter: &Interpreter, goal: &Goal, trace: Trace) -> Counterexample {
    let model = interpreter.model();
    let last = &trace.states[trace.states.len() - 1];
    let (mut culprit, mut details) = (None, Vec::new());
    let starved = starved(interpreter, &trace);
    let summary = match goal {
        Goal::Deadlock => {
            details.extend(model.process_ids().map(|id| waiting(interpreter, last, id)));
            Some("no process can move".into())
        }
        Goal::Assertion => interpreter.violated_assertion(last).map(|id| {
            culprit = Some(Culprit::Assertion(id));
            let (process, why) =
                (&model[id.process], why_not(interpreter, &model[id].condition, last));
            format!("in `{}.{}`, {why}", process.name, process.states[model[id].state.0])
        }),
        Goal::Invariant(condition) => Some(why_not(interpreter, condition, last)),
        Goal::RuntimeError => trace.steps.last().and_then(|step| {
            let taken = interpreter.take(last, &step.transitions, &step.choices, &mut State::new());
            let (id, fault) = taken.err()?;
            culprit = Some(Culprit::Transition(id));
            let values = values_in(interpreter, model[id].expressions(), last);
            details.extend(values.map(|values| format!("before the step, {values}")));
            Some(format!("`{}` fails: {}", model.show_transition(id), fault.describe(model)))
        }),
        Goal::Temporal(temporal) => {
            if trace.steps.last().is_some_and(|step| step.transitions.is_empty()) {
                details.push("the run ends in a deadlock, which repeats for ever".into());
            }
            if !starved.is_empty() {
                let names =
                    list(starved.iter().map(|&id| format!("`{}`", model[id].name)).collect());
                details.push(format!(
                    "the loop starves {names}, which could move all along; `// dve: fair` rules such runs out"
                ));
            }
            word_of(interpreter, temporal, &trace).map(|word| why_not_on(temporal, &word))
        }
    };
    Counterexample { trace, culprit, summary: summary.unwrap_or_default(), details, starved }
}

fn list(mut items: Vec<String>) -> String {
    if items.len() > MAX_LISTED {
        let more = items.drain(MAX_LISTED - 1..).count();
        items.push(format!("and {more} more"));
    }
    items.join(", ")
}

pub(super) fn quote(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED_CHARS) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

/// The values of the variables and processes that the expressions mention, if they mention any.
fn values_in<'e>(
    interpreter: &Interpreter,
    exprs: impl Iterator<Item = &'e Expr>,
    state: &[i32],
) -> Option<String> {
    let model = interpreter.model();
    let (mut variables, mut processes) = (Vec::new(), Vec::new());
    for expr in exprs {
        variables.extend(expr.variables());
        expr.walk(&mut |part| {
            if let Expr::InState(process, _) = part {
                processes.push(*process);
            }
        });
    }
    variables.sort_unstable();
    variables.dedup();
    processes.sort_unstable();
    processes.dedup();
    let short = variables.into_iter().filter(|&id| model[id].cells() <= 16);
    let values = short.map(|id| interpreter.value(state, id).to_string()).chain(
        processes.into_iter().map(|id| {
            format!(
                "{} is in {}",
                model[id].name,
                model[id].states[interpreter.layout().state_of(state, id).0]
            )
        }),
    );
    Some(list(values.collect())).filter(|text| !text.is_empty())
}

/// The first conjunct of `condition` that is not true.
fn failing_part(interpreter: &Interpreter, condition: &Expr, state: &[i32]) -> Expr {
    let mut conjuncts = condition.conjuncts().into_iter();
    conjuncts.find(|it| !interpreter.satisfies(it, state)).unwrap_or_else(|| condition.clone())
}

fn why_not(interpreter: &Interpreter, condition: &Expr, state: &[i32]) -> String {
    let (model, part) = (interpreter.model(), failing_part(interpreter, condition, state));
    let text = quote(&model.show(&part));
    match (interpreter.evaluate(&part, state), values_in(interpreter, [&part].into_iter(), state)) {
        (Err(fault), _) => format!("{text} cannot be evaluated: {}", fault.describe(model)),
        (Ok(_), Some(values)) => format!("{text} is false: {values}"),
        (Ok(_), None) => format!("{text} is false"),
    }
}

/// What keeps a process of a deadlock from moving.
fn waiting(interpreter: &Interpreter, state: &[i32], id: ProcessId) -> String {
    let model = interpreter.model();
    let here = &model[id].states[interpreter.layout().state_of(state, id).0];
    let mut reasons: Vec<String> = Vec::new();
    for &transition in interpreter.outgoing(state, id) {
        let reason = obstacle(interpreter, state, transition);
        if !reasons.contains(&reason) {
            reasons.push(reason);
        }
    }
    let more = reasons.drain(reasons.len().min(MAX_LISTED)..).count();
    reasons.extend((more > 0).then(|| format!("for {more} more things")));
    match reasons.is_empty() {
        true => format!("`{}` is in `{here}`, which no transition leaves", model[id].name),
        false => format!("`{}` waits in `{here}` {}", model[id].name, reasons.join(", or ")),
    }
}

fn obstacle(interpreter: &Interpreter, state: &[i32], id: TransitionId) -> String {
    let model = interpreter.model();
    if let Some(guard) = model[id].guard.as_ref().filter(|_| !interpreter.guard_passes(state, id)) {
        let part = failing_part(interpreter, guard, state);
        let values = values_in(interpreter, [&part].into_iter(), state);
        let values = values.map_or(String::new(), |values| format!(" ({values})"));
        return format!("for {}{values}", quote(&model.show(&part)));
    }
    let committed = model.process_ids().find(|&it| interpreter.is_committed(state, it));
    let blocker = committed.filter(|_| !interpreter.is_committed(state, id.process));
    match (blocker, model.sync_of(id)) {
        (Some(other), _) => format!("for `{}` to leave its committed state", model[other].name),
        (None, Some(sync)) => {
            let channel = &model[sync.channel()];
            let wanted = match (sync, channel.capacity) {
                (Sync::Send(..), 0) => "receiver on",
                (Sync::Receive(..), 0) => "sender on",
                (Sync::Send(..), _) => "free place in",
                (Sync::Receive(..), _) => "message in",
            };
            let committed =
                if committed.is_some() && channel.capacity == 0 { "committed " } else { "" };
            format!("for a {committed}{wanted} `{}`", channel.name)
        }
        (None, None) => "for the others, since all move in lock step".into(),
    }
}

/// Follows the formula down to the part that fails, and the place in the run where it does.
fn why_not_on(temporal: &Temporal, word: &Lasso) -> String {
    let Spec::Formula(formula) = &temporal.spec else {
        return "the property process accepts this run".into();
    };
    let show = |formula: &Formula| quote(&formula.show(&|atom| temporal.atoms[atom].text.clone()));
    let (mut part, mut at, mut trigger) = (formula, 0, None);
    loop {
        part = match part {
            Formula::Binary(Connective::And, left, _) if !left.truth_along(word)[at] => left,
            Formula::Binary(Connective::And, _, right) => right,
            Formula::Binary(Connective::Implies, left, right) if trigger.is_none() => {
                trigger = Some(show(left));
                right
            }
            Formula::Unary(Modality::Always, inner) if trigger.is_none() => {
                let truth = inner.truth_along(word);
                at = (at..truth.len()).chain(word.start..at).find(|&it| !truth[it]).unwrap_or(at);
                inner
            }
            _ => break,
        };
    }
    let place = if at == 0 { "at the start".into() } else { format!("after step {at}") };
    match (trigger, part) {
        (Some(trigger), Formula::Unary(Modality::Eventually, goal)) => {
            format!("{trigger} is true {place}, but {} never follows", show(goal))
        }
        (Some(trigger), _) => format!("{trigger} is true {place}, but {} is not", show(part)),
        (None, Formula::Unary(Modality::Eventually, goal)) if at == 0 => {
            format!("{} is never true on this run", show(goal))
        }
        (None, Formula::Unary(Modality::Eventually, goal)) => {
            format!("{} is never true {place}", show(goal))
        }
        (None, _) if part.is_propositional() || at > 0 => {
            format!("{} is false {place}", show(part))
        }
        (None, _) => format!("{} does not hold on this run", show(part)),
    }
}
