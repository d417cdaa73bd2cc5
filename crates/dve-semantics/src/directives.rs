//! Warnings about an `.ltl` file in which a property may silently go unchecked.

use dve_syntax::{SyntaxElement, SyntaxKind, SyntaxNode, TextRange, TextSize};

use crate::db::{Db, Project};
use crate::diagnostic::Problem;
use crate::files::ltl_file;
use crate::items::items;
use crate::resolve::resolve;
use crate::suggest::closest;
use crate::{Code, DefKind};

/// With ranges in the `.ltl` file's text.
pub(crate) fn problems(db: &Db, project: Project) -> Vec<Problem> {
    let root = ltl_file(db, project).tree.syntax();
    let mut problems: Vec<_> = misspelt(&root).collect();
    let has_property = root.children().any(|line| line.kind() == SyntaxKind::PropertyLine);
    if project.ltl(db).is_some()
        && !has_property
        && problems.is_empty()
        && !serves_a_formula(db, project)
    {
        let message =
            "this file adds no property; write each on a line that starts with `#property`";
        problems.push(Problem::new(Code::NoProperty, TextRange::default(), message));
    }
    problems
}

fn serves_a_formula(db: &Db, project: Project) -> bool {
    let resolved = items(db, project).iter().map(|&item| resolve(db, item));
    let mut uses = resolved.filter(|it| it.formula.is_some()).flat_map(|it| &it.uses);
    uses.any(|it| it.symbol.kind == DefKind::Define)
}

fn misspelt(root: &SyntaxNode) -> impl Iterator<Item = Problem> + use<> {
    let tokens = root.children_with_tokens().filter_map(SyntaxElement::into_token);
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
