use dve_ide::{Cursor, FileId, Results, RunStep, ValueKind};
use dve_model::{Binding, Ending, FailingInputs};
use serde_json::{Map, Value, json};
use tower_lsp::jsonrpc::{Error, Result};

use crate::convert;
use crate::protocol::StepParams;
use crate::view::View;

pub(crate) fn counterexample(view: &View, params: StepParams) -> Result<Option<Value>> {
    let Some((model, results, cursor)) = find(view, &params)? else { return Ok(None) };
    let Some(run) = results.run(cursor.check) else { return Ok(None) };
    let processes =
        run.processes.iter().map(|(name, state)| json!({"name": name, "initial": state}));
    let transitions = run.transitions.iter().map(|it| {
        let range = view.range(model, it.range);
        json!({"process": it.process, "from": it.from, "to": it.to, "label": it.label, "range": range})
    });
    let (start, repeats) = match run.ending {
        Ending::Loop { start, repeats } => (Some(start), repeats),
        Ending::State | Ending::Failure => (None, false),
    };
    let mut answer = json!({
        "uri": view.document(model).uri,
        "search": results.report().search(),
        "result": run.result,
        "kind": run.kind,
        "outOfDate": results.is_out_of_date(),
        "summary": run.summary,
        "details": run.details,
        "processes": processes.collect::<Value>(),
        "inputs": bindings(&run.inputs),
        "transitions": transitions.collect::<Value>(),
        "loop": start,
        "repeats": repeats,
        "fails": run.ending == Ending::Failure,
        "current": run.current,
    });
    answer["failingInputs"] =
        json!(results.report().failing_inputs(cursor.check).map(failing_inputs));
    answer["steps"] = run.steps.iter().map(step).collect();
    Ok(Some(answer))
}

pub(crate) fn values(view: &View, params: StepParams) -> Result<Option<Value>> {
    let Some((_, results, cursor)) = find(view, &params)? else { return Ok(None) };
    let values = results.values(cursor).into_iter().flatten().map(|value| {
        let mut json = convert::binding(&value.binding);
        json["kind"] = json!(match value.kind {
            ValueKind::Input => "input",
            ValueKind::Global => "global",
            ValueKind::Local => "local",
            ValueKind::Buffer => "buffer",
            ValueKind::Process => "process",
        });
        json["changed"] = json!(value.changed);
        json
    });
    Ok(Some(json!({
        "result": results.report().checks()[cursor.check].name,
        "step": cursor.step,
        "outOfDate": results.is_out_of_date(),
        "values": values.collect::<Value>(),
    })))
}

/// The step that `params` names. Nothing, if they leave it to a selection and there is none.
fn find<'a>(view: &'a View, params: &StepParams) -> Result<Option<(FileId, Results<'a>, Cursor)>> {
    let model = view.model(&params.text_document.uri)?;
    let request = params.step.request();
    let results = view.snapshot.results(model);
    let has_selection = results.as_ref().is_some_and(|it| it.report().cursor().is_some());
    if !has_selection && request.result.is_none() && request.search.is_none() {
        return Ok(None);
    }
    let results = results.ok_or_else(crate::error::not_verified)?;
    let cursor = results.report().find(&request).map_err(Error::invalid_params)?;
    Ok(Some((model, results, cursor)))
}

fn failing_inputs(failing: &FailingInputs) -> Value {
    json!({
        "sentence": failing.sentence(),
        "count": failing.count,
        "total": failing.total,
        "description": failing.description,
        "examples": failing.choices().collect::<Value>(),
    })
}

fn step(step: &RunStep) -> Value {
    let message = step.message.as_ref().map(
        |it| json!({"channel": it.channel, "values": it.values, "from": it.from, "to": it.to}),
    );
    let fields = [
        ("transitions", json!(step.transitions)),
        ("message", message.unwrap_or_default()),
        ("inputs", bindings(&step.inputs)),
        ("changes", bindings(&step.changes)),
    ];
    let is_empty = |value: &Value| value.is_null() || value.as_array().is_some_and(Vec::is_empty);
    let fields = fields.into_iter().filter(|(_, value)| !is_empty(value));
    fields.map(|(name, value)| (name.to_owned(), value)).collect::<Map<_, _>>().into()
}

fn bindings(bindings: &[Binding]) -> Value {
    bindings.iter().map(convert::binding).collect()
}
