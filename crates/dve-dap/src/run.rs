//! A run of the model that goes forwards and backwards, along a counterexample or as a simulation.

use std::collections::{HashSet, VecDeque};
use std::ops::ControlFlow;

use dve_model::{Counterexample, Ending, Fault, Goal, Interpreter, Job, ProcessId};
use dve_model::{State, Step, TransitionId};

use crate::dice::Dice;
use crate::stop::Stop;

/// An endless run forgets its oldest steps past this size.
const HISTORY_BYTES: usize = 128 << 20;
/// Lock steps multiply, so a list of enabled steps ends here.
pub(crate) const MAX_LISTED_STEPS: usize = 1000;

/// What decides the next step.
pub(crate) enum Guide {
    Replay { property: String, counterexample: Counterexample },
    Simulation(Dice),
}

pub(crate) struct Run<'p> {
    pub(crate) interpreter: Interpreter<'p>,
    guide: Guide,
    /// In a simulation, a step to come that the dice did not choose.
    chosen: Option<Step>,
    job: &'p Job,
    /// Without their processes' names.
    local_names: HashSet<&'p str>,
    state: State,
    taken: usize,
    history: VecDeque<Undo>,
    history_bytes: usize,
}

/// A step that was taken, and the slots that it changed, with their old values.
struct Undo {
    step: Step,
    slots: Vec<(usize, i32)>,
}

impl Undo {
    fn bytes(&self) -> usize {
        let Undo { step, slots } = self;
        let lists = size_of_val(&step.transitions[..]) + size_of_val(&step.choices[..]);
        size_of::<Undo>() + lists + size_of_val(&slots[..])
    }
}

