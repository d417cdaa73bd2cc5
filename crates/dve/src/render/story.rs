//! Verdicts and counterexamples as text.

use std::io::{self, BufWriter, Write};

use annotate_snippets::renderer::{AnsiColor, Style};
use dve_model::{Binding, DataMode, Ending, FailingInputs, Goal, Outcome, Trace, Unknown, Verdict};
use indicatif::HumanCount;

use super::Context;

const BOLD: Style = Style::new().bold();
const FAINT: Style = Style::new().dimmed();
/// Under the name of a result.
const INDENT: &str = "          ";

pub(crate) fn print_outcome(context: &Context, outcome: &Outcome) -> io::Result<()> {
    let mut out = BufWriter::new(anstream::stdout().lock());
    let check = &context.lowered.job.checks[outcome.check];
    let (colour, is_violated) = match outcome.verdict {
        Verdict::Holds => (AnsiColor::Green, false),
        Verdict::Violated(_) => (AnsiColor::Red, true),
        Verdict::Unknown(_) => (AnsiColor::Yellow, false),
    };
    let style = colour.on_default().bold();
    write!(out, "{style}{:<8}{style:#}  {BOLD}{}{BOLD:#}", outcome.verdict.as_str(), check.name)?;
    if is_violated || matches!(check.goal, Goal::Invariant(_) | Goal::Temporal(_)) {
        write!(out, "  {FAINT}{}{FAINT:#}", context.project.place(context.location(outcome)))?;
    }
    writeln!(out)?;
    for note in &outcome.notes {
        writeln!(out, "{INDENT}{note}")?;
    }
    match &outcome.verdict {
        Verdict::Holds => {}
        Verdict::Unknown(unknown) => writeln!(out, "{INDENT}{}", unknown.reason)?,
        Verdict::Violated(counterexample) => {
            for line in std::iter::once(&counterexample.summary).chain(&counterexample.details) {
                writeln!(out, "{INDENT}{line}")?;
            }
            writeln!(out)?;
            write_trace(&mut out, context, &counterexample.trace)?;
            writeln!(out)?;
        }
    }
    out.flush()
}

fn list(bindings: &[Binding]) -> String {
    bindings.iter().map(Binding::to_string).collect::<Vec<_>>().join(", ")
}

fn write_trace(out: &mut impl Write, context: &Context, trace: &Trace) -> io::Result<()> {
    let (interpreter, model) = (&context.interpreter, &context.lowered.job.model);
    let inputs = interpreter.initial_inputs(trace);
    if !inputs.is_empty() {
        writeln!(out, "{INDENT}inputs: {BOLD}{}{BOLD:#}", list(&inputs))?;
    }
    if trace.steps.is_empty() {
        return writeln!(out, "{INDENT}this is so in the initial state, before any step");
    }
    let taken = || trace.steps.iter().flat_map(|step| &step.transitions);
    let width = taken().map(|&id| model.show_transition(id).len()).max().unwrap_or(0);
    let line_width = taken().map(|&id| context.line_of(id).to_string().len()).max().unwrap_or(0);
    let number_width = trace.steps.len().to_string().len();

    for (at, step) in trace.steps.iter().enumerate() {
        if trace.loop_start() == Some(at) {
            writeln!(out, "{INDENT}┌─ loop")?;
        }
        let margin = if trace.loop_start().is_some_and(|start| at >= start) { '│' } else { ' ' };
        let mut number = (at + 1).to_string();
        if step.transitions.is_empty() {
            writeln!(out, "{INDENT}{margin} {number:>number_width$}  nothing can move")?;
        }
        for (part, &id) in step.transitions.iter().enumerate() {
            let (transition, line) = (model.show_transition(id), context.line_of(id));
            let number = std::mem::take(&mut number);
            write!(out, "{INDENT}{margin} {number:>number_width$}  {transition:<width$}")?;
            write!(out, "  {FAINT}line {line:>line_width$}{FAINT:#}")?;
            let is_last = part + 1 == step.transitions.len();
            let news = [
                (part == 0).then(|| message(context, trace, at)),
                is_last.then(|| effects(context, trace, at)),
            ];
            for text in news.into_iter().flatten().filter(|text| !text.is_empty()) {
                write!(out, "  {text}")?;
            }
            writeln!(out)?;
        }
    }
    match trace.ending {
        Ending::Loop { start, repeats: false } => {
            writeln!(out, "{INDENT}└─ back to step {}, for ever", start + 1)
        }
        Ending::Loop { start, repeats: true } => {
            writeln!(
                out,
                "{INDENT}└─ back to step {}, for ever, with other values each round",
                start + 1
            )
        }
        Ending::State | Ending::Failure => Ok(()),
    }
}

