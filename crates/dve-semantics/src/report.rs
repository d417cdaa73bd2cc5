//! Gathers the problems of every stage into diagnostics, without repeats and without cascades.

use dve_syntax::{Parse, SyntaxElement, SyntaxKind, SyntaxNode, TextRange, TextSize};
use rustc_hash::FxHashSet;

use crate::allow::allowances;
use crate::db::{Db, Project};
use crate::diagnostic::{Problem, Problems};
use crate::elaborate::elaborate;
use crate::items::{items, ltl_tree, model_tree};
use crate::limits::MAX_FILE_SIZE;
use crate::options::options;
use crate::resolve::resolve;
use crate::suggest::closest;
use crate::{Code, Diagnostic, Location, Source, consistency, lower};

#[salsa::tracked]
pub(crate) fn diagnostics(db: &dyn salsa::Database, project: Project) -> Vec<Diagnostic> {
    let in_file = |source, problem: Problem| problem.placed(source, TextSize::new(0));
    let trees = [(Source::Model, model_tree(db, project)), (Source::Ltl, ltl_tree(db, project))];
    let mut diagnostics = Vec::new();
    for (source, tree) in trees {
        if project.text(db, source).len() > MAX_FILE_SIZE {
            let message =
                format!("this file is too large; the limit is {} MiB", MAX_FILE_SIZE >> 20);
            return vec![in_file(
                source,
                Problem::new(Code::FileTooLarge, TextRange::default(), message),
            )];
        }
        diagnostics.extend(tree.errors.iter().map(|error| in_file(source, error.into())));
    }

    let allowances = allowances(db, project);
    if !diagnostics.iter().any(hides_the_rest) {
        let mut damage = Damage::default();
        trees.iter().for_each(|&(source, tree)| damage.add(source, tree));
        let semantic = semantic(db, project, trees[0].1.errors.is_empty());
        diagnostics.extend(
            semantic
                .filter(|it| !damage.explains(it.location, project.text(db, it.location.source))),
        );
        diagnostics.extend(
            options(db, project)
                .problems
                .iter()
                .chain(&allowances.problems)
                .map(|it| in_file(Source::Model, it.clone())),
        );
        diagnostics.extend(misspelt_directives(trees[1].1).map(|it| in_file(Source::Ltl, it)));
    }
    diagnostics.sort_by_key(|it| (it.location.source, it.location.range.start(), it.severity()));
    let mut seen = FxHashSet::default();
    diagnostics.retain(|it| seen.insert((it.location, it.code)) && !allowances.cover(it));
    diagnostics
}

/// Whether the text after this error cannot be trusted to be DVE.
pub(crate) fn hides_the_rest(error: &Diagnostic) -> bool {
    error.location.source == Source::Model
        && matches!(error.code, Code::UnclosedComment | Code::OtherLanguage)
}

/// Values mean little while the model's syntax is broken, so then only names are checked.
fn semantic(db: &Db, project: Project, with_values: bool) -> impl Iterator<Item = Diagnostic> {
    let items = items(db, project);
    let mut problems = Problems::new();
    for (number, &item) in items.iter().enumerate() {
        problems.extend(resolve(db, item).problems.iter().map(|problem| (number, problem.clone())));
    }
    if with_values {
        problems.extend(elaborate(db, project).problems.iter().cloned());
        problems.extend(lower::problems(db, project));
        problems.extend(consistency::problems(db, project));
    }
    problems.into_iter().map(move |(item, problem)| {
        let Location { source, range } = items[item].location(db);
        problem.placed(source, range.start())
    })
}

/// The parts of the files that syntax errors make unreliable.
#[derive(Default)]
pub(crate) struct Damage {
    /// In order.
    items: Vec<Location>,
    /// What these items may have meant to declare.
    names: FxHashSet<String>,
}

impl Damage {
    pub(crate) fn add(&mut self, source: Source, tree: &Parse) {
        if tree.errors.is_empty() {
            return;
        }
        // A model that is still being written has no `system` line, and is none the worse for it.
        let errors = tree.errors.iter().filter(|it| Code::from(it.kind) != Code::MissingSystem);
        let mut starts = errors.map(|error| error.range.start()).peekable();
        let mut is_recovering = false;
        for node in tree.syntax().children() {
            let range = node.text_range();
            let has_error =
                std::iter::from_fn(|| starts.next_if(|&at| at < range.end())).count() > 0;
            // An error just past an item may be about what that item lacks.
            let borders_error = starts.peek().is_some_and(|&at| {
                node.next_sibling().is_none_or(|next| at <= next.text_range().start())
            });
            let is_rubble = node.kind() == SyntaxKind::Error;
            if has_error || borders_error || is_rubble || is_recovering {
                self.items.push(Location { source, range });
                self.names.extend(identifiers(&node));
            }
            is_recovering = is_rubble;
        }
    }

    /// Doubts the names in `text`, and those that the error's fixes would put there.
    pub(crate) fn suspect(&mut self, error: &Diagnostic, text: &str) {
        let meant = error.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.text.as_str());
        let is_in_name = |it: char| it.is_ascii_alphanumeric() || "_$#".contains(it);
        for word in meant.chain([text]).flat_map(|text| text.split(|it| !is_in_name(it))) {
            let unglued = word.trim_start_matches(dve_syntax::is_operator_letter);
            self.names
                .extend([word, unglued].into_iter().filter(|it| !it.is_empty()).map(str::to_owned));
        }
    }

    pub(crate) fn explains(&self, location: Location, text: &str) -> bool {
        let start = |it: &Location| (it.source, it.range.start());
        let before = self.items.partition_point(|item| start(item) <= start(&location));
        let item = self.items[..before].last();
        item.is_some_and(|item| {
            item.source == location.source && item.range.contains_range(location.range)
        }) || self.mentions(&text[location.range])
    }

    /// In a formula, operators stay glued to a name whose declaration is lost.
    fn mentions(&self, word: &str) -> bool {
        let mut unglued = word.split(dve_syntax::is_operator_letter);
        self.names.contains(word) || unglued.any(|name| self.names.contains(name))
    }
}

fn identifiers(node: &SyntaxNode) -> impl Iterator<Item = String> + use<> {
    let tokens = node.descendants_with_tokens().filter_map(SyntaxElement::into_token);
    tokens.filter(|token| token.kind() == SyntaxKind::Ident).map(|token| token.text().to_owned())
}

/// A property that is taken for prose would silently go unchecked.
fn misspelt_directives(ltl: &Parse) -> impl Iterator<Item = Problem> + use<> {
    let tokens = ltl.syntax().children_with_tokens().filter_map(SyntaxElement::into_token);
    tokens.filter(|token| token.kind() == SyntaxKind::Prose).filter_map(|line| {
        let rest =
            line.text().strip_prefix('#')?.trim_start().trim_start_matches(char::is_alphabetic);
        let word = &line.text()[..line.text().len() - rest.len()];
        let meant = closest(word, ["#property", "#define"].into_iter())?;
        let range = TextRange::at(line.text_range().start(), TextSize::of(word));
        let problem =
            Problem::new(Code::UnknownDirective, range, "this line is prose, and is ignored");
        Some(problem.suggesting(word, [meant].into_iter()))
    })
}
