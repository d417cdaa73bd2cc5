//! The order in which variables are initialised.

use dve_model::VariableId;
use rustc_hash::FxHashSet;

use super::Elaborator;
use crate::hir::{Body, Declaration, ExprKind, Initialiser};
use crate::layout::Binding;
use crate::resolve::resolve;

impl Elaborator<'_> {
    /// Globals come first, so that any local can read them. But from the first global that reads a
    /// local on, the order is that of the text.
    pub(super) fn order_variables(&mut self) {
        let mut followed = FxHashSet::default();
        let mut globals = self.declared.iter().filter(|(key, _)| key.instance.is_none());
        let Some(first) =
            globals.find(|(_, it)| self.reads_a_local(it, &mut followed)).map(|it| it.0.def.item)
        else {
            return;
        };
        self.declared.sort_by_key(|(key, _)| match key.instance {
            Some(at) => Some(self.made_by[at]),
            None => Some(key.def.item).filter(|&item| item >= first),
        });
        let before = std::mem::take(&mut self.layout.model.variables);
        let mut number = 0;
        for (key, _) in &self.declared {
            if let Some(Binding::Variable(id)) = self.layout.bindings.get_mut(key) {
                self.layout.model.variables.push(before[id.0].clone());
                self.variables[number].0 = key.def;
                *id = VariableId(number);
                number += 1;
            }
        }
    }

    /// `followed` are the items of the named expressions that need no second look.
    fn reads_a_local(&self, declaration: &Declaration, followed: &mut FxHashSet<usize>) -> bool {
        let Initialiser::Values(values) = &declaration.initialiser else { return false };
        let mut open: Vec<_> = values.iter().collect();
        while let Some(expr) = open.pop() {
            match &expr.kind {
                ExprKind::Place(named, _) if named.owner.is_some() => return true,
                ExprKind::Call(def, _) if followed.insert(def.item) => {
                    if let Body::Expression(body) = &resolve(self.db, self.items[def.item]).body {
                        open.push(body);
                    }
                }
                _ => {}
            }
            // The keys of a state test are constants, whatever they mention.
            if !matches!(expr.kind, ExprKind::InState(..)) {
                expr.push_parts(&mut open);
            }
        }
        false
    }
}
