//! The model checker: a [`dve_model::Job`] in, a verdict for each of its checks out.
//!
//! One breadth-first search serves all checks. It reports safety violations as it meets them and, for
//! temporal properties, stores the graph that their automata then run over. Where the sets of
//! input values multiply, a second search keeps one set for each control state instead.
//!
//! Invariants: states are compared exactly; "holds" is said only after a complete search; and a
//! violation is reported only once the plain interpreter has replayed it against its property.

mod budget;
mod check;
mod compiler;
mod cycles;
mod data;
mod inputs;
mod machine;
mod merged;
mod packing;
mod progress;
mod resources;
mod search;
mod settings;
mod size;
mod space;
mod stats;
mod store;
mod strategy;
#[cfg(test)]
mod tests;
mod threads;
mod verdict;

pub use budget::{Cancel, Stop};
pub use check::check;
pub use resources::default_memory_limit;
pub use settings::Settings;
pub use size::{parse_size, show_size};
pub use stats::{Incomplete, Stats, stats};
pub use verdict::{explain_state, judge};
