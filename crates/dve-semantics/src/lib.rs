//! What a model's text means: its names, its diagnostics, and the [`dve_model::Job`] that it describes.
//!
//! [`compile`] does everything once. An editor keeps a [`Database`] and asks its [`Snapshot`]s.
//!
//! The sources are cut into *items*, and the salsa queries run in this order:
//!
//! | Module | For | Finds |
//! | --- | --- | --- |
//! | `outline` | each item | the names that it declares |
//! | `resolve` | each item | what its names refer to |
//! | `elaborate` | the model | constants, instances, and the number of each variable |
//! | `lower` | each item | its part of the flat model |
//! | `report`, `job`, `index` | the model | the results, with absolute positions |
//! | `lints` | the model | what is valid, but probably not meant |
//!
//! - Ranges are relative to their item until the last stage, and what one item learns of another has
//!   no ranges. So an edit in one process redoes no other, unless it changes a name that the other
//!   uses, or renumbers variables, which redoes only lowering.
//! - Every query works on broken text. A part that is left out has been reported once.
//! - There is a job exactly when there is no error.

mod allow;
mod codes;
mod consistency;
mod damage;
mod db;
mod diagnostic;
mod directives;
mod elaborate;
mod files;
mod folding;
mod hir;
mod index;
mod items;
mod job;
mod layout;
pub mod limits;
mod lints;
mod lower;
mod options;
mod outline;
mod report;
mod resolve;
mod source;
mod source_map;
mod suggest;

pub use codes::{Code, Severity};
pub use db::{Database, Snapshot};
pub use diagnostic::Diagnostic;
pub use dve_syntax::{Edit, Fix, TextRange, TextSize};
pub use folding::Constant;
pub use index::{Access, Definition, FormulaTree, Index, Meaning, Reference, Value};
pub use job::Lowered;
pub use outline::{DefId, DefKind};
pub use salsa::{CancellationToken, Cancelled};
pub use source::{Location, Overrides, Source, Sources};
pub use source_map::{ProcessMap, SourceMap};

/// All that the command line needs from the front end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Compilation {
    /// Ordered by source, then by position.
    pub diagnostics: Vec<Diagnostic>,
    /// Present unless one of the diagnostics is an error.
    pub lowered: Option<Lowered>,
}

pub fn compile(sources: &Sources) -> Compilation {
    compile_with(sources, Snapshot::diagnostics)
}

/// Like [`compile`], with the lints among the diagnostics.
pub fn lint(sources: &Sources) -> Compilation {
    compile_with(sources, Snapshot::diagnostics_with_lints)
}

fn compile_with(sources: &Sources, diagnostics: fn(&Snapshot) -> &[Diagnostic]) -> Compilation {
    let snapshot = Database::new(sources.clone()).snapshot();
    Compilation {
        diagnostics: diagnostics(&snapshot).to_vec(),
        lowered: snapshot.lowered().map(|lowered| Lowered::clone(lowered)),
    }
}
