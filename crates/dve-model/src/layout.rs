//! Where each part of a model lives in a concrete state.

use std::ops::Range;

use crate::{ChannelId, Model, ProcessId, StateId, VariableId};

/// One concrete state: a value for each slot of the [`Layout`].
pub type State = Vec<i32>;

/// Slots hold each process's state, then each variable's cells, then each buffer: its length followed
/// by its messages, oldest first, with the unused room 0.
#[derive(Clone, Debug)]
pub struct Layout {
    variables: Vec<usize>,
    channels: Vec<usize>,
}

impl Layout {
    pub fn new(model: &Model) -> Layout {
        fn boundaries(start: usize, sizes: impl Iterator<Item = usize>) -> Vec<usize> {
            let ends = sizes.scan(start, |end, size| {
                *end += size;
                Some(*end)
            });
            std::iter::once(start).chain(ends).collect()
        }
        let variables =
            boundaries(model.processes.len(), model.variables.iter().map(|it| it.cells()));
        let buffers = model.channels.iter().map(|channel| match channel.capacity {
            0 => 0,
            capacity => 1 + capacity * channel.fields.len(),
        });
        let channels = boundaries(variables[model.variables.len()], buffers);
        Layout { variables, channels }
    }

    pub fn slots(&self) -> usize {
        self.channels[self.channels.len() - 1]
    }

    pub fn process(&self, id: ProcessId) -> usize {
        id.0
    }

    pub fn variable(&self, id: VariableId) -> Range<usize> {
        self.variables[id.0]..self.variables[id.0 + 1]
    }

    /// The slot that counts the messages of a buffered channel.
    pub fn buffer_length(&self, id: ChannelId) -> usize {
        self.channels[id.0]
    }

    /// The slots for the messages of a buffered channel.
    pub fn buffer(&self, id: ChannelId) -> Range<usize> {
        self.channels[id.0] + 1..self.channels[id.0 + 1]
    }

    pub fn state_of(&self, state: &[i32], process: ProcessId) -> StateId {
        StateId(state[self.process(process)] as usize)
    }
}
