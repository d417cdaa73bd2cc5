//! What every declared name stands for in the flat model. It has no positions.

use dve_model::{ChannelId, Model, ProcessId, TableId, VariableId};
use rustc_hash::FxHashMap;

use crate::DefId;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Layout {
    /// The model without its processes, its initial values and the fields of untyped channels.
    pub(crate) model: Model,
    pub(crate) instances: Vec<Instance>,
    /// Positions in `instances`, by process and keys.
    pub(crate) by_keys: FxHashMap<(DefId, Vec<i32>), usize>,
    /// Positions in `instances`, by the item of the process.
    pub(crate) by_item: FxHashMap<usize, Vec<usize>>,
    /// Whether an error has left some instance out, so that a missing one is no news.
    pub(crate) lacks_instances: bool,
    pub(crate) bindings: FxHashMap<Key, Binding>,
}

/// A process, or one instance of a template.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Instance {
    pub(crate) name: String,
    pub(crate) process: DefId,
    /// A property process has none.
    pub(crate) id: Option<ProcessId>,
}

/// A global, or a local of one instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub(crate) instance: Option<usize>,
    pub(crate) def: DefId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binding {
    Constant(i32),
    Table(TableId),
    Variable(VariableId),
    Channel(ChannelId),
    /// A constant that is not evaluated yet. None is left in a finished layout.
    Pending,
    /// Its declaration has an error.
    Broken,
}

impl Layout {
    pub(crate) fn instances_of(&self, item: usize) -> &[usize] {
        self.by_item.get(&item).map_or(&[], Vec::as_slice)
    }
}

/// `P`, `Phil(0)`, `Cell(1, 2)`.
pub(crate) fn instance_name(process: &str, keys: &[i32]) -> String {
    let keys: Vec<_> = keys.iter().map(i32::to_string).collect();
    if keys.is_empty() { process.to_owned() } else { format!("{process}({})", keys.join(", ")) }
}
