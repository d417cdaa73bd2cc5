//! What a process's tree says about its states, even while it is half typed.

use dve_syntax::SyntaxKind;
use dve_syntax::ast::{self, AstNode};

/// Each transition with its source state, which is that of the one before if it is left out.
pub(crate) fn with_sources(
    process: &ast::Process,
) -> impl Iterator<Item = (ast::Transition, String)> {
    let mut last = None;
    process.transitions().filter_map(move |transition| {
        if let Some(source) = transition.source() {
            last = source.state().map(|it| it.text());
        }
        Some((transition, last.clone()?))
    })
}

/// Whether a declaration of this kind, such as `init` or `commit`, names the state.
pub(crate) fn lists(process: &ast::Process, kind: SyntaxKind, state: &str) -> bool {
    let lists = process.syntax().children().filter(|node| node.kind() == kind);
    let mut names = lists.flat_map(|list| list.descendants().filter_map(ast::NameRef::cast));
    names.any(|it| it.text() == state)
}
