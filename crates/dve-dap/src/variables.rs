//! The values of a state, as the tree that a debugger shows.

use dve_model::{Binding, Expr, Initial, Place, ProcessId, Value, VariableId};

use crate::program::Program;
use crate::run::Run;

/// Something that can be opened.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Container {
    Locals(ProcessId),
    Globals,
    Inputs,
    Buffers,
    Processes,
    EnabledSteps,
    Array(VariableId),
    /// By its position among the buffered channels.
    Buffer(usize),
}

#[derive(Default)]
pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) value: String,
    pub(crate) ty: Option<String>,
    /// The text that gives this value in any frame, if there is one.
    pub(crate) expression: Option<String>,
    /// What it opens to, and the number of entries there.
    pub(crate) inside: Option<(Container, usize)>,
    /// Where a number is in the state.
    pub(crate) slot: Option<usize>,
}

impl Entry {
    fn plain(name: impl ToString, value: impl ToString) -> Entry {
        Entry { name: name.to_string(), value: value.to_string(), ..Entry::default() }
    }
}

/// The scopes of a frame, with their names.
pub(crate) fn scopes(run: &Run, process: ProcessId) -> Vec<(&'static str, Container)> {
    let mut scopes = vec![
        ("Locals", Container::Locals(process)),
        ("Globals", Container::Globals),
        ("Inputs", Container::Inputs),
        ("Buffers", Container::Buffers),
        ("Processes", Container::Processes),
    ];
    scopes.retain(|&(_, container)| !entries(run, container).is_empty());
    scopes.extend(run.dice().is_ok().then_some(("Enabled steps", Container::EnabledSteps)));
    scopes
}

pub(crate) fn entries(run: &Run, container: Container) -> Vec<Entry> {
    let (interpreter, state) = (&run.interpreter, run.state());
    let model = interpreter.model();
    let is_input = |id: VariableId| matches!(model[id].initial, Initial::Input(_));
    let variables = |belongs: &dyn Fn(VariableId) -> bool| -> Vec<_> {
        model.variable_ids().filter(|&id| belongs(id)).map(|id| variable(run, id)).collect()
    };
    match container {
        Container::Locals(process) => {
            let mut locals = variables(&|id| model[id].owner == Some(process));
            let prefix = format!("{}->", model[process].name);
            locals.iter_mut().for_each(|it| it.name = it.name.replacen(&prefix, "", 1));
            locals
        }
        Container::Globals => variables(&|id| model[id].owner.is_none() && !is_input(id)),
        Container::Inputs => variables(&is_input),
        Container::Buffers => interpreter.buffers(state).enumerate().map(buffer).collect(),
        Container::Processes => (model.process_ids())
            .map(|id| (&model[id], interpreter.layout().state_of(state, id)))
            .map(|(process, at)| Entry::plain(&process.name, &process.states[at.0]))
            .collect(),
        Container::EnabledSteps => {
            (1..).zip(run.enabled()).map(|(at, step)| Entry::plain(at, run.show(&step))).collect()
        }
        Container::Array(id) => {
            let is_nameable = !run.is_hidden(&model[id].name);
            (interpreter.layout().variable(id).enumerate())
                .map(|(cell, slot)| Entry {
                    ty: Some(model[id].ty.to_string()),
                    expression: is_nameable.then(|| model.cell_name(id, cell)),
                    slot: Some(slot),
                    ..Entry::plain(format!("[{cell}]"), state[slot])
                })
                .collect()
        }
        Container::Buffer(at) => match interpreter.buffers(state).nth(at).map(|it| it.value) {
            Some(Value::Buffer(messages)) => {
                messages.into_iter().enumerate().map(message).collect()
            }
            _ => Vec::new(),
        },
    }
}

fn variable(run: &Run, id: VariableId) -> Entry {
    let variable = &run.interpreter.model()[id];
    let length = variable.length.map(|length| format!("[{length}]")).unwrap_or_default();
    let ty = match variable.initial {
        Initial::Input(range) => format!("input {}{length} = {range}", variable.ty),
        Initial::Values(_) => format!("{}{length}", variable.ty),
    };
    let slots = run.interpreter.layout().variable(id);
    Entry {
        ty: Some(ty),
        expression: (!run.is_hidden(&variable.name)).then(|| variable.name.clone()),
        inside: variable.length.map(|length| (Container::Array(id), length)),
        slot: variable.length.is_none().then_some(slots.start),
        ..Entry::plain(&variable.name, run.interpreter.value(run.state(), id).value)
    }
}

fn buffer((at, Binding { name, value }): (usize, Binding)) -> Entry {
    let length = if let Value::Buffer(messages) = &value { messages.len() } else { 0 };
    Entry {
        expression: Some(name.clone()),
        inside: (length > 0).then_some((Container::Buffer(at), length)),
        ..Entry::plain(name, value)
    }
}

fn message((at, values): (usize, Vec<i32>)) -> Entry {
    let list = Value::Buffer(vec![values]).to_string();
    Entry::plain(format!("[{at}]"), list.trim_matches(['[', ']']))
}

/// The value of an expression, or of the name of an array, a buffer or a process.
pub(crate) fn evaluate(
    program: &Program,
    run: &Run,
    text: &str,
    process: Option<ProcessId>,
) -> Result<Entry, String> {
    let (model, text) = (program.model(), text.trim());
    let local = process.map(|process| format!("{}->{text}", model[process].name));
    let mut names = local.as_deref().into_iter().chain([text]);
    match program.expression(text, process) {
        Ok(Expr::Read(Place { variable: id, index: None })) => Ok(variable(run, id)),
        Ok(expr) => match names.find_map(|name| model.tables.iter().find(|it| it.name == name)) {
            Some(table) => Ok(Entry::plain(text, Value::Array(table.values.clone()))),
            None => (run.interpreter.evaluate(&expr, run.state()))
                .map(|value| Entry::plain(text, value))
                .map_err(|fault| fault.describe(model)),
        },
        Err(why) => {
            let others = || [Container::Buffers, Container::Processes].map(|it| entries(run, it));
            names
                .find_map(|name| others().into_iter().flatten().find(|it| it.name == name))
                .ok_or(why)
        }
    }
}
