//! Constants, which are evaluated on demand, since items come in any order.

use dve_model::{Table, TableId};
use rustc_hash::FxHashSet;

use super::Elaborator;
use super::storage::{array_length, kept_values};
use crate::Code;
use crate::hir::{Declaration, Initialiser};
use crate::layout::{Binding, Key};
use crate::lower::{Lowerer, all};

impl Elaborator<'_> {
    /// Evaluates constants and all that they need. Its own stack lets chains be of any length.
    pub(super) fn force(&mut self, mut stack: Vec<Key>) {
        let mut waiting = FxHashSet::default();
        while let Some(&key) = stack.last() {
            if self.layout.bindings[&key] != Binding::Pending {
                stack.pop();
                continue;
            }
            let declaration = self.constants[&key];
            let binding = match self.try_constant(key, declaration) {
                Ok(binding) => binding.unwrap_or(Binding::Broken),
                Err(needed) => {
                    waiting.insert(key);
                    if !needed.iter().any(|it| waiting.contains(it)) {
                        stack.extend(needed);
                        continue;
                    }
                    let message = format!("the value of `{}` depends on itself", declaration.name);
                    self.report(
                        key.def.item,
                        Code::RecursiveDefinition,
                        declaration.range,
                        message,
                    );
                    Binding::Broken
                }
            };
            self.layout.bindings.insert(key, binding);
        }
    }

    fn try_constant(
        &mut self,
        key: Key,
        declaration: &Declaration,
    ) -> Result<Option<Binding>, Vec<Key>> {
        if let Some(replaced) = self.overrides.get(&key.def) {
            return Ok(Some(
                replaced.map_or(Binding::Broken, |range| Binding::Constant(range.low)),
            ));
        }
        let work = |lowerer: &mut Lowerer<'_>| cells(lowerer, declaration);
        let Some((length, mut values)) = self.attempt(key.def.item, key.instance, &work)? else {
            return Ok(None);
        };
        values.resize(length.unwrap_or(1), 0);
        self.count_cells(declaration, values.len() - 1);
        if length.is_none() {
            return Ok(Some(Binding::Constant(values[0])));
        }
        let name = self.qualified(key.instance, &declaration.name);
        let tables = &mut self.layout.model.tables;
        tables.push(Table { name, values });
        Ok(Some(Binding::Table(TableId(tables.len() - 1))))
    }
}

/// The length of a constant, if it is an array, and its first values.
fn cells(
    lowerer: &mut Lowerer<'_>,
    declaration: &Declaration,
) -> Option<(Option<usize>, Vec<i32>)> {
    let length = array_length(lowerer, declaration)?;
    let Initialiser::Values(written) = &declaration.initialiser else { return None };
    let (name, ty) = (&declaration.name, declaration.types[0]);
    let values = all(kept_values(lowerer, declaration, written, length).iter().map(|expr| {
        let value = lowerer.constant(expr)?;
        if !ty.range().contains(value) {
            lowerer.report(Code::InitialiserFault, expr.range, ty.misfit(value, name));
            return None;
        }
        Some(value)
    }));
    Some((length, values?))
}
