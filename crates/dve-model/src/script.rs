//! A run without its states, small enough to hand from one program to another.

use serde::{Deserialize, Serialize};

use crate::{Ending, Interpreter, State, Step, Trace};

/// A loop that `repeats` is followed until its data comes back, or the states take this many slots.
const MAX_UNROLLED_SLOTS: usize = 32 << 20;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Script {
    /// One value for each of [`Interpreter::inputs`].
    inputs: Vec<i32>,
    steps: Vec<Step>,
    ending: Ending,
}

impl Script {
    pub fn of(trace: &Trace, interpreter: &Interpreter) -> Script {
        let inputs = interpreter.inputs().map(|(slot, _)| trace.states[0][slot]).collect();
        Script { inputs, steps: trace.steps.clone(), ending: trace.ending }
    }

    /// Takes the steps, which may come from anywhere, and gives a trace that has been replayed. Its
    /// loop is closed.
    pub fn run(self, interpreter: &Interpreter) -> Result<Trace, String> {
        let Script { inputs, steps, ending } = self;
        let first = interpreter.initial(&inputs).map_err(|_| "an initialiser fails")?;
        let mut trace = Trace { states: vec![first], steps: Vec::new(), ending };
        steps.iter().try_for_each(|step| extend(&mut trace, step, interpreter))?;
        if let Ending::Loop { start, repeats: true } = ending {
            let round =
                steps.get(start..).filter(|it| !it.is_empty()).ok_or("its loop is empty")?;
            while trace.states.get(start) != trace.states.last() {
                if trace.states.len() * trace.states[0].len().max(32) > MAX_UNROLLED_SLOTS {
                    return Err("its loop takes too long to close".into());
                }
                round.iter().try_for_each(|step| extend(&mut trace, step, interpreter))?;
            }
            trace.ending = Ending::Loop { start, repeats: false };
        }
        trace.replay(interpreter).map(|()| trace)
    }
}

/// A step that fails adds no state, and no step can follow it.
fn extend(trace: &mut Trace, step: &Step, interpreter: &Interpreter) -> Result<(), String> {
    let number = trace.steps.len() + 1;
    let source = trace.states.get(number - 1).filter(|it| step.is_possible(interpreter, it));
    let source = source.ok_or_else(|| format!("step {number} is not enabled"))?;
    let mut target = State::new();
    let taken = interpreter.take(source, &step.transitions, &step.choices, &mut target);
    trace.states.extend(taken.ok().map(|()| target));
    trace.steps.push(step.clone());
    Ok(())
}
