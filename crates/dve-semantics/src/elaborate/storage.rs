//! Variables and channels: their numbers, sizes and initial values.

use dve_model::{Channel, ChannelId, Initial, Variable, VariableId, faulty_initialisers};

use super::Elaborator;
use crate::diagnostic::count;
use crate::hir::{Declaration, Expr, Initialiser};
use crate::layout::{Binding, Key};
use crate::limits::{MAX_ARRAY_SIZE, MAX_BUFFER_SIZE, MAX_STATE_SIZE};
use crate::lower::{Lowerer, Phase, all};
use crate::{Code, DefKind};

const ZEROES: Initial = Initial::Values(Vec::new());

impl<'db> Elaborator<'db> {
    /// Gives a declaration its place in the model. Nothing is evaluated yet.
    pub(super) fn declare(&mut self, instance: Option<usize>, declaration: &'db Declaration) {
        let key = Key { instance, def: declaration.def };
        let name = self.qualified(instance, &declaration.name);
        let owner = instance.and_then(|at| self.layout.instances[at].id);
        let model = &mut self.layout.model;
        let binding = if declaration.kind.is_channel() {
            model.channels.push(Channel { name, fields: declaration.types.clone(), capacity: 0 });
            self.channels.push(key.def);
            Binding::Channel(ChannelId(model.channels.len() - 1))
        } else if declaration.kind.is_variable() {
            let (ty, length) = (declaration.types[0], declaration.size.as_ref().map(|_| 1));
            model.variables.push(Variable { name, owner, ty, length, initial: ZEROES });
            self.variables.push((key.def, ZEROES));
            Binding::Variable(VariableId(model.variables.len() - 1))
        } else {
            self.constants.insert(key, declaration);
            Binding::Pending
        };
        self.layout.bindings.insert(key, binding);
        self.declared.push((key, declaration));
        // The first cell counts at once, so that a template's instances stop at the limit.
        self.count_cells(declaration, usize::from(!declaration.kind.is_channel()));
    }

    pub(super) fn evaluate_declarations(&mut self) {
        if self.is_cut_short {
            let bindings = self.layout.bindings.values_mut();
            let unfinished =
                bindings.filter(|it| matches!(it, Binding::Pending | Binding::Variable(_)));
            return unfinished.for_each(|binding| *binding = Binding::Broken);
        }
        let declared = std::mem::take(&mut self.declared);
        let mut variables = Vec::new();
        for &(key, declaration) in &declared {
            let succeeded = match self.layout.bindings[&key] {
                Binding::Variable(id) => {
                    variables.push(declaration);
                    self.variable(key, declaration, id)
                }
                Binding::Channel(id) => self.channel(key, declaration, id),
                _ => {
                    self.force(vec![key]);
                    continue;
                }
            };
            if succeeded.is_none() {
                self.layout.bindings.insert(key, Binding::Broken);
            }
        }
        if !self.is_cut_short {
            self.check_initialisers(&variables);
        }
    }

    fn variable(&mut self, key: Key, declaration: &Declaration, id: VariableId) -> Option<()> {
        let length =
            self.evaluate(key.def.item, key.instance, |it| array_length(it, declaration))?;
        self.layout.model.variables[id.0].length = length;
        self.count_cells(declaration, length.unwrap_or(1) - 1);
        let ty = declaration.types[0];
        self.variables[id.0].1 = match self.overrides.get(&key.def) {
            Some(&range) => Initial::Input(range?),
            None => self.evaluate(key.def.item, key.instance, |lowerer| {
                match &declaration.initialiser {
                    Initialiser::Range(range) => {
                        lowerer.input_range(range, &declaration.name, ty).map(Initial::Input)
                    }
                    Initialiser::Values(_) if matches!(declaration.kind, DefKind::Input { .. }) => {
                        Some(Initial::Input(ty.range()))
                    }
                    Initialiser::Values(values) => {
                        lowerer.phase = Phase::Initialiser(id);
                        let kept = kept_values(lowerer, declaration, values, length);
                        all(kept.iter().map(|value| lowerer.expr(value))).map(Initial::Values)
                    }
                    Initialiser::Broken => None,
                }
            })?,
        };
        Some(())
    }

