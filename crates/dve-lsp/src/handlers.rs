//! One module for each request. `backend.rs` routes to it, and `capabilities.rs` announces it.

pub(crate) mod code_actions;
pub(crate) mod commands;
pub(crate) mod completion;
pub(crate) mod counterexample;
pub(crate) mod diagram;
pub(crate) mod formatting;
pub(crate) mod hover;
pub(crate) mod inlay_hints;
mod inputs;
pub(crate) mod launch;
pub(crate) mod lenses;
pub(crate) mod navigation;
pub(crate) mod ranges;
pub(crate) mod rename;
pub(crate) mod semantic_tokens;
pub(crate) mod signature_help;
pub(crate) mod status;
pub(crate) mod steps;
pub(crate) mod symbols;
