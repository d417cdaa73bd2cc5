use dve_ide::LensAction;
use serde_json::json;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{CodeLens, CodeLensParams, Command};

use super::launch;
use crate::protocol::{InputsArgument, StepArgument, command};
use crate::view::View;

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
            LensAction::Debug { result } => {
                let model = view.snapshot.model_of(file).filter(|_| view.client.debugger())?;
                (command::DEBUG, vec![launch::arguments(view, model, Some(&result))?])
            }
            LensAction::ChooseInputs { result } => {
                let choice = InputsArgument { result: Some(result), inputs: None };
                (command::CHOOSE_INPUTS, vec![uri(), json!(choice)])
            }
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