impl<'p> Run<'p> {
    pub(crate) fn new(job: &'p Job, guide: Guide) -> Result<Run<'p>, String> {
        let interpreter = Interpreter::new(&job.model);
        let state = match &guide {
            Guide::Replay { counterexample, .. } => counterexample.trace.states[0].clone(),
            Guide::Simulation(dice) => initial(&interpreter, &dice.inputs(&interpreter))?,
        };
        let model = &job.model;
        let names = (model.variables.iter().map(|it| &it.name))
            .chain(model.tables.iter().map(|it| &it.name));
        let local_names = names.filter_map(|name| Some(name.rsplit_once("->")?.1)).collect();
        let history = VecDeque::new();
        Ok(Run {
            interpreter,
            guide,
            chosen: None,
            job,
            local_names,
            state,
            taken: 0,
            history,
            history_bytes: 0,
        })
    }

    pub(crate) fn state(&self) -> &[i32] {
        &self.state
    }

    /// Whether, in some process, a local has the name of this global.
    pub(crate) fn is_hidden(&self, name: &str) -> bool {
        self.local_names.contains(name)
    }

    /// The number of steps that led here.
    pub(crate) fn taken(&self) -> usize {
        self.taken
    }

    pub(crate) fn dice(&self) -> Result<Dice, String> {
        match self.guide {
            Guide::Simulation(dice) => Ok(dice),
            Guide::Replay { .. } => {
                Err("a replay has no choices; launch without `property` to simulate".into())
            }
        }
    }

    pub(crate) fn change_dice(&mut self, dice: Dice) -> Result<(), String> {
        self.dice()?;
        (self.guide, self.chosen) = (Guide::Simulation(dice), None);
        Ok(())
    }

    /// Makes an enabled step the one to come.
    pub(crate) fn plan(&mut self, step: Step) {
        self.chosen = Some(step);
    }

    /// The step to come, unless the run ends here.
    pub(crate) fn planned(&self) -> Option<Step> {
        match &self.guide {
            Guide::Replay { .. } => self.replayed(self.taken).cloned(),
            Guide::Simulation(dice) => (self.chosen.clone())
                .or_else(|| dice.step(&self.interpreter, &self.state, self.taken, None)),
        }
    }

    /// The next step that `process` takes part in: in a simulation, one that is enabled now.
    pub(crate) fn planned_for(&self, process: ProcessId) -> Option<Step> {
        let takes_part = |step: &Step| step.transitions.iter().any(|id| id.process == process);
        match &self.guide {
            Guide::Replay { counterexample, .. } => {
                let ahead = self.taken..self.taken + counterexample.trace.steps.len();
                ahead.map_while(|taken| self.replayed(taken)).find(|it| takes_part(it)).cloned()
            }
            Guide::Simulation(dice) => (self.planned().filter(takes_part))
                .or_else(|| dice.step(&self.interpreter, &self.state, self.taken, Some(process))),
        }
    }

    /// The step of the counterexample after `taken` steps, going round its loop as often as it takes.
    fn replayed(&self, taken: usize) -> Option<&Step> {
        let Guide::Replay { counterexample, .. } = &self.guide else { return None };
        let trace = &counterexample.trace;
        match trace.loop_start() {
            Some(start) if taken > start => {
                trace.steps.get(start + (taken - start) % (trace.steps.len() - start))
            }
            _ => trace.steps.get(taken),
        }
    }

    pub(crate) fn enabled(&self) -> Vec<Vec<TransitionId>> {
        let mut steps = Vec::new();
        let passes = |id| self.interpreter.guard_passes(&self.state, id);
        _ = self.interpreter.for_each_step(&self.state, passes, |step| {
            steps.push(step.to_vec());
            match steps.len() < MAX_LISTED_STEPS {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        });
        steps
    }

    /// Takes an enabled step. One that fails leaves the run where it is.
    pub(crate) fn take(&mut self, step: Step) -> Result<(), Stop> {
        let mut next = State::new();
        (self.interpreter.take(&self.state, &step.transitions, &step.choices, &mut next))
            .map_err(|(id, fault)| self.failure(id, fault))?;
        let old = std::mem::replace(&mut self.state, next).into_iter().enumerate();
        let slots = old.filter(|&(slot, value)| self.state[slot] != value).collect();
        let undo = Undo { step, slots };
        (self.taken, self.chosen) = (self.taken + 1, None);
        self.history_bytes += undo.bytes();
        self.history.push_back(undo);
        while self.history_bytes > HISTORY_BYTES
            && let Some(oldest) = self.history.pop_front()
        {
            self.history_bytes -= oldest.bytes();
        }
        Ok(())
    }

    /// Goes back over the last step, if there is one that is still remembered.
    pub(crate) fn undo(&mut self) -> Option<Step> {
        let undo = self.history.pop_back()?;
        self.history_bytes -= undo.bytes();
        (self.taken, self.chosen) = (self.taken - 1, None);
        undo.slots.iter().for_each(|&(slot, value)| self.state[slot] = value);
        Some(undo.step)
    }

    /// Gives an input's cell another value at the start of a simulation.
    pub(crate) fn set_input(&mut self, slot: usize, value: i32) -> Result<(), String> {
        self.dice()?;
        let range = self.interpreter.inputs().find(|it| it.0 == slot).map(|it| it.1);
        let range = range.ok_or("only a ranged input can be set")?;
        if self.taken > 0 {
            return Err("inputs are chosen before the first step; go back to the start".into());
        }
        if !range.contains(value) {
            return Err(format!("{value} is outside the input's range, {range}"));
        }
        let chosen = |(at, _)| if at == slot { value } else { self.state[at] };
        let inputs: Vec<_> = self.interpreter.inputs().map(chosen).collect();
        (self.state, self.chosen) = (initial(&self.interpreter, &inputs)?, None);
        Ok(())
    }

    /// What makes a run stop on reaching this state, if anything does.
    pub(crate) fn arrival(&self) -> Option<Stop> {
        let Guide::Replay { property, counterexample } = &self.guide else {
            return self.violation();
        };
        let length = counterexample.trace.steps.len();
        let has_arrived = match counterexample.trace.ending {
            Ending::State => self.taken == length,
            Ending::Failure => false,
            Ending::Loop { start, .. } => {
                self.taken >= length && (self.taken - start).is_multiple_of(length - start)
            }
        };
        has_arrived.then(|| Stop::of(property, counterexample))
    }

    /// The first check of a single state that a simulation fails here.
    fn violation(&self) -> Option<Stop> {
        let (interpreter, state) = (&self.interpreter, &self.state);
        let is_stuck = || !interpreter.enabled_processes(state).contains(&true);
        let violated = self.job.checks.iter().filter(|check| match &check.goal {
            Goal::Assertion => interpreter.violated_assertion(state).is_some(),
            Goal::Invariant(condition) => !interpreter.satisfies(condition, state),
            Goal::Deadlock => is_stuck(),
            Goal::RuntimeError | Goal::Temporal(_) => false,
        });
        // A deadlock says least, so it comes last.
        let Some(check) = violated.min_by_key(|check| check.goal == Goal::Deadlock) else {
            return is_stuck().then_some(Stop::Finished);
        };
        Some(Stop::of(&check.name, &dve_check::explain_state(interpreter, &check.goal, state)))
    }

    fn failure(&self, id: TransitionId, fault: Fault) -> Stop {
        match &self.guide {
            Guide::Replay { property, counterexample } => Stop::of(property, counterexample),
            Guide::Simulation(_) => Stop::failure(self.interpreter.model(), id, fault),
        }
    }

    /// `P: a -> b, Q: c -> d`.
    pub(crate) fn show(&self, transitions: &[TransitionId]) -> String {
        let model = self.interpreter.model();
        let shown: Vec<_> = transitions.iter().map(|&id| model.show_transition(id)).collect();
        if shown.is_empty() { "the deadlock repeats".into() } else { shown.join(", ") }
    }

    /// The step that led here, and what it changed.
    pub(crate) fn last_step(&self) -> Option<String> {
        let Undo { step, slots } = self.history.back()?;
        let mut before = self.state.clone();
        slots.iter().for_each(|&(slot, value)| before[slot] = value);
        let changes = self.interpreter.changes(&before, &self.state);
        let changes: String = changes.iter().map(|change| format!(" · {change}")).collect();
        Some(format!("step {}: {}{changes}", self.taken, self.show(&step.transitions)))
    }

    /// `after step 3 of 5, in the loop`.
    pub(crate) fn place(&self) -> String {
        let taken = self.taken;
        let Guide::Replay { counterexample, .. } = &self.guide else {
            return if taken == 0 {
                "in the initial state".into()
            } else {
                format!("after step {taken}")
            };
        };
        let length = counterexample.trace.steps.len();
        match counterexample.trace.loop_start() {
            Some(start) if taken > length => {
                let (round, at) = (
                    (taken - start - 1) / (length - start),
                    (taken - start - 1) % (length - start),
                );
                format!(
                    "after step {} of {length}, in round {} of the loop",
                    start + at + 1,
                    round + 1
                )
            }
            _ if taken == 0 => "in the initial state".into(),
            Some(start) if taken > start => format!("after step {taken} of {length}, in the loop"),
            _ => format!("after step {taken} of {length}"),
        }
    }
}

fn initial(interpreter: &Interpreter, inputs: &[i32]) -> Result<State, String> {
    let explain =
        |fault: Fault| format!("an initialiser fails: {}", fault.describe(interpreter.model()));
    interpreter.initial(inputs).map_err(explain)
}
