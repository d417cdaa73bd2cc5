//! States, steps and expressions in the words of the language.

use std::fmt;

use serde::Serialize;

use crate::{
    BinaryOp, ChannelId, Expr, Initial, Interpreter, Model, Place, Source, Step, Trace,
    TransitionId, UnaryOp, VariableId,
};

/// What a name stands for in one state. It serialises as traces show it in JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
pub enum Value {
    Number(i32),
    Array(Vec<i32>),
    Buffer(Vec<Vec<i32>>),
    State(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub name: String,
    pub value: Value,
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list =
            |values: &[i32]| values.iter().map(i32::to_string).collect::<Vec<_>>().join(", ");
        match self {
            Value::Number(value) => write!(f, "{value}"),
            Value::Array(cells) => write!(f, "[{}]", list(cells)),
            Value::Buffer(messages) => {
                let messages = messages.iter().map(|message| match message.as_slice() {
                    [value] => value.to_string(),
                    values => format!("{{{}}}", list(values)),
                });
                write!(f, "[{}]", messages.collect::<Vec<_>>().join(", "))
            }
            Value::State(name) => f.write_str(name),
        }
    }
}

impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.name, self.value)
    }
}

impl Interpreter<'_> {
    pub fn value(&self, state: &[i32], id: VariableId) -> Binding {
        let (variable, cells) = (&self.model()[id], &state[self.layout().variable(id)]);
        let value = match variable.length {
            Some(_) => Value::Array(cells.to_vec()),
            None => Value::Number(cells[0]),
        };
        Binding { name: variable.name.clone(), value }
    }

    /// The contents of each buffered channel.
    pub fn buffers(&self, state: &[i32]) -> impl Iterator<Item = Binding> {
        let buffered = self.model().channels.iter().enumerate().filter(|(_, it)| it.capacity > 0);
        buffered.map(move |(id, channel)| {
            let (id, width) = (ChannelId(id), channel.fields.len());
            let cells = &state[self.layout().buffer(id)];
            let messages = (0..state[self.layout().buffer_length(id)] as usize)
                .map(|at| cells[at * width..][..width].to_vec());
            Binding { name: channel.name.clone(), value: Value::Buffer(messages.collect()) }
        })
    }

    /// Every variable, buffer and process of `state`.
    pub fn bindings(&self, state: &[i32]) -> Vec<Binding> {
        let model = self.model();
        let processes = model.process_ids().map(|id| Binding {
            name: model[id].name.clone(),
            value: Value::State(model[id].states[self.layout().state_of(state, id).0].clone()),
        });
        let variables = model.variable_ids().map(|id| self.value(state, id));
        variables.chain(self.buffers(state)).chain(processes).collect()
    }

    /// The cells and buffers that differ between two states, with their new values.
    pub fn changes(&self, before: &[i32], after: &[i32]) -> Vec<Binding> {
        let mut changes = Vec::new();
        for id in self.model().variable_ids() {
            for (cell, slot) in self.layout().variable(id).enumerate() {
                if before[slot] != after[slot] {
                    let name = self.model().cell_name(id, cell);
                    changes.push(Binding { name, value: Value::Number(after[slot]) });
                }
            }
        }
        let buffers = self.buffers(before).zip(self.buffers(after));
        changes.extend(buffers.filter(|(old, new)| old != new).map(|(_, new)| new));
        changes
    }

    /// The values that the ranged inputs have at the start of `trace`.
    pub fn initial_inputs(&self, trace: &Trace) -> Vec<Binding> {
        let model = self.model();
        let inputs =
            model.variable_ids().filter(|&id| matches!(model[id].initial, Initial::Input(_)));
        inputs.map(|id| self.value(&trace.states[0], id)).collect()
    }

    /// The values that the mid-run inputs of `step` get.
    pub fn chosen_inputs(&self, step: &Step) -> Vec<Binding> {
        let model = self.model();
        let effects = step.transitions.iter().flat_map(|&id| &model[id].effects);
        let inputs = effects.filter(|effect| matches!(effect.source, Source::Input(_)));
        (inputs.zip(&step.choices))
            .map(|(effect, &value)| Binding {
                name: model.show_place(&effect.target),
                value: Value::Number(value),
            })
            .collect()
    }
}

const UNARY_LEVEL: u8 = 11;

impl BinaryOp {
    /// The operator's spelling, and its precedence from 0 for the loosest.
    fn notation(self) -> (&'static str, u8) {
        use BinaryOp::*;
        match self {
            Imply => ("imply", 0),
            Or => ("||", 1),
            And => ("&&", 2),
            BitOr => ("|", 3),
            BitXor => ("^", 4),
            BitAnd => ("&", 5),
            Equal => ("==", 6),
            NotEqual => ("!=", 6),
            Less => ("<", 7),
            LessEqual => ("<=", 7),
            Greater => (">", 7),
            GreaterEqual => (">=", 7),
            ShiftLeft => ("<<", 8),
            ShiftRight => (">>", 8),
            Add => ("+", 9),
            Subtract => ("-", 9),
            Multiply => ("*", 10),
            Divide => ("/", 10),
            Remainder => ("%", 10),
        }
    }
}

impl Model {
    /// `x` or `v[2]`.
    pub fn cell_name(&self, id: VariableId, cell: usize) -> String {
        match self[id].length {
            Some(_) => format!("{}[{cell}]", self[id].name),
            None => self[id].name.clone(),
        }
    }

    /// `P: idle -> wait`.
    pub fn show_transition(&self, id: TransitionId) -> String {
        let (process, transition) = (&self[id.process], &self[id]);
        let (from, to) = (&process.states[transition.from.0], &process.states[transition.to.0]);
        format!("{}: {from} -> {to}", process.name)
    }

    pub fn show(&self, expr: &Expr) -> String {
        self.show_at(expr, 0)
    }

    fn show_place(&self, place: &Place) -> String {
        match &place.index {
            Some(index) => format!("{}[{}]", self[place.variable].name, self.show(index)),
            None => self[place.variable].name.clone(),
        }
    }

    /// Shows `expr`, in parentheses if it binds more loosely than `context`.
    fn show_at(&self, expr: &Expr, context: u8) -> String {
        match expr {
            Expr::Constant(value) => value.to_string(),
            Expr::Read(place) => self.show_place(place),
            Expr::Lookup(table, index) => format!("{}[{}]", self[*table].name, self.show(index)),
            Expr::InState(process, state) => {
                format!("{}.{}", self[*process].name, self[*process].states[state.0])
            }
            Expr::Unary(op, operand) => {
                let symbol = match op {
                    UnaryOp::Negate => '-',
                    UnaryOp::Complement => '~',
                    UnaryOp::Not => '!',
                };
                format!("{symbol}{}", self.show_at(operand, UNARY_LEVEL))
            }
            Expr::Chain(first, rest) => {
                let mut level = rest.first().map_or(context, |(op, _)| op.notation().1);
                let mut text = self.show_at(first, level);
                let mut opened = 0;
                for (op, operand) in rest {
                    let (symbol, own) = op.notation();
                    if own > level {
                        opened += 1;
                        text.push(')');
                    }
                    text += &format!(" {symbol} {}", self.show_at(operand, own + 1));
                    level = own;
                }
                if level < context {
                    opened += 1;
                    text.push(')');
                }
                "(".repeat(opened) + &text
            }
        }
    }
}
