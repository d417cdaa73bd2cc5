//! LTL formulas over numbered atoms, their automata, and their truth on a lasso.
//!
//! Nothing here knows DVE. [`Formula::holds_on`] is the definition of truth, and the translator is
//! tested against it.

mod automaton;
mod formula;
mod lasso;
mod normal;
mod reduce;
mod scc;
mod term;
mod translate;

pub use automaton::{Automaton, Component, Edge, Literal, MAX_SETS, Strength, TooLarge};
pub use formula::{Connective, Formula, Modality};
pub use lasso::Lasso;
pub use scc::strongly_connected;
