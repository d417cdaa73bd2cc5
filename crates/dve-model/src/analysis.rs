//! What can be told about a model without running it. Every answer errs on the safe side.

mod flow;
mod initialisers;
mod interval;
mod ranges;
mod scope;

pub use flow::InputFlow;
pub use initialisers::{FaultyInitialiser, faulty_initialisers};
pub use interval::{Bound, Interval, bound_of};
pub use ranges::Ranges;
