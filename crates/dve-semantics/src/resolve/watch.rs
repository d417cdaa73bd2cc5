//! An expression that is no part of the sources, such as a debugger's watch.

use dve_model::{Expr, ProcessId};

use super::{Context, Resolver, resolve};
use crate::Severity;
use crate::db::{Db, Project};
use crate::diagnostic::Problem;
use crate::elaborate::layout;
use crate::hir::{Body, Header};
use crate::items::items;
use crate::lower::Lowerer;

/// Lowers `text` as if it stood in `process`, or else as if it stood in a `#define`.
pub(crate) fn watch(
    db: &Db,
    project: Project,
    text: &str,
    process: Option<ProcessId>,
) -> Result<Expr, String> {
    let (items, layout) = (items(db, project), layout(db, project));
    let instance = layout.instances.iter().position(|it| it.id.is_some() && it.id == process);
    let is_system = |&item: &_| matches!(resolve(db, item).header, Header::System { .. });
    let item = match instance {
        Some(at) => layout.instances[at].process.item,
        None => items.iter().position(is_system).ok_or("the model has no `system` line")?,
    };
    let lower_in = |context| {
        let mut resolver = Resolver { context, ..Resolver::new(db, items[item]) };
        resolver.invariant(text);
        first_error(&resolver.out.problems)?;
        let mut lowerer = Lowerer::new(db, items, layout);
        lowerer.instance = instance;
        let expr = match &resolver.out.body {
            Body::Invariant(expr) => lowerer.expr(expr),
            _ => None,
        };
        first_error(&lowerer.problems)?;
        expr.ok_or_else(|| format!("`{text}` has no value"))
    };
    lower_in(Context::Model).or_else(|error| lower_in(Context::Define).map_err(|_| error))
}

fn first_error(problems: &[Problem]) -> Result<(), String> {
    match problems.iter().find(|it| it.code.severity() == Severity::Error) {
        Some(error) => Err(error.message.clone()),
        None => Ok(()),
    }
}
