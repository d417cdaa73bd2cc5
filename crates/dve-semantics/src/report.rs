//! Gathers the problems of every stage into diagnostics, without repeats and without cascades.

use dve_syntax::TextSize;
use rustc_hash::FxHashSet;

use crate::allow::allowances;
use crate::damage::Damage;
use crate::db::{Db, Project};
use crate::diagnostic::Problem;
use crate::elaborate::elaborate;
use crate::files::{refusal, trees};
use crate::items::items;
use crate::limits::MAX_ERRORS;
use crate::options::options;
use crate::resolve::resolve;
use crate::{Code, Diagnostic, Location, Source, consistency, directives, lower};

#[salsa::tracked]
pub(crate) fn diagnostics(db: &dyn salsa::Database, project: Project) -> Vec<Diagnostic> {
    if let Some(refusal) = refusal(db, project) {
        return vec![refusal];
    }
    let mut report = Report::default();
    for (source, tree) in trees(db, project) {
        report.add_in_file(source, tree.errors.iter().map(Problem::from));
    }
    let allowances = allowances(db, project);
    if !report.found.iter().any(hides_the_rest) {
        report.add_items(db, project);
        let comments = options(db, project).problems.iter().chain(&allowances.problems);
        report.add_in_file(Source::Model, comments.cloned());
        if !report.is_full() {
            report.add_in_file(Source::Ltl, directives::problems(db, project));
        }
    }
    report.found.retain(|it| !allowances.cover(it));
    report.finish()
}

/// Whether, after this error, lints and the like would only be noise.
pub(crate) fn hides_the_rest(error: &Diagnostic) -> bool {
    let is_no_dve = matches!(error.code, Code::UnclosedComment | Code::OtherLanguage);
    is_no_dve && error.location.source == Source::Model || error.code == Code::TooManyErrors
}

#[derive(Default)]
struct Report {
    found: Vec<Diagnostic>,
    seen: FxHashSet<(Location, Code)>,
    errors: usize,
}

impl Report {
    fn is_full(&self) -> bool {
        self.errors > MAX_ERRORS
    }

    /// Takes no more from `diagnostics` than it needs, so that hopeless text is refused quickly.
    fn add(&mut self, mut diagnostics: impl Iterator<Item = Diagnostic>) {
        while !self.is_full()
            && let Some(diagnostic) = diagnostics.next()
        {
            if self.seen.insert((diagnostic.location, diagnostic.code)) {
                self.errors += usize::from(diagnostic.is_error());
                self.found.push(diagnostic);
            }
        }
    }

    fn add_in_file(&mut self, source: Source, problems: impl IntoIterator<Item = Problem>) {
        self.add(problems.into_iter().map(|it| it.placed(source, TextSize::new(0))));
    }

    fn add_items(&mut self, db: &Db, project: Project) {
        if self.is_full() {
            return;
        }
        let (items, trees) = (items(db, project), trees(db, project));
        let names = items.iter().enumerate().flat_map(|(number, &item)| {
            resolve(db, item).problems.iter().map(move |problem| (number, problem.clone()))
        });
        // Values mean little while the model's syntax is broken, so then only names are checked.
        let values = trees[0].1.errors.is_empty().then_some(()).into_iter().flat_map(|()| {
            let declarations = elaborate(db, project).problems.iter().cloned();
            declarations
                .chain(lower::problems(db, project))
                .chain(consistency::problems(db, project))
        });
        let placed = names.chain(values).map(|(item, problem)| {
            let Location { source, range } = items[item].location(db);
            problem.placed(source, range.start())
        });
        let damage = Damage::of(trees);
        self.add(
            placed.filter(|it| !damage.explains(it.location, project.text(db, it.location.source))),
        );
    }

    fn finish(self) -> Vec<Diagnostic> {
        let (is_full, mut found) = (self.is_full(), self.found);
        found.sort_by_key(Diagnostic::order);
        if is_full {
            found.retain(Diagnostic::is_error);
            let last = &mut found[MAX_ERRORS];
            (last.code, last.fixes) = (Code::TooManyErrors, Vec::new());
            last.message = format!("there are more errors; the limit is {MAX_ERRORS} at a time");
        }
        found
    }
}
