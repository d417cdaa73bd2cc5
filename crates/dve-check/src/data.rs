//! The hybrid: control is explicit, and the variables that inputs reach are held as sets.
//!
//! A multi-state is a packed state of the *control model*, in which those variables are 0, together
//! with the id of a set of their valuations. Sets are interned, so equal multi-states are equal words.

mod diagrams;
mod enumerated;
mod hybrid;
mod partition;
mod reads;

use dve_model::{Expr, FailingInputs, State, TransitionId, VariableId};
use num_bigint::BigUint;

pub(crate) use diagrams::{Diagrams, MAX_BITS, Order, describe_listed, largest_cluster};
pub(crate) use enumerated::Enumerated;
pub(crate) use hybrid::{Hybrid, Lifter, SharedDomain};
pub(crate) use partition::Partition;

use crate::budget::Result;

/// A set of valuations of the data slots. Equal sets have equal ids, below 2^31.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SetId(pub(crate) u32);

impl SetId {
    pub(crate) const EMPTY: SetId = SetId(0);

    pub(crate) fn is_empty(self) -> bool {
        self == SetId::EMPTY
    }
}

/// A set divided by the value of a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pruned {
    pub(crate) is_true: SetId,
    pub(crate) is_false: SetId,
    pub(crate) fails: SetId,
}

/// What a step makes of a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Applied {
    pub(crate) successors: SetId,
    /// The members for which the step can fail.
    pub(crate) failing: SetId,
}

/// A way to hold sets. `control` is always a state whose data slots are to be ignored, and a `step` is
/// one that is enabled for every member of the set.
pub(crate) trait Domain: Send {
    /// The valuations of the initial states.
    fn initial(&mut self) -> Result<SetId>;

    fn prune(&mut self, control: &[i32], set: SetId, condition: &Expr) -> Result<Pruned>;

    fn apply(&mut self, control: &[i32], set: SetId, step: &[TransitionId]) -> Result<Applied>;

    /// The members from which `step` can lead to one of `targets`.
    fn preimage(
        &mut self,
        control: &[i32],
        set: SetId,
        step: &[TransitionId],
        targets: SetId,
    ) -> Result<SetId>;

    /// A member, as a whole state, and choices with which `step` leads to `target`, or fails if there
    /// is no target.
    fn predecessor(
        &mut self,
        control: &[i32],
        set: SetId,
        step: &[TransitionId],
        target: Option<&[i32]>,
    ) -> Result<Option<(State, Vec<i32>)>>;

    fn union(&mut self, a: SetId, b: SetId) -> Result<SetId>;

    fn intersection(&mut self, a: SetId, b: SetId) -> Result<SetId> {
        let others = self.difference(a, b)?;
        self.difference(a, others)
    }

    fn difference(&mut self, a: SetId, b: SetId) -> Result<SetId>;

    /// A member of a set that is not empty, as a whole state.
    fn pick(&self, control: &[i32], set: SetId) -> State;

    /// The set of just the data slots of `state`.
    fn singleton(&mut self, state: &[i32]) -> Result<SetId>;

    fn count(&self, set: SetId) -> BigUint;

    /// The values that any cell of a data variable has in any of the sets.
    fn values(&mut self, sets: &[SetId], variable: VariableId) -> Result<Vec<i32>>;

    /// The values that the ranged inputs have in a set of initial valuations.
    fn describe_inputs(&mut self, set: SetId) -> Result<FailingInputs>;
}
