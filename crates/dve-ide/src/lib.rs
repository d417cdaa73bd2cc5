//! Editor features, each a plain function of a [`Snapshot`] in a file of its own.
//!
//! - Nothing here knows the protocol, the disk or threads. Positions are byte offsets.
//! - Every feature works on half-typed text, and takes any offset within it.
//! - A snapshot's queries unwind with [`Cancelled`] when its [`Host`] changes.
//! - What a search found is shown as current only for text with the very job that was searched.

mod code_actions;
mod diagnostics;
mod diagram;
#[cfg(test)]
mod fixture;
mod host;
mod hover;
mod inlay_hints;
mod inputs;
mod results;
mod snapshot;

pub use code_actions::{CodeAction, code_actions};
pub use diagnostics::{Diagnostic, Related, Severity, diagnostics};
pub use diagram::{Diagram, DiagramState, DiagramTransition, Marks, diagram_at, diagrams, to_dot};
pub use dve_semantics::Cancelled;
pub use dve_syntax::{Edit, Fix, TextRange, TextSize};
pub use host::{FileId, FileKind, Host};
pub use hover::{Hover, hover};
pub use inlay_hints::{HintSettings, InlayHint, inlay_hints};
pub use results::{
    Cursor, Lens, LensAction, Message, Overall, Report, ResultStatus, Results, Run, RunStep,
    RunTransition, Selection, Standing, Status, StepRequest, StepValue, ValueKind, amount, lenses,
    status,
};
pub use snapshot::{FilePosition, FileRange, Interrupt, Snapshot, Subject};
