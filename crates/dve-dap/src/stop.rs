//! Why a run stands still, in the protocol's terms and in the user's.

use dve_model::{Counterexample, Culprit, Fault, Kind, Model, ProcessId, TransitionId};

pub(crate) enum Stop {
    Entry,
    Step,
    Pause,
    /// The breakpoints that were hit, and the process that is about to pass the first.
    Breakpoint(Vec<usize>, ProcessId),
    /// The steps before this one have been forgotten.
    OldestStep,
    /// No process can move, and the model allows that.
    Finished,
    Violation(Violation),
    /// The loop goes on with this step.
    LoopEnd(Violation, usize),
}

pub(crate) struct Violation {
    pub(crate) property: String,
    summary: String,
    details: Vec<String>,
    culprit: Option<Culprit>,
}

impl Stop {
    /// The stop at the end of a counterexample.
    pub(crate) fn of(property: &str, counterexample: &Counterexample) -> Stop {
        let violation = Violation {
            property: property.into(),
            summary: counterexample.summary.clone(),
            details: counterexample.details.clone(),
            culprit: counterexample.culprit,
        };
        match counterexample.trace.loop_start() {
            Some(start) => Stop::LoopEnd(violation, start + 1),
            None => Stop::Violation(violation),
        }
    }

    pub(crate) fn failure(model: &Model, id: TransitionId, fault: Fault) -> Stop {
        Stop::Violation(Violation {
            property: Kind::RuntimeError.as_str().into(),
            summary: format!("`{}` fails: {}", model.show_transition(id), fault.describe(model)),
            details: Vec::new(),
            culprit: Some(Culprit::Transition(id)),
        })
    }

    pub(crate) fn reason(&self) -> &'static str {
        match self {
            Stop::Entry => "entry",
            Stop::Step | Stop::OldestStep | Stop::Finished => "step",
            Stop::Pause => "pause",
            Stop::Breakpoint(..) => "breakpoint",
            Stop::Violation(_) => "exception",
            Stop::LoopEnd(..) => "end of loop",
        }
    }

    /// A few words for the list of threads. `place` says how far the run is.
    pub(crate) fn description(&self, place: &str) -> String {
        match self {
            Stop::Entry | Stop::Step | Stop::Pause => format!("Paused {place}"),
            Stop::Breakpoint(..) => format!("Paused on a breakpoint {place}"),
            Stop::OldestStep => format!("Paused {place}, the oldest that is remembered"),
            Stop::Finished => format!("No process can move {place}"),
            Stop::Violation(it) => format!("Violation of `{}` {place}", it.property),
            Stop::LoopEnd(it, _) => format!("End of the loop that violates `{}`", it.property),
        }
    }

    /// What is wrong, in full.
    pub(crate) fn explanation(&self) -> Option<String> {
        let (violation, repeat) = match self {
            Stop::Violation(it) => (it, None),
            Stop::LoopEnd(it, step) => {
                (it, Some(format!("the run repeats from step {step} for ever")))
            }
            _ => return None,
        };
        let lines = [violation.summary.clone()].into_iter().chain(violation.details.clone());
        Some(lines.chain(repeat).collect::<Vec<_>>().join("\n"))
    }

    pub(crate) fn culprit(&self) -> Option<Culprit> {
        match self {
            Stop::Violation(violation) => violation.culprit,
            _ => None,
        }
    }

    /// The process that the stop is about.
    pub(crate) fn process(&self) -> Option<ProcessId> {
        match (self, self.culprit()) {
            (Stop::Breakpoint(_, process), _) => Some(*process),
            (_, Some(Culprit::Assertion(id))) => Some(id.process),
            (_, Some(Culprit::Transition(id))) => Some(id.process),
            (_, None) => None,
        }
    }
}
