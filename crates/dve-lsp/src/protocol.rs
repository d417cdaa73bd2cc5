//! What the server adds to the protocol. `docs/server.md` describes it for the authors of plugins.

use dve_ide::StepRequest;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{OptionalVersionedTextDocumentIdentifier, TextDocumentIdentifier};

pub(crate) mod command {
    pub(crate) const VERIFY: &str = "dve.verify";
    pub(crate) const CANCEL: &str = "dve.cancel";
    pub(crate) const SHOW_STEP: &str = "dve.showStep";
    pub(crate) const NEXT_STEP: &str = "dve.nextStep";
    pub(crate) const PREVIOUS_STEP: &str = "dve.previousStep";
    pub(crate) const CHOOSE_INPUTS: &str = "dve.chooseInputs";
    /// Stands in for a code action, for a client that knows only commands.
    pub(crate) const APPLY_EDIT: &str = "dve.applyEdit";
    pub(crate) const ALL: [&str; 7] =
        [VERIFY, CANCEL, SHOW_STEP, NEXT_STEP, PREVIOUS_STEP, CHOOSE_INPUTS, APPLY_EDIT];

    /// Run by the client.
    pub(crate) const DEBUG: &str = "dve.debug";
}

pub(crate) enum StatusChanged {}

impl Notification for StatusChanged {
    type Params = Value;
    const METHOD: &'static str = "dve/status";
}

pub(crate) enum StepChanged {}

impl Notification for StepChanged {
    type Params = Value;
    const METHOD: &'static str = "dve/stepChanged";
}

/// Names a step of a counterexample, and which of its transitions to show.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct StepArgument {
    pub(crate) search: Option<u64>,
    pub(crate) result: Option<String>,
    pub(crate) step: Option<usize>,
    pub(crate) part: Option<usize>,
}

/// Asks for a counterexample with certain inputs. Without `inputs`, the user is offered some.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct InputsArgument {
    pub(crate) result: Option<String>,
    pub(crate) inputs: Option<String>,
}

impl StepArgument {
    pub(crate) fn request(&self) -> StepRequest {
        StepRequest { search: self.search, result: self.result.clone(), step: self.step }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct DocumentParams {
    pub(crate) text_document: TextDocumentIdentifier,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct StepParams {
    pub(crate) text_document: TextDocumentIdentifier,
    #[serde(flatten)]
    pub(crate) step: StepArgument,
    #[serde(default)]
    pub(crate) reveal: bool,
}

/// Those of `textDocument/didChange`. tower-lsp would drop an edit that it cannot read, in silence.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ChangeParams {
    pub(crate) text_document: OptionalVersionedTextDocumentIdentifier,
    #[serde(default)]
    pub(crate) content_changes: Value,
}

impl ChangeParams {
    /// The name under which they are routed, as the library keeps the real one to itself.
    pub(crate) const METHOD: &str = "textDocument/didChange (unchecked)";
}
