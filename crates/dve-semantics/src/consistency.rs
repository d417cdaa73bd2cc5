//! Rules that span items: no recursion, one shape for each channel, one name for each result.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::db::{Db, Project};
use crate::diagnostic::{Problem, Problems, count};
use crate::elaborate::{elaborate, state_too_large};
use crate::hir::Body;
use crate::items::items;
use crate::job::questions;
use crate::limits::MAX_STATE_SIZE;
use crate::options::STANDARD_GOALS;
use crate::outline::{globals, outline};
use crate::resolve::{Use, resolve};
use crate::{Code, DefId, DefKind};

pub(crate) fn problems(db: &Db, project: Project) -> Problems {
    let mut problems = recursion(db, project).clone();
    problems.extend(messages(db, project).problems.iter().cloned());
    problems.extend(duplicate_results(db, project));
    problems.extend(untyped_buffers(db, project));
    problems
}

fn is_expanded(kind: DefKind) -> bool {
    matches!(kind, DefKind::Expression { .. } | DefKind::Define)
}

/// One use in each cycle of named expressions.
#[salsa::tracked]
fn recursion(db: &dyn salsa::Database, project: Project) -> Problems {
    let (items, globals) = (items(db, project), globals(db, project));
    let calls =
        |item: usize| resolve(db, items[item]).uses.iter().filter(|it| is_expanded(it.symbol.kind));
    let symbols = globals.model.values().chain(globals.defines.values());
    let mut roots: Vec<_> =
        symbols.filter(|it| is_expanded(it.kind)).map(|it| it.def.item).collect();
    roots.sort_unstable();

    let mut problems = Problems::new();
    let mut is_open = FxHashMap::default();
    for root in roots {
        if is_open.contains_key(&root) {
            continue;
        }
        is_open.insert(root, true);
        let mut path = vec![(root, calls(root))];
        while let Some((caller, rest)) = path.last_mut() {
            let Some(&Use { symbol, range, .. }) = rest.next() else {
                is_open.insert(*caller, false);
                path.pop();
                continue;
            };
            let callee = symbol.def.item;
            match is_open.get(&callee) {
                None => {
                    is_open.insert(callee, true);
                    path.push((callee, calls(callee)));
                }
                Some(true) => {
                    let name = &outline(db, items[callee]).definitions[symbol.def.index].name;
                    let message = format!(
                        "`{name}` is defined in terms of itself; named expressions may not recurse"
                    );
                    problems
                        .push((*caller, Problem::new(Code::RecursiveDefinition, range, message)));
                }
                Some(false) => {}
            }
        }
    }
    problems
}

/// Items of named expressions that must not be written out. Every cycle has one.
#[salsa::tracked]
pub(crate) fn recursive(db: &dyn salsa::Database, project: Project) -> FxHashSet<usize> {
    recursion(db, project).iter().map(|&(item, _)| item).collect()
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Messages {
    /// How many values go over each channel that is used.
    pub(crate) arities: FxHashMap<DefId, usize>,
    problems: Problems,
}

#[salsa::tracked]
pub(crate) fn messages(db: &dyn salsa::Database, project: Project) -> Messages {
    let items = items(db, project);
    let mut messages = Messages::default();
    for (number, &item) in items.iter().enumerate() {
        let Body::Process(process) = &resolve(db, item).body else { continue };
        for sync in process.transitions.iter().filter_map(|it| it.sync.as_ref()) {
            let Some((channel, DefKind::Channel { types })) = &sync.channel else { continue };
            let (def, given) = (channel.def, sync.values.len());
            let expected = *messages.arities.entry(def).or_insert(types.unwrap_or(given));
            if given != expected {
                let name = &outline(db, items[def.item]).definitions[def.index].name;
                let rule =
                    if types.is_some() { "is declared to carry" } else { "is first used with" };
                let message = format!(
                    "`{name}` {rule} {}, but this message has {given}",
                    count(expected, "value")
                );
                messages
                    .problems
                    .push((number, Problem::new(Code::MessageArity, sync.range, message)));
            }
        }
    }
    messages
}

/// The size of an untyped buffer is known only from its uses, after elaboration.
fn untyped_buffers(db: &Db, project: Project) -> Option<(usize, Problem)> {
    let elaboration = Some(elaborate(db, project)).filter(|it| !it.is_cut_short)?;
    let (model, arities) = (&elaboration.layout.model, &messages(db, project).arities);
    let mut cells: usize = model.variables.iter().map(|variable| variable.cells()).sum();
    let (channel, def) =
        model.channels.iter().zip(&elaboration.channels).find(|(channel, def)| {
            cells += channel.capacity * arities.get(def).unwrap_or(&channel.fields.len());
            cells > MAX_STATE_SIZE
        })?;
    let range = outline(db, items(db, project)[def.item]).definitions[def.index].range;
    Some((def.item, Problem::new(Code::StateTooLarge, range, state_too_large(&channel.name))))
}

fn duplicate_results(db: &Db, project: Project) -> Problems {
    let mut taken: FxHashSet<_> =
        STANDARD_GOALS.iter().map(|goal| goal.kind().as_str().to_owned()).collect();
    let repeated = questions(db, project).into_iter().filter(|it| !taken.insert(it.name.clone()));
    let problems = repeated.map(|question| {
        let message = format!(
            "another check is already called `{}`; give this one another name",
            question.name
        );
        (question.item, Problem::new(Code::DuplicateResult, question.name_range, message))
    });
    problems.collect()
}
