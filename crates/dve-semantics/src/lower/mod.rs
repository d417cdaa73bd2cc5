//! Lowers one item to its parts of the flat model: a process for each instance, or a goal.

mod expressions;
mod places;
mod processes;
mod properties;

use dve_model::{Goal, Process, Temporal};

pub(crate) use expressions::{Lowerer, Phase, expansion_too_large, input_range};

use crate::db::Project;
use crate::diagnostic::{Problem, Problems};
use crate::elaborate::{elaborate, layout};
use crate::hir::{Body, Header};
use crate::items::{Item, items};
use crate::limits::MAX_EXPANSION;
use crate::resolve::resolve;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Process(Process),
    /// A property process. Its atoms have no text yet, since that needs the whole model.
    Claim(Temporal),
    Goal(Goal),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct LoweredItem {
    /// For a process, one for each of its instances, in their order.
    pub(crate) parts: Vec<Option<Part>>,
    problems: Vec<Problem>,
    terms: usize,
}

#[salsa::tracked]
pub(crate) fn lower<'db>(db: &'db dyn salsa::Database, item: Item<'db>) -> LoweredItem {
    let project = item.project(db);
    let layout = layout(db, project);
    let mut lowerer = Lowerer::new(db, items(db, project), layout);
    let resolved = resolve(db, item);
    let parts = match (&resolved.header, &resolved.body) {
        (Header::Process(header), Body::Process(body)) => {
            let instances = layout.instances_of(item.number(db)).iter();
            instances.map(|&instance| lowerer.instance(instance, header, body)).collect()
        }
        (_, Body::Formula(property)) => {
            vec![lowerer.formula(property).map(Goal::Temporal).map(Part::Goal)]
        }
        (_, Body::Invariant(condition)) => {
            vec![lowerer.expr(condition).map(Goal::Invariant).map(Part::Goal)]
        }
        _ => Vec::new(),
    };
    LoweredItem { parts, problems: lowerer.problems, terms: lowerer.terms }
}

/// Lowers every item, as far as the limit on expansion allows.
pub(crate) fn problems(db: &dyn salsa::Database, project: Project) -> Problems {
    let mut problems = Problems::new();
    if elaborate(db, project).is_cut_short {
        return problems;
    }
    let mut terms = 0;
    for (number, &item) in items(db, project).iter().enumerate() {
        let lowered = lower(db, item);
        problems.extend(lowered.problems.iter().map(|problem| (number, problem.clone())));
        terms += lowered.terms;
        if terms > MAX_EXPANSION {
            if lowered.terms <= MAX_EXPANSION {
                problems.push((number, expansion_too_large(Default::default())));
            }
            break;
        }
    }
    problems
}

/// Like `collect`, but goes on after a `None`, so that every element reports its problems.
pub(crate) fn all<T>(results: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    results.collect::<Vec<_>>().into_iter().collect()
}