/// `c!{1, 2}` or `queue?7`.
fn message(context: &Context, trace: &Trace, at: usize) -> String {
    let (model, step) = (&context.lowered.job.model, &trace.steps[at].transitions);
    let Ok(Some((channel, values))) = context.interpreter.message(&trace.states[at], step) else {
        return String::new();
    };
    let direction =
        if matches!(model[step[0]].sync, Some(dve_model::Sync::Send(..))) { '!' } else { '?' };
    let listed = values.iter().map(i32::to_string).collect::<Vec<_>>().join(", ");
    let payload = if values.len() > 1 { format!("{{{listed}}}") } else { listed };
    format!("{}{direction}{payload}", model[channel].name)
}

/// What a step reads as input, and what else it changes.
fn effects(context: &Context, trace: &Trace, at: usize) -> String {
    let chosen = context.interpreter.chosen_inputs(&trace.steps[at]);
    let mut parts: Vec<String> =
        chosen.iter().map(|input| format!("input {BOLD}{input}{BOLD:#}")).collect();
    match trace.states.get(at + 1) {
        Some(after) => {
            let changes = context.interpreter.changes(&trace.states[at], after);
            parts.extend(changes.iter().filter(|it| !chosen.contains(it)).map(Binding::to_string));
        }
        None => parts.push(format!("{BOLD}fails{BOLD:#}")),
    }
    parts.join(", ")
}

pub(crate) fn print_inputs(
    context: &Context,
    check: usize,
    failing: &Result<FailingInputs, Unknown>,
) -> io::Result<()> {
    let name = &context.lowered.job.checks[check].name;
    let text = match failing {
        Ok(failing) => format!("{}: {}", failing.tally(), failing.description),
        Err(unknown) => format!("fails for inputs that are not all known: {}", unknown.reason),
    };
    writeln!(anstream::stdout(), "{:<8}  {BOLD}{name}{BOLD:#} {text}", "inputs")
}

pub(crate) fn print_tally(outcomes: &[Outcome], needs_gap: bool) -> io::Result<()> {
    let mut out = anstream::stdout();
    let Some(last) = outcomes.iter().map(|outcome| outcome.cost).max_by_key(|cost| cost.time)
    else {
        return writeln!(out, "nothing to check: the file turns every check off");
    };
    let counts = ["violated", "unknown", "holds"].into_iter().filter_map(|verdict| {
        let count = outcomes.iter().filter(|it| it.verdict.as_str() == verdict).count();
        let word = if verdict == "holds" && count > 1 { "hold" } else { verdict };
        (count > 0).then(|| format!("{count} {word}"))
    });
    let stored = outcomes
        .iter()
        .filter(|it| it.cost.data == last.data)
        .map(|it| it.cost.states)
        .max()
        .unwrap_or(0);
    let plural = if stored == 1 { "" } else { "s" };
    let unit = match last.data {
        DataMode::Explicit => format!("state{plural}"),
        mode => format!("multi-state{plural} ({mode})"),
    };
    let gap = if needs_gap { "\n" } else { "" };
    let (counts, seconds) = (counts.collect::<Vec<_>>().join(", "), last.time.as_secs_f64());
    writeln!(
        out,
        "{gap}{BOLD}{counts}{BOLD:#}  {FAINT}{} {unit} in {seconds:.2} s{FAINT:#}",
        HumanCount(stored)
    )
}
