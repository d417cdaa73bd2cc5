//! The flat, resolved model, and what it means.
//!
//! [`Interpreter`] is the one definition of a step: every faster path is tested against it, and every
//! counterexample is replayed by it. Nothing here knows syntax or positions, so two texts that differ
//! only in layout give equal [`Job`]s.
//!
//! Whoever builds a [`Model`] keeps its ids in bounds and its expressions shallow enough to recurse on.

mod analysis;
mod expr;
mod failing;
mod fault;
mod interpreter;
mod job;
mod layout;
mod model;
mod odometer;
mod report;
mod script;
mod show;
mod trace;

pub use analysis::{
    Bound, FaultyInitialiser, InputFlow, Interval, Ranges, bound_of, faulty_initialisers,
};
pub use expr::{BinaryOp, Expr, Place, UnaryOp};
pub use failing::{FailingInputs, InputChoice, InputValues};
pub use fault::Fault;
pub use interpreter::Interpreter;
pub use job::{Atom, Check, DataMode, Goal, Job, Kind, NeverClaim, NeverEdge, Spec, Temporal};
pub use layout::{Layout, State};
pub use model::{
    Assertion, AssertionId, Channel, ChannelId, Composition, Effect, Initial, Model, Overflow,
    Process, ProcessId, Source, StateId, Sync, Table, TableId, Transition, TransitionId, Type,
    Variable, VariableId,
};
pub use odometer::Odometer;
pub use report::{
    Cost, Counterexample, Culprit, Event, Facts, Outcome, Progress, Unknown, ValueSet, Verdict,
};
pub use script::Script;
pub use show::{Binding, Value};
pub use trace::{Ending, Step, Trace};
