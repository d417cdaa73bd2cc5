use dve_ide::{FileId, LensAction, Standing};
use dve_model::{Interpreter, Script};
use serde_json::{Map, Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{CodeLens, CodeLensParams, Command};

use crate::protocol::{StepArgument, command};
use crate::view::View;

/// Lenses are fetched at each step, so the debugger searches again for a longer counterexample.
const MAX_SCRIPT_STEPS: usize = 2000;

pub(crate) fn code_lens(view: &View, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
    let file = view.file(&params.text_document.uri)?;
    let uri = || json!(view.document(file).uri);
    let lenses = dve_ide::lenses(&view.snapshot, file).into_iter().filter_map(|lens| {
        let (name, arguments) = match lens.action {
            LensAction::Verify => (command::VERIFY, vec![uri()]),
            LensAction::Cancel => (command::CANCEL, vec![uri()]),
            LensAction::NextStep => (command::NEXT_STEP, vec![uri()]),
            LensAction::PreviousStep => (command::PREVIOUS_STEP, vec![uri()]),
            LensAction::ShowStep { search, result, step, part } => {
                let (search, result) = (Some(search), Some(result));
                let step = StepArgument { search, result, step: Some(step), part: Some(part) };
                (command::SHOW_STEP, vec![uri(), json!(step)])
            }
            LensAction::Debug { result } => (command::DEBUG, vec![launch(view, file, &result)?]),
        };
        // Editors draw a lens at the start of its range, and the protocol wants that on one line.
        let mut range = view.range(file, lens.range);
        if range.end.line != range.start.line {
            range.end = range.start;
        }
        let command = Command::new(lens.title, name.into(), Some(arguments));
        Some(CodeLens { range, command: Some(command), data: None })
    });
    Ok(Some(lenses.collect()))
}

/// What the debugger needs to replay `result`, if the client has one and the model is a file.
fn launch(view: &View, file: FileId, result: &str) -> Option<Value> {
    let model = view.snapshot.model_of(file).filter(|_| view.client.debugger())?;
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
        "counterexample": script(view, model, result),
    }))
}

fn script(view: &View, model: FileId, result: &str) -> Option<Script> {
    let (report, lowered) =
        (view.snapshot.report(model)?, view.snapshot.semantics(model).lowered()?);
    let check = report.checks().iter().position(|check| check.name == result)?;
    let Standing::Violated(found) = report.standing(check) else { return None };
    (found.trace.steps.len() <= MAX_SCRIPT_STEPS)
        .then(|| Script::of(&found.trace, &Interpreter::new(&lowered.job.model)))
}
