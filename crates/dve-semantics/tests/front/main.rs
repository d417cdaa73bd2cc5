mod diagnostics;
mod incremental;
mod index;
mod limits;
mod lints;
mod lowering;
mod robustness;

use dve_model::Job;
use dve_semantics::{Code, Sources, compile};

/// A valid model that uses most of the language.
const SAMPLE: &str = include_str!("../../../dve-syntax/tests/sample.dve");

/// Ends a model that needs no process of its own.
const END: &str = "process Z { state z; init z; } system async;";

fn job(sources: &Sources) -> Job {
    let compilation = compile(sources);
    compilation.lowered.unwrap_or_else(|| panic!("{:#?}", compilation.diagnostics)).job
}

fn codes(sources: &Sources) -> Vec<Code> {
    compile(sources).diagnostics.iter().map(|diagnostic| diagnostic.code).collect()
}
