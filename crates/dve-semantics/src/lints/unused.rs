//! `unused-variable`, `unused-channel` and `unused-definition`: names that nothing mentions.
//!
//! A variable that is only written is not among them, since a property on the command line may read it.

use super::{Context, removal, warning};
use crate::{Code, DefKind, Definition, Diagnostic};

pub(super) fn check(context: &Context) -> Vec<Diagnostic> {
    let unused = context.index.definitions().iter().filter(|it| context.uses(it.id).is_empty());
    unused.filter_map(|definition| report(context, definition)).collect()
}

fn report(context: &Context, definition: &Definition) -> Option<Diagnostic> {
    let code = match definition.kind {
        DefKind::Variable { .. } | DefKind::Input { .. } => Code::UnusedVariable,
        DefKind::Channel { .. } => Code::UnusedChannel,
        DefKind::Constant { .. }
        | DefKind::Expression { .. }
        | DefKind::Template { .. }
        | DefKind::Define => Code::UnusedDefinition,
        _ => return None,
    };
    let message =
        format!("`{}` is {} that is never used", definition.name, definition.kind.describe());
    Some(warning(code, definition.location, message, removal::of_definition(context, definition)))
}
