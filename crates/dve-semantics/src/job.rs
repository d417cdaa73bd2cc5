//! Puts the lowered items together into a job and its source map.

use std::sync::Arc;

use dve_model::{Check, Goal, Job, Model, Type};
use dve_syntax::TextRange;

use crate::consistency::messages;
use crate::db::{Db, Project};
use crate::elaborate::elaborate;
use crate::hir::{Body, Header};
use crate::items::items;
use crate::lower::{Part, lower};
use crate::options::{STANDARD_GOALS, options};
use crate::outline::outline;
use crate::report::diagnostics;
use crate::resolve::resolve;
use crate::{DefId, Diagnostic, Location, ProcessMap, Source, SourceMap};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lowered {
    pub job: Job,
    pub source_map: SourceMap,
}

/// A check that the user asks for.
pub(crate) struct Question {
    pub(crate) name: String,
    pub(crate) item: usize,
    pub(crate) name_range: TextRange,
    /// Its position among the lowered parts of its item.
    part: usize,
    location: Location,
}

/// Invariants, then formulas, then property processes.
pub(crate) fn questions(db: &Db, project: Project) -> Vec<Question> {
    let layout = &elaborate(db, project).layout;
    let (mut invariants, mut formulas, mut claims) = (Vec::new(), Vec::new(), Vec::new());
    let mut ltl_lines = 0;
    for (number, &item) in items(db, project).iter().enumerate() {
        let (resolved, location) = (resolve(db, item), item.location(db));
        let whole = TextRange::up_to(location.range.len());
        let question =
            |name, name_range| Question { name, item: number, name_range, part: 0, location };
        match (&resolved.header, &resolved.body, location.source) {
            (_, _, Source::Invariant(at)) => {
                invariants.push(question(format!("invariant-{}", at + 1), whole))
            }
            (_, _, Source::Formula(at)) => {
                formulas.push(question(format!("formula-{}", at + 1), whole))
            }
            (_, Body::Formula(_), Source::Ltl) => {
                ltl_lines += 1;
                formulas.push(question(format!("property-{ltl_lines}"), whole));
            }
            (_, Body::Formula(_), _) => {
                let declared = outline(db, item).definitions.first();
                formulas.extend(declared.map(|it| question(it.name.clone(), it.range)));
            }
            (Header::Process(header), ..) => {
                let instances = layout.instances_of(number).iter().map(|&at| &layout.instances[at]);
                for (part, claim) in instances.enumerate().filter(|(_, it)| it.id.is_none()) {
                    let location = item.locate(db, header.range);
                    claims.push(Question {
                        part,
                        location,
                        ..question(claim.name.clone(), header.range)
                    });
                }
            }
            _ => {}
        }
    }
    invariants.into_iter().chain(formulas).chain(claims).collect()
}

#[salsa::tracked(no_eq)]
pub(crate) fn lowered(db: &dyn salsa::Database, project: Project) -> Option<Arc<Lowered>> {
    if diagnostics(db, project).iter().any(Diagnostic::is_error) {
        return None;
    }
    let (items, elaboration, options) =
        (items(db, project), elaborate(db, project), options(db, project));
    let (model, processes) = model(db, project)?;
    let is_system = |item: &&_| matches!(resolve(db, **item).header, Header::System { .. });
    let system = items.iter().find(is_system)?.location(db);

    let standard = STANDARD_GOALS.into_iter().zip(options.is_off).filter(|&(_, is_off)| !is_off);
    let (mut checks, mut check_locations): (Vec<_>, Vec<_>) = standard
        .map(|(goal, _)| (Check { name: goal.kind().as_str().to_owned(), goal }, system))
        .unzip();
    for Question { name, item, part, location, .. } in questions(db, project) {
        let goal = match lower(db, items[item]).parts[part].as_ref()? {
            Part::Goal(goal) => goal.clone(),
            Part::Claim(claim) => {
                let mut claim = claim.clone();
                claim
                    .atoms
                    .iter_mut()
                    .for_each(|it| it.text = format!("{{{}}}", model.show(&it.condition)));
                Goal::Temporal(claim)
            }
            Part::Process(_) => return None,
        };
        checks.push(Check { name, goal });
        check_locations.push(location);
    }

    let name_of = |def: DefId| {
        let item = items[def.item];
        item.locate(db, outline(db, item).definitions[def.index].range)
    };
    let source_map = SourceMap {
        variables: elaboration.variables.iter().map(|&(def, _)| name_of(def)).collect(),
        channels: elaboration.channels.iter().copied().map(name_of).collect(),
        processes,
        checks: check_locations,
        system,
    };
    Some(Arc::new(Lowered { job: Job { model, checks, fair: options.fair }, source_map }))
}

fn model(db: &Db, project: Project) -> Option<(Model, Vec<ProcessMap>)> {
    let (items, elaboration) = (items(db, project), elaborate(db, project));
    let layout = &elaboration.layout;
    let mut model = layout.model.clone();
    for (variable, (_, initial)) in model.variables.iter_mut().zip(&elaboration.variables) {
        variable.initial = initial.clone();
    }
    let arities = &messages(db, project).arities;
    for (channel, def) in model.channels.iter_mut().zip(&elaboration.channels) {
        if let Some(&arity) = arities.get(def) {
            channel.fields.resize(arity, Type::Word);
        }
    }

    let mut maps = Vec::new();
    for (at, instance) in layout.instances.iter().enumerate().filter(|(_, it)| it.id.is_some()) {
        let item = items[instance.process.item];
        let part = layout.instances_of(instance.process.item).binary_search(&at).ok()?;
        let resolved = resolve(db, item);
        let (Some(Part::Process(process)), Header::Process(header), Body::Process(body)) =
            (&lower(db, item).parts[part], &resolved.header, &resolved.body)
        else {
            return None;
        };
        model.processes.push(process.clone());
        maps.push(ProcessMap {
            name: item.locate(db, header.range),
            states: body.states.iter().map(|&(_, range)| item.locate(db, range)).collect(),
            transitions: body.transitions.iter().map(|it| item.locate(db, it.range)).collect(),
            assertions: body.assertions.iter().map(|it| item.locate(db, it.range)).collect(),
        });
    }
    Some((model, maps))
}
