//! Editor features, each a plain function of a [`Snapshot`] in a file of its own.
//!
//! - Nothing here knows the protocol, the disk or threads. Positions are byte offsets.
//! - Every feature works on half-typed text, and takes any offset within it.
//! - A snapshot's queries unwind with [`Cancelled`] when its [`Host`] changes.
//! - What a search found is shown as current only for text with the very job that was searched.

mod code_actions;
mod completion;
mod declaration;
mod diagnostics;
mod diagram;
#[cfg(test)]
mod fixture;
mod folding;
mod formatting;
mod glossary;
mod host;
mod hover;
mod inlay_hints;
mod inputs;
mod navigation;
mod partners;
mod processes;
mod rename;
mod results;
#[cfg(test)]
mod robustness;
mod selection;
mod semantic_tokens;
mod signature_help;
mod snapshot;
mod symbols;
mod text;
mod text_hints;
mod tree;

pub use code_actions::{CodeAction, code_actions};
pub use completion::{Completion, CompletionKind, Completions, completions};
pub use diagnostics::{Diagnostic, Related, Severity, diagnostics};
pub use diagram::{Diagram, DiagramState, DiagramTransition, Marks, diagram_at, diagrams, to_dot};
pub use dve_semantics::{Cancelled, DefKind};
pub use dve_syntax::{Edit, Fix, TextRange, TextSize};
pub use folding::{Fold, folds};
pub use formatting::format;
pub use host::{FileId, FileKind, Host};
pub use hover::{Hover, hover};
pub use inlay_hints::{HintSettings, InlayHint, inlay_hints};
pub use navigation::{Occurrence, Role, definition, highlights, references};
pub use partners::partners;
pub use rename::{prepare_rename, rename};
pub use results::{
    Cursor, Lens, LensAction, Message, Overall, Report, ResultStatus, Results, Run, RunStep,
    RunTransition, Selection, Standing, Status, StepRequest, StepValue, ValueKind, amount, lenses,
    status,
};
pub use selection::selection_ranges;
pub use semantic_tokens::{SemanticToken, TokenClass, semantic_tokens};
pub use signature_help::{Signature, signature_help};
pub use snapshot::{FilePosition, FileRange, Interrupt, Snapshot, Subject};
pub use symbols::{FoundSymbol, Symbol, document_symbols, workspace_symbols};
