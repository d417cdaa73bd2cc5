//! What the front end must get right on any text. Each oracle takes one, and panics at a fault.
//!
//! The targets in `tests/fuzz` only call these, so ordinary tests can run and lint all that they do.
//! [`extremes`] has the texts that no fuzzer would build: those around the limits.

pub mod extremes;
mod formatting;
mod lowering;
mod mutation;
mod properties;
mod runs;
mod trees;

pub use formatting::formatter;
pub use lowering::lowering;
pub use mutation::mutate;
pub use properties::{formula, ltl_file};
pub use trees::model;
