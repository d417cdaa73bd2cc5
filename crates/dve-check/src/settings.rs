//! How a search is run. None of this changes a verdict, only whether one is reached.

use std::time::Duration;

use dve_model::DataMode;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub data: DataMode,
    /// All cores by default.
    pub threads: Option<usize>,
    pub timeout: Option<Duration>,
    /// In bytes; [`crate::default_memory_limit`] by default.
    pub memory: Option<u64>,
    /// Whether to search to the end in any case, and report [`dve_model::Facts`].
    pub facts: bool,
    /// Whether to go on after the verdicts, and report [`dve_model::FailingInputs`].
    pub all_inputs: bool,
}
