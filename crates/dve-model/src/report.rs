//! What a search tells about a [`crate::Job`]. It is plain data, so it can cross a pipe.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{AssertionId, DataMode, FailingInputs, Interval, ProcessId, Trace, TransitionId};

/// Each check of the job gets exactly one `Decided`, as soon as its verdict is known.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Event {
    Progress(Progress),
    Decided(Outcome),
    /// Sent when asked for, and only once every reachable state has been seen.
    Facts(Facts),
    /// Under fairness the model has no run at all, so every temporal property holds.
    NoFairRun,
    /// Sent when asked for, after all verdicts, for each violated check of a model with ranged inputs.
    Inputs {
        check: usize,
        failing: Result<FailingInputs, Unknown>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// What is going on, in a few words.
    pub activity: String,
    pub states: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    /// The position in [`crate::Job::checks`].
    pub check: usize,
    pub verdict: Verdict,
    /// What a reader must know about the verdict, a sentence each: that it holds vacuously, say.
    pub notes: Vec<String>,
    /// Whether one of the notes says that the property holds vacuously.
    pub vacuous: bool,
    pub cost: Cost,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Verdict {
    Holds,
    Violated(Counterexample),
    Unknown(Unknown),
}

impl Verdict {
    pub fn as_str(&self) -> &'static str {
        match self {
            Verdict::Holds => "holds",
            Verdict::Violated(_) => "violated",
            Verdict::Unknown(_) => "unknown",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unknown {
    pub reason: String,
    /// Whether a limit or a cancellation ended the search, so that another try might decide it.
    pub cut_short: bool,
}

/// A run that has been replayed and checked against its property.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Counterexample {
    pub trace: Trace,
    pub culprit: Option<Culprit>,
    /// What goes wrong, in one line, with the offending values or the part of the property that fails.
    pub summary: String,
    /// Further lines, such as what each process of a deadlock is waiting for.
    pub details: Vec<String>,
    /// Processes that could move all through the loop and never do. Fairness would rule the run out.
    pub starved: Vec<ProcessId>,
}

/// The part of the model that a violation is shown on, where that is not a property.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Culprit {
    Assertion(AssertionId),
    Transition(TransitionId),
}

/// What had been spent when a verdict was reached.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cost {
    /// Stored states, which are multi-states unless `data` is `Explicit`.
    pub states: u64,
    /// Transitions of the product with the property's automaton, where all of them were counted.
    pub product_transitions: Option<u64>,
    pub time: Duration,
    /// The mode that was used, never `Auto`.
    pub data: DataMode,
}

/// What really happens in a model. Each list follows the order of the model's own.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Facts {
    /// For each process and transition, whether it takes part in any step, a failing one included.
    pub fired: Vec<Vec<bool>>,
    /// For each process and state, whether the process is ever in it.
    pub reached: Vec<Vec<bool>>,
    /// For each variable, the values that any of its cells has in any reachable state.
    pub values: Vec<ValueSet>,
}

/// A set of integers, as ascending inclusive runs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ValueSet {
    pub runs: Vec<(i32, i32)>,
}

impl ValueSet {
    pub fn count(&self) -> u64 {
        self.runs.iter().map(|&(low, high)| u64::from(high.abs_diff(low)) + 1).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = i32> {
        self.runs.iter().flat_map(|&(low, high)| low..=high)
    }

    /// All of the values in a few words, if that can be: `0..3, 7` or `0, 5, …, 100`.
    pub fn short(&self) -> Option<String> {
        const MAX_RUNS: usize = 12;
        if self.runs.len() <= MAX_RUNS {
            return Some(self.to_string());
        }
        let (first, second, last) = (self.runs[0].0, self.runs[1].0, self.runs.last()?.1);
        let evenly = (first..=last).step_by(second.abs_diff(first) as usize);
        self.iter().eq(evenly).then(|| format!("{first}, {second}, …, {last}"))
    }
}

impl FromIterator<i32> for ValueSet {
    fn from_iter<I: IntoIterator<Item = i32>>(values: I) -> ValueSet {
        values.into_iter().map(Interval::single).collect()
    }
}

impl FromIterator<Interval> for ValueSet {
    fn from_iter<I: IntoIterator<Item = Interval>>(parts: I) -> ValueSet {
        let mut parts: Vec<Interval> = parts.into_iter().collect();
        parts.sort_unstable_by_key(|part| part.low);
        let mut runs: Vec<(i32, i32)> = Vec::new();
        for part in parts {
            match runs.last_mut() {
                Some((_, high)) if part.low <= high.saturating_add(1) => {
                    *high = part.high.max(*high)
                }
                _ => runs.push((part.low, part.high)),
            }
        }
        ValueSet { runs }
    }
}

/// `0..3, 7`.
impl fmt::Display for ValueSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, &(low, high)) in self.runs.iter().enumerate() {
            let separator = if at == 0 { "" } else { ", " };
            match low == high {
                true => write!(f, "{separator}{low}")?,
                false => write!(f, "{separator}{low}..{high}")?,
            }
        }
        Ok(())
    }
}
