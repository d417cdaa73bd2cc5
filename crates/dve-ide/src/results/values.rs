//! Every value at one step of a counterexample.

use dve_model::{Binding, Initial, State, Trace};

use super::{Cursor, Results};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StepValue {
    pub binding: Binding,
    pub kind: ValueKind,
    /// Whether the step changed it.
    pub changed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    Input,
    Global,
    Local,
    Buffer,
    Process,
}

impl Results<'_> {
    pub fn values(&self, cursor: Cursor) -> Option<Vec<StepValue>> {
        let trace = &self.report.counterexample(cursor.check)?.trace;
        let interpreter = self.interpreter();
        let [before, after] = [cursor.step.saturating_sub(1), cursor.step]
            .map(|step| interpreter.bindings(state_at(trace, step)));
        let variables = self.model().variables.iter().map(|variable| match variable.initial {
            Initial::Input(_) => ValueKind::Input,
            Initial::Values(_) if variable.owner.is_some() => ValueKind::Local,
            Initial::Values(_) => ValueKind::Global,
        });
        let kinds = variables
            .chain(interpreter.buffers(&trace.states[0]).map(|_| ValueKind::Buffer))
            .chain(self.model().process_ids().map(|_| ValueKind::Process));
        let values = (after.into_iter().zip(before).zip(kinds))
            .map(|((binding, old), kind)| StepValue { changed: binding != old, binding, kind });
        Some(values.collect())
    }
}

/// The state after `step` steps. A step that fails leaves the state as it was.
pub(super) fn state_at(trace: &Trace, step: usize) -> &State {
    &trace.states[step.min(trace.states.len() - 1)]
}
