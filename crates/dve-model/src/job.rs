//! A model together with the questions asked of it.

use std::fmt;
use std::str::FromStr;

use dve_ltl::Formula;
use serde::{Deserialize, Serialize};

use crate::{Expr, Model};

/// All that verdicts depend on. Equal jobs have equal verdicts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Job {
    pub model: Model,
    pub checks: Vec<Check>,
    /// Whether only weakly fair runs count.
    pub fair: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Check {
    /// The name of its result, unique in the job.
    pub name: String,
    pub goal: Goal,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Goal {
    Deadlock,
    Assertion,
    RuntimeError,
    Invariant(Expr),
    Temporal(Temporal),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Temporal {
    /// Every atom that was written, since each must be evaluable along a counterexample.
    pub atoms: Vec<Atom>,
    pub spec: Spec,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Atom {
    /// How messages name it, independent of layout: `cs0`, `P.wait`, `{x < 3}`.
    pub text: String,
    pub condition: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spec {
    /// What every run must satisfy.
    Formula(Formula),
    /// What no run may do.
    Never(NeverClaim),
}

/// A property process. Its guards are its atoms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NeverClaim {
    pub states: usize,
    pub initial: usize,
    pub edges: Vec<NeverEdge>,
    /// A bad run visits each of these sets of states infinitely often. A process without `accept` has
    /// one empty set, and so accepts nothing.
    pub accepting: Vec<Vec<usize>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NeverEdge {
    pub from: usize,
    pub to: usize,
    /// The atom that must be true in the state that the step leaves.
    pub guard: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Deadlock,
    Assertion,
    RuntimeError,
    Invariant,
    Ltl,
}

impl Goal {
    pub fn kind(&self) -> Kind {
        match self {
            Goal::Deadlock => Kind::Deadlock,
            Goal::Assertion => Kind::Assertion,
            Goal::RuntimeError => Kind::RuntimeError,
            Goal::Invariant(_) => Kind::Invariant,
            Goal::Temporal(_) => Kind::Ltl,
        }
    }
}

impl Kind {
    pub fn as_str(self) -> &'static str {
        match self {
            Kind::Deadlock => "deadlock",
            Kind::Assertion => "assertion",
            Kind::RuntimeError => "runtime-error",
            Kind::Invariant => "invariant",
            Kind::Ltl => "ltl",
        }
    }
}

/// How the values of inputs are held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DataMode {
    #[default]
    Auto,
    /// One state for each value.
    Explicit,
    /// Multi-states with enumerated sets.
    Sets,
    /// Sets as binary decision diagrams.
    Bdd,
}

impl DataMode {
    pub const ALL: &[DataMode] =
        &[DataMode::Auto, DataMode::Explicit, DataMode::Sets, DataMode::Bdd];

    pub fn as_str(self) -> &'static str {
        match self {
            DataMode::Auto => "auto",
            DataMode::Explicit => "explicit",
            DataMode::Sets => "sets",
            DataMode::Bdd => "bdd",
        }
    }
}

impl fmt::Display for DataMode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl FromStr for DataMode {
    type Err = String;

    fn from_str(text: &str) -> Result<DataMode, String> {
        DataMode::ALL.iter().copied().find(|mode| mode.as_str() == text).ok_or_else(|| {
            let names: Vec<_> = DataMode::ALL.iter().map(|mode| mode.as_str()).collect();
            format!("`{text}` is no data mode; use one of {}", names.join(", "))
        })
    }
}