    fn channel(&mut self, key: Key, declaration: &Declaration, id: ChannelId) -> Option<()> {
        let Some(size) = &declaration.size else { return Some(()) };
        let written =
            self.evaluate(key.def.item, key.instance, |lowerer| lowerer.constant(size))?;
        let (code, message) = match usize::try_from(written) {
            Ok(capacity @ ..=MAX_BUFFER_SIZE) => {
                self.layout.model.channels[id.0].capacity = capacity;
                self.count_cells(declaration, capacity * declaration.types.len().max(1));
                return Some(());
            }
            Ok(_) => (
                Code::BufferTooLarge,
                format!(
                    "a buffer of {written} messages is too large; the limit is {MAX_BUFFER_SIZE}"
                ),
            ),
            Err(_) => {
                (Code::BadSize, format!("a capacity cannot be negative, but this is {written}"))
            }
        };
        self.report(key.def.item, code, size.range, message);
        None
    }

    pub(super) fn count_cells(&mut self, declaration: &Declaration, cells: usize) {
        self.cells += cells;
        if self.cells > MAX_STATE_SIZE && !self.is_cut_short {
            self.is_cut_short = true;
            let message = state_too_large(&declaration.name);
            self.report(declaration.def.item, Code::StateTooLarge, declaration.range, message);
        }
    }

    /// Reports the initialisers that fail for some input.
    fn check_initialisers(&mut self, declarations: &[&Declaration]) {
        let mut model = self.layout.model.clone();
        for (variable, (_, initial)) in model.variables.iter_mut().zip(&self.variables) {
            variable.initial = initial.clone();
        }
        for faulty in faulty_initialisers(&model) {
            let declaration = declarations[faulty.variable.0];
            let Initialiser::Values(values) = &declaration.initialiser else { continue };
            let mut message = faulty.fault.describe(&model);
            let inputs: Vec<_> = faulty.inputs.iter().map(ToString::to_string).collect();
            if !inputs.is_empty() {
                message += &format!(" when {}", inputs.join(", "));
            }
            self.report(
                declaration.def.item,
                Code::InitialiserFault,
                values[faulty.cell].range,
                message,
            );
        }
    }
}

pub(crate) fn state_too_large(name: &str) -> String {
    format!("with `{name}` the model's data is too large; the limit is {MAX_STATE_SIZE} cells")
}

/// `Some(None)` for what is no array.
pub(super) fn array_length(
    lowerer: &mut Lowerer<'_>,
    declaration: &Declaration,
) -> Option<Option<usize>> {
    let Some(size) = &declaration.size else { return Some(None) };
    let written = lowerer.constant(size)?;
    let (code, message) = match usize::try_from(written) {
        Ok(length @ 1..=MAX_ARRAY_SIZE) => return Some(Some(length)),
        Ok(1..) => (
            Code::ArrayTooLarge,
            format!("an array of {written} cells is too large; the limit is {MAX_ARRAY_SIZE}"),
        ),
        _ => {
            (Code::BadSize, format!("an array needs at least one cell, but this size is {written}"))
        }
    };
    lowerer.report(code, size.range, message);
    None
}

/// The initialisers that have a cell to go into.
pub(super) fn kept_values<'v>(
    lowerer: &mut Lowerer<'_>,
    declaration: &Declaration,
    values: &'v [Expr],
    length: Option<usize>,
) -> &'v [Expr] {
    let (kept, surplus) = values.split_at(values.len().min(length.unwrap_or(1)));
    if let (Some(first), Some(last)) = (surplus.first(), surplus.last()) {
        let (name, cells) = (&declaration.name, count(kept.len(), "cell"));
        let message =
            format!("`{name}` has {cells} but {} initialisers; the rest are dropped", values.len());
        lowerer.report(Code::SurplusInitialisers, first.range.cover(last.range), message);
    }
    kept
}
