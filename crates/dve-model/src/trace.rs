//! Concrete runs, and the proof that they are real.

use serde::{Deserialize, Serialize};

use crate::{Interpreter, State, TransitionId};

/// `steps[i]` leads from `states[i]` to `states[i + 1]`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trace {
    pub states: Vec<State>,
    pub steps: Vec<Step>,
    pub ending: Ending,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    /// A rendezvous lists the send, then the receive. No transition at all repeats a deadlock.
    pub transitions: Vec<TransitionId>,
    /// The values of the step's mid-run inputs.
    pub choices: Vec<i32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    /// The last state is the bad one.
    State,
    /// The last step fails, and no state follows it.
    Failure,
    /// The steps from `start` on are taken for ever. The last state equals `states[start]`, unless
    /// the loop `repeats`: then the data comes back only after many rounds.
    Loop { start: usize, repeats: bool },
}

impl Trace {
    pub fn loop_start(&self) -> Option<usize> {
        match self.ending {
            Ending::Loop { start, .. } => Some(start),
            Ending::State | Ending::Failure => None,
        }
    }

    /// Checks the trace against the interpreter, from its first state to its ending.
    pub fn replay(&self, interpreter: &Interpreter) -> Result<(), String> {
        let fails = self.ending == Ending::Failure;
        if self.states.is_empty() || self.states.len() + usize::from(fails) != self.steps.len() + 1
        {
            return Err("its states and steps do not line up".into());
        }
        if !is_initial(interpreter, &self.states[0]) {
            return Err("its first state is not initial".into());
        }
        let mut target = State::new();
        for (at, step) in self.steps.iter().enumerate() {
            let source = &self.states[at];
            if !step.is_possible(interpreter, source) {
                return Err(format!("step {} is not enabled", at + 1));
            }
            let taken = interpreter.take(source, &step.transitions, &step.choices, &mut target);
            if taken.ok().map(|()| &target) != self.states.get(at + 1) {
                return Err(format!("step {} has another outcome", at + 1));
            }
        }
        match self.ending {
            Ending::Loop { start, .. } if start >= self.steps.len() => {
                Err("its loop is empty".into())
            }
            Ending::Loop { start, repeats: false } if self.states[start] != target => {
                Err("its loop does not close".into())
            }
            _ => Ok(()),
        }
    }
}

impl Step {
    /// Whether `source` has this step, with these choices.
    pub fn is_possible(&self, interpreter: &Interpreter, source: &[i32]) -> bool {
        let model = interpreter.model();
        let ranges = || self.transitions.iter().flat_map(|&id| model[id].input_ranges());
        let enabled = match self.transitions.is_empty() {
            true => !interpreter.enabled_processes(source).contains(&true),
            false => interpreter.is_enabled(source, &self.transitions),
        };
        enabled
            && ranges().count() == self.choices.len()
            && ranges().zip(&self.choices).all(|(range, &value)| range.contains(value))
    }
}

fn is_initial(interpreter: &Interpreter, state: &State) -> bool {
    let inputs: Option<Vec<i32>> = (interpreter.inputs())
        .map(|(slot, range)| state.get(slot).copied().filter(|&value| range.contains(value)))
        .collect();
    inputs.is_some_and(|inputs| interpreter.initial(&inputs).as_ref() == Ok(state))
}
