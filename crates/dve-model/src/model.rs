//! The system under verification, with every name resolved and every template expanded.

use std::fmt;
use std::ops::Index;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::{Expr, Interval, Place};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    /// Globals and locals, in the order in which they are initialised.
    pub variables: Vec<Variable>,
    pub tables: Vec<Table>,
    pub channels: Vec<Channel>,
    /// A property process is not among these: it is a [`crate::NeverClaim`].
    pub processes: Vec<Process>,
    pub composition: Composition,
    pub overflow: Overflow,
}

macro_rules! id {
    ($id:ident, $field:ident: $item:ty) => {
        #[doc = concat!("A position in [`Model::", stringify!($field), "`].")]
        #[derive(
            Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
        )]
        pub struct $id(pub usize);

        impl Index<$id> for Model {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }
    };
}

id!(VariableId, variables: Variable);
id!(TableId, tables: Table);
id!(ChannelId, channels: Channel);
id!(ProcessId, processes: Process);

/// A position in [`Process::states`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct StateId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct TransitionId {
    pub process: ProcessId,
    /// The position in [`Process::transitions`].
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct AssertionId {
    pub process: ProcessId,
    /// The position in [`Process::assertions`].
    pub index: usize,
}

impl Index<TransitionId> for Model {
    type Output = Transition;

    fn index(&self, id: TransitionId) -> &Transition {
        &self[id.process].transitions[id.index]
    }
}

impl Index<AssertionId> for Model {
    type Output = Assertion;

    fn index(&self, id: AssertionId) -> &Assertion {
        &self[id.process].assertions[id.index]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Composition {
    #[default]
    Async,
    /// Lock step. `sync` clauses and committed states have no effect.
    Sync,
}

/// What a store outside a variable's type does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Overflow {
    #[default]
    Error,
    Wrap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Byte,
    Int,
    /// All 32 bits: a value on an untyped channel. No variable has this type.
    Word,
}

impl Type {
    pub fn range(self) -> Interval {
        match self {
            Type::Byte => Interval::new(0, 255),
            Type::Int => Interval::new(i16::MIN.into(), i16::MAX.into()),
            Type::Word => Interval::ANY,
        }
    }

    /// Says that `what` is outside this type, which is that of the variable `name`.
    pub fn misfit(self, what: impl fmt::Display, name: &str) -> String {
        format!("{what} does not fit `{name}` ({self}, {})", self.range())
    }

