//! The changes on offer at a place.

use dve_syntax::Fix;

use crate::{FileId, FileRange, Snapshot, results};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeAction {
    /// The file to change.
    pub file: FileId,
    pub fix: Fix,
}

pub fn code_actions(snapshot: &Snapshot, at: FileRange) -> Vec<CodeAction> {
    Vec::from_iter(results::fairness_fix(snapshot, at))
}
