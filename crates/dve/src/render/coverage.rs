//! What never happens in a model, and the values that do occur.

use std::io::{self, Write};

use dve_model::Facts;
use serde_json::{Value, json};

use super::Context;

pub(crate) struct Coverage {
    /// Each transition in words, with its line.
    never_fired: Vec<(String, usize)>,
    never_reached: Vec<String>,
    values: Vec<(String, String)>,
}

impl Coverage {
    pub(crate) fn new(context: &Context, facts: &Facts) -> Coverage {
        let model = &context.lowered.job.model;
        let dead = model.transition_ids().filter(|id| !facts.fired[id.process.0][id.index]);
        let unreached =
            model.processes.iter().zip(&facts.reached).flat_map(|(process, reached)| {
                let states =
                    process.states.iter().zip(reached).filter(|(_, is_reached)| !**is_reached);
                states.map(|(state, _)| format!("{}.{state}", process.name))
            });
        let values = model.variables.iter().zip(&facts.values);
        Coverage {
            never_fired: dead.map(|id| (model.show_transition(id), context.line_of(id))).collect(),
            never_reached: unreached.collect(),
            values: values
                .map(|(variable, values)| (variable.name.clone(), values.to_string()))
                .collect(),
        }
    }

    pub(crate) fn json(&self) -> Value {
        let never_fired =
            self.never_fired.iter().map(|(text, line)| json!({"text": text, "line": line}));
        json!({
            "never_fired": never_fired.collect::<Value>(),
            "never_reached": self.never_reached,
            "values": self.values.iter().cloned().collect::<Value>(),
        })
    }

    pub(crate) fn print(&self) -> io::Result<()> {
        let mut out = io::stdout().lock();
        self.never_fired
            .iter()
            .try_for_each(|(text, line)| writeln!(out, "never fires   {text} (line {line})"))?;
        self.never_reached.iter().try_for_each(|state| writeln!(out, "never reached {state}"))?;
        self.values
            .iter()
            .try_for_each(|(name, values)| writeln!(out, "values        {name}: {values}"))
    }
}