    /// Keeps the bits of `value` that fit.
    pub fn cast(self, value: i32) -> i32 {
        match self {
            Type::Byte => (value as u8).into(),
            Type::Int => (value as i16).into(),
            Type::Word => value,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Type::Byte => "byte",
            Type::Int => "int",
            Type::Word => "32-bit value",
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// As traces show it: `turn`, `P->j`, `Phil(0)->j`.
    pub name: String,
    pub owner: Option<ProcessId>,
    pub ty: Type,
    /// The number of cells of an array, at least 1.
    pub length: Option<usize>,
    pub initial: Initial,
}

impl Variable {
    pub fn cells(&self) -> usize {
        self.length.unwrap_or(1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Initial {
    /// One expression for each of the first cells, over earlier variables. The other cells are 0.
    Values(Vec<Expr>),
    /// Each cell starts with any value of the range.
    Input(Interval),
}

/// A constant array. Other constants are folded into expressions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub name: String,
    pub values: Vec<i32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Channel {
    /// As traces show it: `queue`, `Phil(0)->wake`.
    pub name: String,
    /// The type of each value of a message. Every use carries this many.
    pub fields: Vec<Type>,
    /// 0 for a rendezvous.
    pub capacity: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Process {
    pub name: String,
    pub states: Vec<String>,
    pub initial: StateId,
    pub committed: Vec<StateId>,
    pub assertions: Vec<Assertion>,
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assertion {
    pub state: StateId,
    pub condition: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transition {
    pub from: StateId,
    pub to: StateId,
    pub guard: Option<Expr>,
    pub sync: Option<Sync>,
    pub effects: Vec<Effect>,
}

/// A transition's `sync` clause. What it stores into is a global or a local of its own process.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sync {
    Send(ChannelId, Vec<Expr>),
    Receive(ChannelId, Vec<Place>),
}

impl Sync {
    pub fn channel(&self) -> ChannelId {
        match self {
            Sync::Send(channel, _) | Sync::Receive(channel, _) => *channel,
        }
    }
}

/// An assignment to a global or to a local of the transition's own process.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Effect {
    pub target: Place,
    pub source: Source,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Value(Expr),
    /// A fresh value in mid-run, from a range within the target's type.
    Input(Interval),
}

impl Model {
    pub fn variable_ids(&self) -> impl Iterator<Item = VariableId> + use<> {
        (0..self.variables.len()).map(VariableId)
    }

    pub fn process_ids(&self) -> impl Iterator<Item = ProcessId> + use<> {
        (0..self.processes.len()).map(ProcessId)
    }

    pub fn transitions_of(&self, process: ProcessId) -> impl Iterator<Item = TransitionId> + use<> {
        (0..self[process].transitions.len()).map(move |index| TransitionId { process, index })
    }

    pub fn transition_ids(&self) -> impl Iterator<Item = TransitionId> {
        self.process_ids().flat_map(|process| self.transitions_of(process))
    }

    pub fn assertion_ids(&self) -> impl Iterator<Item = AssertionId> {
        self.process_ids().flat_map(|process| {
            (0..self[process].assertions.len()).map(move |index| AssertionId { process, index })
        })
    }

    /// The `sync` clause of a transition, unless the system ignores such clauses.
    pub fn sync_of(&self, id: TransitionId) -> Option<&Sync> {
        self[id].sync.as_ref().filter(|_| self.composition == Composition::Async)
    }

    /// Whether the model has ranged or mid-run inputs.
    pub fn is_open(&self) -> bool {
        self.variables.iter().any(|variable| matches!(variable.initial, Initial::Input(_)))
            || self.transition_ids().any(|id| self[id].input_ranges().next().is_some())
    }

    /// A global that the effects of two of `step`'s transitions assign, which makes the step fail.
    pub fn write_conflict(&self, step: &[TransitionId]) -> Option<VariableId> {
        let assigned = |id: TransitionId| self[id].effects.iter().map(|it| it.target.variable);
        let mut earlier = FxHashSet::default();
        step.windows(2).find_map(|pair| {
            earlier.extend(assigned(pair[0]));
            assigned(pair[1]).find(|variable| earlier.contains(variable))
        })
    }
}

impl Transition {
    /// The ranges of the mid-run inputs, in the order of the effects.
    pub fn input_ranges(&self) -> impl Iterator<Item = Interval> {
        self.effects.iter().filter_map(|effect| match effect.source {
            Source::Input(range) => Some(range),
            Source::Value(_) => None,
        })
    }

    /// The cells that the transition stores into, by receiving or by its effects.
    pub fn targets(&self) -> impl Iterator<Item = &Place> {
        let received = match &self.sync {
            Some(Sync::Receive(_, places)) => places.as_slice(),
            _ => &[],
        };
        received.iter().chain(self.effects.iter().map(|effect| &effect.target))
    }

    /// Every expression that the transition evaluates, the indices of its targets included.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let sent = match &self.sync {
            Some(Sync::Send(_, values)) => values.as_slice(),
            _ => &[],
        };
        let assigned = self.effects.iter().filter_map(|effect| match &effect.source {
            Source::Value(value) => Some(value),
            Source::Input(_) => None,
        });
        let indices = self.targets().filter_map(|place| place.index.as_deref());
        self.guard.iter().chain(sent).chain(assigned).chain(indices)
    }
}
