//! What the debugger needs to run a model as the server does.

use dve_ide::{FileId, Standing};
use dve_model::{Interpreter, Script};
use serde_json::{Map, Value, json};
use tower_lsp::jsonrpc::{Error, Result};

use crate::protocol::StepParams;
use crate::view::View;

/// Lenses are fetched at each step, so the debugger searches again for a longer counterexample.
const MAX_SCRIPT_STEPS: usize = 2000;

pub(crate) fn launch(view: &View, params: StepParams) -> Result<Value> {
    let model = view.model(&params.text_document.uri)?;
    let result = params.step.result.as_deref();
    if let (Some(name), Some(lowered)) = (result, view.snapshot.semantics(model).lowered())
        && lowered.job.checks.iter().all(|check| check.name != name)
    {
        return Err(Error::invalid_params(format!("there is no result named `{name}`")));
    }
    arguments(view, model, result)
        .ok_or_else(|| Error::invalid_params("save the model to a file before debugging it"))
}

/// To replay `result`, or else to simulate. There are none unless the model is a file.
pub(super) fn arguments(view: &View, model: FileId, result: Option<&str>) -> Option<Value> {
    let document = view.document(model);
    let program = document.path()?.to_str()?.to_owned();
    let inputs = view.snapshot.semantics(model).sources().overrides.inputs;
    let inputs = inputs.iter().filter_map(|input| input.split_once('='));
    let inputs: Map<_, _> = inputs.map(|(name, value)| (name.into(), value.into())).collect();
    let search = view.settings.search;
    Some(json!({
        "uri": document.uri,
        "program": program,
        "property": result,
        "inputs": inputs,
        "data": search.data,
        "threads": search.threads.unwrap_or(0),
        "timeout": search.timeout.unwrap_or_default().as_secs_f64(),
        "memory": search.memory.map(|bytes| bytes.to_string()).unwrap_or_default(),
        "counterexample": result.and_then(|result| script(view, model, result)),
    }))
}

fn script(view: &View, model: FileId, result: &str) -> Option<Script> {
    let report = view.snapshot.report(model)?;
    let check = report.checks().iter().position(|check| check.name == result)?;
    let Standing::Violated(found) = report.standing(check) else { return None };
    (found.trace.steps.len() <= MAX_SCRIPT_STEPS)
        .then(|| Script::of(&found.trace, &Interpreter::new(report.model())))
}
