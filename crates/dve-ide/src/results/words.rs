//! The phrases that diagnostics, lenses and messages share.

use dve_model::{Binding, Cost, DataMode, Ending, Interpreter, Trace};

/// How many characters of values fit beside other text.
const VALUES_WIDTH: usize = 80;

pub(crate) fn plural(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `812 states`, `1.2 M states`.
pub fn amount(count: u64, noun: &str) -> String {
    match count {
        0..100_000 => plural(count, noun),
        100_000..999_500 => format!("{:.0} k {noun}s", count as f64 / 1e3),
        _ => format!("{:.1} M {noun}s", count as f64 / 1e6),
    }
}

pub(super) fn cost(cost: &Cost) -> String {
    let noun = if cost.data == DataMode::Explicit { "state" } else { "multi-state" };
    let time = match cost.time.as_millis() {
        milliseconds @ 0..1000 => format!("{} ms", milliseconds.max(1)),
        _ => format!("{:.1} s", cost.time.as_secs_f64()),
    };
    let mode =
        if cost.data == DataMode::Explicit { String::new() } else { format!(" ({})", cost.data) };
    format!("{}{mode}, {time}", amount(cost.states, noun))
}

/// `in 3 steps`, `by 2 steps and a loop of 4`.
pub(super) fn length(trace: &Trace) -> String {
    let steps = |count: usize| plural(count as u64, "step");
    match (trace.loop_start(), trace.steps.len()) {
        (None, 0) => "in the initial state".into(),
        (None, all) => format!("in {}", steps(all)),
        (Some(0), all) => format!("by a loop of {}", steps(all)),
        (Some(start), all) => format!("by {} and a loop of {}", steps(start), all - start),
    }
}

/// Cuts a text that would push everything else off its line.
pub(super) fn shortened(text: String) -> String {
    match text.char_indices().nth(VALUES_WIDTH) {
        Some((at, _)) => format!("{}…", &text[..at]),
        None => text,
    }
}

pub(super) fn list(bindings: &[Binding]) -> String {
    bindings.iter().map(Binding::to_string).collect::<Vec<_>>().join(", ")
}

/// The values that step number `step` changed. A step that fails changes none.
pub(super) fn changes(interpreter: &Interpreter, trace: &Trace, step: usize) -> Vec<Binding> {
    match (step.checked_sub(1), trace.states.get(step)) {
        (Some(before), Some(after)) => interpreter.changes(&trace.states[before], after),
        _ => Vec::new(),
    }
}

/// What a step did, if there is more to say than its transitions. For step 0, the inputs.
pub(super) fn effect(interpreter: &Interpreter, trace: &Trace, step: usize) -> Option<String> {
    effect_with(interpreter, trace, step, |values| list(&values))
}

/// [`effect`], with the values put into words by `show`.
pub(super) fn effect_with(
    interpreter: &Interpreter,
    trace: &Trace,
    step: usize,
    show: impl FnOnce(Vec<Binding>) -> String,
) -> Option<String> {
    let values = match step {
        0 => interpreter.initial_inputs(trace),
        _ if trace.ending == Ending::Failure && step == trace.steps.len() => {
            return Some("fails".into());
        }
        _ if trace.steps[step - 1].transitions.is_empty() => {
            return Some("the deadlock repeats".into());
        }
        _ => changes(interpreter, trace, step),
    };
    Some(show(values)).filter(|text| !text.is_empty()).map(shortened)
}

/// `step 3 (loop starts): P: idle -> wait · x = 1`.
pub(super) fn step_line(interpreter: &Interpreter, trace: &Trace, step: usize) -> String {
    let taken = step.checked_sub(1).map_or(&[][..], |index| &trace.steps[index].transitions);
    let taken: Vec<_> = taken.iter().map(|&id| interpreter.model().show_transition(id)).collect();
    let taken = (!taken.is_empty()).then(|| taken.join(", "));
    let parts: Vec<_> = taken.into_iter().chain(effect(interpreter, trace, step)).collect();
    let separator = if parts.is_empty() { "" } else { ": " };
    format!("{}{separator}{}", step_name(trace, step, ""), parts.join(" · "))
}

/// `step 3`, then `total`, then its place in the loop.
pub(super) fn step_name(trace: &Trace, step: usize, total: &str) -> String {
    let place = match trace.loop_start() {
        _ if step == 0 => return "initial state".into(),
        Some(start) if step == start + 1 => " (loop starts)",
        Some(_) if step == trace.steps.len() => " (loop ends)",
        Some(start) if step > start => " (loop)",
        _ => "",
    };
    format!("step {step}{total}{place}")
}

/// ` for a = 7`: the input values of a run, the first mid-run ones included.
pub(super) fn for_inputs(interpreter: &Interpreter, trace: &Trace) -> String {
    let chosen = trace.steps.iter().enumerate().flat_map(|(index, step)| {
        let chosen = interpreter.chosen_inputs(step).into_iter();
        chosen.map(move |input| format!("{input} at step {}", index + 1))
    });
    let initial = interpreter.initial_inputs(trace);
    let inputs = initial.iter().map(Binding::to_string);
    let mut inputs: Vec<String> = inputs.chain(chosen.clone().take(4)).collect();
    inputs.extend(chosen.skip(4).take(1).map(|_| "…".into()));
    if inputs.is_empty() { String::new() } else { format!(" for {}", inputs.join(", ")) }
}
