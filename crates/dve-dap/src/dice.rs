//! The random choices of a simulation.
//!
//! Each depends only on the seed, the state and the number of steps taken. So a step that is undone and
//! taken again is the same, and the step to come can be shown before it is taken.

use std::ops::ControlFlow;

use dve_model::{Composition, Interpreter, Interval, ProcessId, Step, TransitionId};
use fastrand::Rng;

#[derive(Clone, Copy)]
pub(crate) struct Dice {
    pub(crate) seed: u64,
}

#[derive(Clone, Copy)]
enum Purpose {
    Inputs,
    Transitions,
    Choices,
}

impl Dice {
    fn rng(self, purpose: Purpose, taken: usize) -> Rng {
        let mix = |seed: u64, part: u64| Rng::with_seed(seed).u64(..) ^ part;
        Rng::with_seed([purpose as u64, taken as u64, 0].into_iter().fold(self.seed, mix))
    }

    fn draw(mut rng: Rng, ranges: impl Iterator<Item = Interval>) -> Vec<i32> {
        ranges.map(|range| rng.i32(range.low..=range.high)).collect()
    }

    pub(crate) fn inputs(self, interpreter: &Interpreter) -> Vec<i32> {
        Dice::draw(self.rng(Purpose::Inputs, 0), interpreter.inputs().map(|(_, range)| range))
    }

    /// Gives `transitions` values for their mid-run inputs.
    pub(crate) fn complete(
        self,
        interpreter: &Interpreter,
        taken: usize,
        transitions: Vec<TransitionId>,
    ) -> Step {
        let ranges = transitions.iter().flat_map(|&id| interpreter.model()[id].input_ranges());
        Step { choices: Dice::draw(self.rng(Purpose::Choices, taken), ranges), transitions }
    }

    /// One of the enabled steps, or of those that `process` takes part in.
    pub(crate) fn step(
        self,
        interpreter: &Interpreter,
        state: &[i32],
        taken: usize,
        process: Option<ProcessId>,
    ) -> Option<Step> {
        let mut rng = self.rng(Purpose::Transitions, taken);
        let passes = |id| interpreter.guard_passes(state, id);
        let mut picked = None;
        if interpreter.model().composition == Composition::Sync {
            // There can be far too many lock steps to go through.
            let pick = |process| {
                let outgoing = interpreter.outgoing(state, process).iter().copied();
                rng.choice(outgoing.filter(|&id| passes(id)).collect::<Vec<_>>())
            };
            picked = interpreter.model().process_ids().map(pick).collect();
        } else {
            let mut seen = 0;
            let _: ControlFlow<()> = interpreter.for_each_step(state, passes, |step| {
                if process.is_none_or(|process| step.iter().any(|id| id.process == process)) {
                    seen += 1;
                    if rng.u64(..seen) == 0 {
                        picked = Some(step.to_vec());
                    }
                }
                ControlFlow::Continue(())
            });
        }
        Some(self.complete(interpreter, taken, picked?))
    }
}
