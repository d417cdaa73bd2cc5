//! Warnings about text that is valid, but probably not meant. Each lint is a function in a file of its own.

mod constant_guard;
mod crowd;
mod guards;
mod impossible_guard;
mod removal;
mod unmatched_sync;
mod unreachable_state;
mod unused;

use dve_model::Model;
use dve_syntax::{Fix, SyntaxNode};
use rustc_hash::FxHashMap;

use crate::allow::allowances;
use crate::damage::Damage;
use crate::db::{Db, Project};
use crate::files::{refusal, trees};
use crate::index::index;
use crate::job::lowered;
use crate::report::{diagnostics, hides_the_rest};
use crate::{Code, DefId, Diagnostic, Index, Location, Reference, Source, SourceMap};

const LINTS: [fn(&Context) -> Vec<Diagnostic>; 5] = [
    unused::check,
    unreachable_state::check,
    unmatched_sync::check,
    constant_guard::check,
    impossible_guard::check,
];

/// What a lint may look at.
struct Context<'db> {
    db: &'db Db,
    project: Project,
    index: &'db Index,
    uses: FxHashMap<DefId, Vec<&'db Reference>>,
    /// Present unless there is an error.
    lowered: Option<(&'db Model, &'db SourceMap)>,
    model_tree: SyntaxNode,
    ltl_tree: SyntaxNode,
}

impl Context<'_> {
    fn uses(&self, def: DefId) -> &[&Reference] {
        self.uses.get(&def).map_or(&[], Vec::as_slice)
    }

    fn text(&self, source: Source) -> &str {
        self.project.text(self.db, source)
    }

    /// The nodes around a place in a file, from the inside out.
    fn around(&self, at: Location) -> impl Iterator<Item = SyntaxNode> + use<> {
        let tree = if at.source == Source::Ltl { &self.ltl_tree } else { &self.model_tree };
        tree.covering_element(at.range).ancestors()
    }
}

fn warning(code: Code, location: Location, message: String, fix: Option<Fix>) -> Diagnostic {
    Diagnostic { code, message, location, fixes: Vec::from_iter(fix), is_surplus: false }
}

/// The diagnostics and the lints together, in order.
#[salsa::tracked(no_eq)]
pub(crate) fn with_lints(db: &dyn salsa::Database, project: Project) -> Vec<Diagnostic> {
    let mut all = diagnostics(db, project).clone();
    if all.iter().any(hides_the_rest) || refusal(db, project).is_some() {
        return all;
    }
    let trees = trees(db, project);
    let mut context = Context {
        db,
        project,
        index: index(db, project),
        uses: FxHashMap::default(),
        lowered: lowered(db, project).as_ref().map(|it| (&it.job.model, &it.source_map)),
        model_tree: trees[0].1.syntax(),
        ltl_tree: trees[1].1.syntax(),
    };
    for reference in context.index.references() {
        context.uses.entry(reference.target).or_default().push(reference);
    }

    // A name that is misspelt, or lost in a syntax error, looks unused without being so.
    let mut damage = Damage::of(trees);
    all.iter()
        .filter(|it| it.is_error())
        .for_each(|it| damage.suspect(it, unreliable_text(&context, it)));
    let allowances = allowances(db, project);
    let found = LINTS.iter().flat_map(|lint| lint(&context));
    all.extend(found.filter(|it| {
        !damage.explains(it.location, context.text(it.location.source)) && !allowances.cover(it)
    }));
    all.sort_by_key(Diagnostic::order);
    crowd::thin_out(&mut all);
    all
}

/// The text that an error makes unreliable: all of the formula that it is in, or its own.
fn unreliable_text<'a>(context: &'a Context, error: &Diagnostic) -> &'a str {
    let Location { source, range } = error.location;
    let formula = context.index.formula_at(source, range.start());
    &context.text(source)[formula.map_or(range, |it| it.location.range)]
}
