//! The order in which variables are initialised.

use dve_model::VariableId;

use super::Elaborator;
use crate::hir::{Declaration, Expr, ExprKind, Initialiser};
use crate::layout::Binding;

impl Elaborator<'_> {
    /// Globals come first, so that any local can read them. But from the first global that reads a
    /// local on, the order is that of the text.
    pub(super) fn order_variables(&mut self) {
        let mut globals = self.declared.iter().filter(|(key, _)| key.instance.is_none());
        let Some(first) =
            globals.find(|(_, it)| initialiser_reads_local(it)).map(|it| it.0.def.item)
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
}

fn initialiser_reads_local(declaration: &Declaration) -> bool {
    matches!(&declaration.initialiser, Initialiser::Values(values) if values.iter().any(reads_local))
}

fn reads_local(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Place(named, index) => {
            named.owner.is_some() || index.as_deref().is_some_and(reads_local)
        }
        ExprKind::Call(_, arguments) => arguments.iter().any(reads_local),
        ExprKind::Unary(_, operand) => reads_local(operand),
        ExprKind::Chain(first, rest) => {
            reads_local(first) || rest.iter().any(|(_, it)| reads_local(it))
        }
        ExprKind::Broken | ExprKind::Number(_) | ExprKind::Argument(..) | ExprKind::InState(..) => {
            false
        }
    }
}
