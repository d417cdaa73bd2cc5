//! LTL formulas over numbered atoms, their automata, and their truth on a lasso.
//!
//! Nothing here knows DVE. [`Formula::holds_on`] is the definition of truth, and the translator is
//! tested against it.

mod formula;

pub use formula::{Connective, Formula, Modality};
