//! One module for each request. `backend.rs` routes to it, and `capabilities.rs` announces it.

pub(crate) mod code_actions;
pub(crate) mod commands;
pub(crate) mod counterexample;
pub(crate) mod diagram;
pub(crate) mod hover;
pub(crate) mod inlay_hints;
pub(crate) mod lenses;
pub(crate) mod status;
pub(crate) mod steps;
