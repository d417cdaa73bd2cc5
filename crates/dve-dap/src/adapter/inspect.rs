//! Looking at a run that stands still: threads, frames, scopes, variables and expressions.

use dve_model::Culprit;
use serde_json::{Value, json};

use super::handles::Handle;
use super::{Adapter, Phase, thread_id};
use crate::protocol::{Answer, Evaluate, Frame, SetVariable, Thread, Variables};
use crate::stop::Stop;
use crate::variables::{self, Container, Entry};

impl Adapter<'_> {
    pub(super) fn threads(&self) -> Value {
        let threads = self.program.get().into_iter().flat_map(|program| {
            let model = program.model();
            model.process_ids().map(|id| json!({"id": thread_id(id), "name": model[id].name}))
        });
        json!({"threads": threads.collect::<Value>()})
    }

    /// A process has one frame: at its fault, at the transition that it takes next, or where it waits.
    pub(super) fn stack_trace(&mut self, thread: &Thread) -> Answer {
        let ((program, run, stop), process) = (self.stopped()?, self.process(thread.thread_id)?);
        let (model, map) = (program.model(), program.map());
        let state = run.interpreter.layout().state_of(run.state(), process);
        let here = format!("{}: {}", model[process].name, model[process].states[state.0]);
        let next =
            || run.planned_for(process)?.transitions.into_iter().find(|id| id.process == process);
        let (name, location) = match stop.culprit() {
            Some(Culprit::Assertion(id)) if id.process == process => (here, map[id]),
            Some(Culprit::Transition(id)) if id.process == process => {
                (model.show_transition(id), map[id])
            }
            _ => match (next(), run.interpreter.outgoing(run.state(), process).first()) {
                (Some(id), _) => (model.show_transition(id), map[id]),
                (None, Some(&id)) => (format!("{here} (waits)"), map[id]),
                (None, None) => (here, map[(process, state)]),
            },
        };
        let [start, end] = program.span(location).map(|it| self.client.numbers(it));
        let frame = json!({
            "id": self.handles.number(Handle::Frame(process)),
            "name": name,
            "source": self.client.source(&program.path),
            "line": start.0,
            "column": start.1,
            "endLine": end.0,
            "endColumn": end.1,
        });
        let frames = [frame].into_iter().skip(thread.start_frame.unwrap_or(0));
        Ok(json!({"stackFrames": frames.collect::<Value>(), "totalFrames": 1}))
    }

    pub(super) fn scopes(&mut self, frame: &Frame) -> Answer {
        let scopes = variables::scopes(self.stopped()?.1, self.handles.frame(frame.frame_id)?);
        let scopes = scopes.into_iter().map(|(name, container)| {
            let reference = self.handles.number(Handle::Container(container));
            let mut scope =
                json!({"name": name, "variablesReference": reference, "expensive": false});
            if matches!(container, Container::Locals(_)) {
                scope["presentationHint"] = "locals".into();
            }
            scope
        });
        Ok(json!({"scopes": scopes.collect::<Value>()}))
    }

    pub(super) fn variables(&mut self, wanted: &Variables) -> Answer {
        let (run, container) =
            (self.stopped()?.1, self.handles.container(wanted.variables_reference)?);
        let is_indexed = matches!(container, Container::Array(_) | Container::Buffer(_));
        let kind = if is_indexed { "indexed" } else { "named" };
        let count = match wanted.count {
            _ if wanted.filter.as_ref().is_some_and(|filter| filter != kind) => 0,
            None | Some(0) => usize::MAX,
            Some(count) => count,
        };
        let inputs: Vec<_> = run.interpreter.inputs().map(|(slot, _)| slot).collect();
        let can_choose = run.dice().is_ok() && run.taken() == 0;
        let entries = variables::entries(run, container).into_iter();
        let shown = entries.skip(wanted.start.unwrap_or(0)).take(count).map(|entry| {
            let mut shown = self.show(&entry, "value");
            shown["name"] = entry.name.into();
            if let Some(expression) = entry.expression {
                shown["evaluateName"] = expression.into();
            }
            if !(can_choose && entry.slot.is_some_and(|it| inputs.binary_search(&it).is_ok())) {
                shown["presentationHint"] = json!({"attributes": ["readOnly"]});
            }
            shown
        });
        Ok(json!({"variables": shown.collect::<Value>()}))
    }

    /// The fields that variables and the results of expressions share. `key` names the value.
    fn show(&mut self, entry: &Entry, key: &str) -> Value {
        let mut shown = json!({key: entry.value, "variablesReference": 0});
        if let Some((container, length)) = entry.inside {
            shown["variablesReference"] = self.handles.number(Handle::Container(container)).into();
            shown["indexedVariables"] = length.into();
        }
        if let Some(ty) = entry.ty.as_deref().filter(|_| self.client.traits.supports_variable_type)
        {
            shown["type"] = ty.into();
        }
        shown
    }

    pub(super) fn set_variable(&mut self, wanted: &SetVariable) -> Answer {
        let (run, container) =
            (self.stopped()?.1, self.handles.container(wanted.variables_reference)?);
        let entry =
            variables::entries(run, container).into_iter().find(|it| it.name == wanted.name);
        let entry = entry.ok_or(format!("there is no `{}` here", wanted.name))?;
        let slot = entry.slot.ok_or("only a ranged input, or a cell of one, can be set")?;
        let value = self.set_input(slot, &wanted.value)?;
        Ok(json!({"value": value.to_string()}))
    }

    /// Gives an input the value of the expression `text`.
    pub(super) fn set_input(&mut self, slot: usize, text: &str) -> Result<i32, String> {
        let (program, run, _) = self.stopped()?;
        let value = run.interpreter.evaluate(&program.expression(text, None)?, run.state());
        let value = value.map_err(|fault| fault.describe(program.model()))?;
        self.stopped_run()?.set_input(slot, value)?;
        self.phase = Phase::Stopped(Stop::Entry);
        self.invalidate();
        Ok(value)
    }

    /// Says that the state or the step to come has changed, though nothing has moved.
    pub(super) fn invalidate(&mut self) {
        self.handles.forget_steps();
        if self.client.traits.supports_invalidated_event {
            self.client.event("invalidated", json!({"areas": ["all"]}));
        }
    }

    pub(super) fn evaluate(&mut self, wanted: &Evaluate) -> Answer {
        let (program, run, _) = self.stopped()?;
        let command = wanted.expression.trim().strip_prefix(':');
        // A watch is evaluated again at each stop, so only the console may move the run.
        if let Some(command) = command.filter(|_| wanted.context.as_deref() == Some("repl")) {
            return Ok(json!({"result": self.command(command)?, "variablesReference": 0}));
        }
        let process = wanted.frame_id.map(|frame| self.handles.frame(frame)).transpose()?;
        let entry = variables::evaluate(program, run, &wanted.expression, process)?;
        Ok(self.show(&entry, "result"))
    }

    pub(super) fn step_in_targets(&mut self, frame: &Frame) -> Answer {
        let run = self.stopped()?.1;
        self.handles.frame(frame.frame_id)?;
        let steps: Vec<_> = match run.dice() {
            Ok(dice) => (run.enabled().into_iter())
                .map(|step| dice.complete(&run.interpreter, run.taken(), step))
                .collect(),
            Err(_) => run.planned().into_iter().collect(),
        };
        let labelled: Vec<_> =
            steps.into_iter().map(|it| (run.show(&it.transitions), it)).collect();
        let targets = (labelled.into_iter()).map(
            |(label, step)| json!({"id": self.handles.number(Handle::Step(step)), "label": label}),
        );
        Ok(json!({"targets": targets.collect::<Value>()}))
    }

    pub(super) fn exception_info(&self, thread: &Thread) -> Answer {
        let stop = self.stopped()?.2;
        self.process(thread.thread_id)?;
        let (Stop::Violation(violation) | Stop::LoopEnd(violation, _)) = stop else {
            return Err("the run has not stopped at a violation".into());
        };
        let description = stop.explanation();
        Ok(
            json!({"exceptionId": violation.property, "description": description, "breakMode": "always"}),
        )
    }
}
