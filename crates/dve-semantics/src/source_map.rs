//! Where each part of a job was written.

use std::ops::Index;

use dve_model::{AssertionId, ChannelId, ProcessId, StateId, TransitionId, VariableId};

use crate::Location;

/// Its lists run parallel to those of the job. Indexing it by an id gives a location.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceMap {
    /// The name in each declaration.
    pub variables: Vec<Location>,
    pub channels: Vec<Location>,
    pub processes: Vec<ProcessMap>,
    /// A whole property or invariant, the name of a property process, or else the `system` line.
    pub checks: Vec<Location>,
    pub system: Location,
}

/// All instances of a template map to the template.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProcessMap {
    pub name: Location,
    pub states: Vec<Location>,
    pub transitions: Vec<Location>,
    pub assertions: Vec<Location>,
}

macro_rules! locate {
    ($($key:ty: |$map:ident, $id:ident| $place:expr;)*) => {$(
        impl Index<$key> for SourceMap {
            type Output = Location;

            fn index(&self, $id: $key) -> &Location {
                let $map = self;
                &$place
            }
        }
    )*};
}

locate! {
    VariableId: |map, id| map.variables[id.0];
    ChannelId: |map, id| map.channels[id.0];
    ProcessId: |map, id| map.processes[id.0].name;
    (ProcessId, StateId): |map, id| map.processes[id.0.0].states[id.1.0];
    TransitionId: |map, id| map.processes[id.process.0].transitions[id.index];
    AssertionId: |map, id| map.processes[id.process.0].assertions[id.index];
}
