//! A whole counterexample, with all that a chart or a list of steps needs.

use std::collections::HashMap;

use dve_model::{Binding, Ending, Interpreter, Kind, Step, Sync, TransitionId};
use dve_syntax::TextRange;

use super::{Results, words};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub result: String,
    pub kind: Kind,
    pub summary: String,
    pub details: Vec<String>,
    /// Each process with its initial state.
    pub processes: Vec<(String, String)>,
    pub inputs: Vec<Binding>,
    /// Each transition of the run, once.
    pub transitions: Vec<RunTransition>,
    pub steps: Vec<RunStep>,
    pub ending: Ending,
    /// The current step, if this run is selected.
    pub current: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RunTransition {
    pub process: usize,
    pub from: String,
    pub to: String,
    pub label: String,
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RunStep {
    /// Positions in [`Run::transitions`].
    pub transitions: Vec<usize>,
    pub message: Option<Message>,
    pub inputs: Vec<Binding>,
    pub changes: Vec<Binding>,
}

/// A message to or from a buffer lacks one of its processes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub channel: String,
    pub values: Vec<i32>,
    pub from: Option<usize>,
    pub to: Option<usize>,
}

impl Results<'_> {
    pub fn run(&self, check: usize) -> Option<Run> {
        let found = self.report.counterexample(check)?;
        let (trace, interpreter) = (&found.trace, self.interpreter());
        let (mut transitions, mut positions) = (Vec::new(), HashMap::new());
        let mut position = |&id: &TransitionId| {
            *positions.entry(id).or_insert_with(|| {
                transitions.push(self.run_transition(id));
                transitions.len() - 1
            })
        };
        let steps = trace.steps.iter().enumerate().map(|(index, step)| RunStep {
            transitions: step.transitions.iter().map(&mut position).collect(),
            message: message(&interpreter, &trace.states[index], step),
            inputs: interpreter.chosen_inputs(step),
            changes: words::changes(&interpreter, trace, index + 1),
        });
        let steps = steps.collect();
        let processes = self.model().processes.iter();
        Some(Run {
            result: self.report.checks()[check].name.clone(),
            kind: self.kind(check),
            summary: found.summary.clone(),
            details: found.details.clone(),
            processes: processes
                .map(|it| (it.name.clone(), it.states[it.initial.0].clone()))
                .collect(),
            inputs: interpreter.initial_inputs(trace),
            transitions,
            steps,
            ending: trace.ending,
            current: self.report.cursor().filter(|it| it.check == check).map(|it| it.step),
        })
    }

    fn run_transition(&self, id: TransitionId) -> RunTransition {
        let model = self.model();
        let states = &model[id.process].states;
        RunTransition {
            process: id.process.0,
            from: states[model[id].from.0].clone(),
            to: states[model[id].to.0].clone(),
            label: model.show_transition(id),
            range: self.places.transition(id).range,
        }
    }
}

fn message(interpreter: &Interpreter, source: &[i32], step: &Step) -> Option<Message> {
    let model = interpreter.model();
    let (channel, values) = interpreter.message(source, &step.transitions).ok()??;
    let party = |sends: bool| {
        let is_it = |id: &&TransitionId| matches!(model[**id].sync, Some(Sync::Send(..))) == sends;
        step.transitions.iter().find(is_it).map(|id| id.process.0)
    };
    Some(Message {
        channel: model[channel].name.clone(),
        values,
        from: party(true),
        to: party(false),
    })
}
