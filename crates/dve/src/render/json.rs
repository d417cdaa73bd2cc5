//! The JSON that scripts rely on. Fields may be added, but none may change.

use std::io::{self, BufWriter, Write};

use dve_model::{Ending, FailingInputs, Outcome, Trace, TransitionId, Unknown, Verdict};
use serde_json::{Map, Value, json};

use super::Context;
use crate::project::Notice;

const FORMAT: u32 = 1;

/// Prints the one object of a command.
pub(crate) fn print(
    notices: &[Notice],
    fields: impl IntoIterator<Item = (&'static str, Value)>,
) -> io::Result<()> {
    let head =
        [("format", FORMAT.into()), ("diagnostics", notices.iter().map(diagnostic).collect())];
    let object: Map<_, _> =
        head.into_iter().chain(fields).map(|(name, it)| (name.to_owned(), it)).collect();
    let mut out = BufWriter::new(io::stdout().lock());
    serde_json::to_writer(&mut out, &object)?;
    writeln!(out)?;
    out.flush()
}

/// A number, or a string of digits where a reader's floating point would round it.
pub(crate) fn count(count: impl ToString) -> Value {
    let digits = count.to_string();
    digits.parse::<u64>().ok().filter(|&it| it <= 1 << 53).map_or(digits.into(), Value::from)
}

fn diagnostic(notice: &Notice) -> Value {
    let (line, column) = notice.excerpt.as_ref().map_or((1, 1), |it| (it.line, it.column()));
    json!({
        "severity": notice.severity.as_str(),
        "code": notice.code,
        "message": notice.message,
        "file": notice.file,
        "line": line,
        "column": column,
    })
}

pub(crate) fn result(
    context: &Context,
    outcome: &Outcome,
    inputs: Option<&Result<FailingInputs, Unknown>>,
) -> Value {
    let (check, location) = (&context.lowered.job.checks[outcome.check], context.location(outcome));
    let mut result = json!({
        "name": check.name,
        "kind": check.goal.kind(),
        "verdict": outcome.verdict.as_str(),
        "file": context.project.name(location.source),
        "line": context.project.line(location),
        "data": outcome.cost.data,
        "stored": count(outcome.cost.states),
        "seconds": outcome.cost.time.as_secs_f64(),
    });
    if let Some(transitions) = outcome.cost.product_transitions {
        result["product_transitions"] = count(transitions);
    }
    if !outcome.notes.is_empty() {
        result["notes"] = json!(outcome.notes);
        result["vacuous"] = outcome.vacuous.into();
    }
    match &outcome.verdict {
        Verdict::Holds => {}
        Verdict::Unknown(unknown) => result["reason"] = json!(unknown.reason),
        Verdict::Violated(counterexample) => {
            result["summary"] = json!(counterexample.summary);
            result["details"] = json!(counterexample.details);
            result["trace"] = trace(context, &counterexample.trace);
        }
    }
    match inputs {
        Some(Ok(failing)) => result["violating_inputs"] = violating_inputs(failing),
        Some(Err(unknown)) => result["violating_inputs"] = json!({ "reason": unknown.reason }),
        None => {}
    }
    result
}

fn violating_inputs(failing: &FailingInputs) -> Value {
    let example = |values: &Vec<i32>| -> Value {
        failing
            .inputs
            .iter()
            .zip(values)
            .map(|(input, &value)| (input.name.clone(), value))
            .collect()
    };
    json!({
        "count": count(&failing.count),
        "description": failing.description,
        "total": count(&failing.total),
        "summary": failing.is_summary,
        "examples": failing.examples.iter().map(example).collect::<Value>(),
    })
}

fn trace(context: &Context, trace: &Trace) -> Value {
    let state = |state: &Vec<i32>| -> Value {
        context
            .interpreter
            .bindings(state)
            .into_iter()
            .map(|it| (it.name, json!(it.value)))
            .collect()
    };
    let transition = |&id: &TransitionId| {
        let process = &context.lowered.job.model[id.process].name;
        json!({ "process": process, "transition": id.index, "line": context.line_of(id) })
    };
    let steps =
        trace.steps.iter().map(|step| step.transitions.iter().map(transition).collect::<Value>());
    let mut object = json!({});
    object["states"] = trace.states.iter().map(state).collect();
    object["steps"] = steps.collect();
    if let Ending::Loop { start, repeats } = trace.ending {
        object["loop"] = start.into();
        if repeats {
            object["repeats"] = true.into();
        }
    }
    object
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_counts_are_strings() {
        assert_eq!(count(1_u64 << 53), json!(9007199254740992_u64));
        assert_eq!(count((1_u64 << 53) + 1), json!("9007199254740993"));
        assert_eq!(count(u128::MAX), json!(u128::MAX.to_string()));
    }
}
