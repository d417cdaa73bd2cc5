//! How a definition is shown: its declaration on one line, and its comment.

use dve_semantics::{DefKind, Definition, Source};
use dve_syntax::ast::{self, AstNode};
use dve_syntax::{SyntaxElement, SyntaxKind, SyntaxNode};

use crate::text::line_ends;
use crate::tree::one_line;
use crate::{FileId, Snapshot};

/// The node that declares a name, and nothing else but for a state.
pub(crate) fn node(
    snapshot: &Snapshot,
    file: FileId,
    definition: &Definition,
) -> Option<SyntaxNode> {
    let semantics = snapshot.semantics(file);
    let is_ltl = definition.location.source == Source::Ltl;
    let tree = if is_ltl { semantics.ltl_tree() } else { semantics.model_tree() };
    tree.syntax().covering_element(definition.location.range).parent()?.parent()
}

/// `byte flag[2] = {0, 0}`, `process Phil(key i)`, `state P.idle`.
pub(crate) fn signature(
    snapshot: &Snapshot,
    file: FileId,
    definition: &Definition,
) -> Option<String> {
    let (node, name) = (node(snapshot, file, definition)?, &definition.name);
    let owner = definition.owner.map(|it| &snapshot.semantics(file).index().definition(it).name);
    Some(match definition.kind {
        DefKind::State => owner.map_or(format!("state {name}"), |it| format!("state {it}.{name}")),
        DefKind::LoopVariable => {
            format!("for ({name} : {})", one_line(ast::ForLoop::cast(node)?.range()?.syntax()))
        }
        DefKind::Process | DefKind::Template { .. } => {
            let process = ast::Process::cast(node)?;
            let role = if process.property_token().is_some() { "property " } else { "" };
            let parameters = process.params().map(|it| one_line(it.syntax())).unwrap_or_default();
            format!("{role}process {name}{parameters}")
        }
        _ if node.kind() == SyntaxKind::Declarator => {
            let parts = node.parent()?.children_with_tokens().filter(|it| !it.kind().is_trivia());
            let head = parts.take_while(|it| it.kind() != SyntaxKind::Declarator);
            let words = head.chain([node.into()]).map(|part| match part {
                SyntaxElement::Node(node) => one_line(&node),
                SyntaxElement::Token(token) => token.to_string(),
            });
            words.collect::<Vec<_>>().join(" ")
        }
        _ => one_line(&node),
    })
}

/// The comment at the end of the name's line, or else the comments right above its declaration.
pub(crate) fn comment(
    snapshot: &Snapshot,
    file: FileId,
    definition: &Definition,
) -> Option<String> {
    if matches!(definition.kind, DefKind::Parameter { .. }) {
        return None;
    }
    let node = node(snapshot, file, definition)?;
    let name = node.covering_element(definition.location.range).into_token()?;
    let whole = if node.kind() == SyntaxKind::Declarator { node.parent()? } else { node };
    let line = std::iter::successors(Some(name.clone()), |it| it.next_token());
    let mut line = line.take_while(|it| is_comment(it.kind()) || line_ends(it.text()) == 0);
    let trailing = line.find(|it| is_comment(it.kind())).and_then(|it| prose(it.text()));
    trailing.or_else(|| above(name.parent()?.into())).or_else(|| above(whole.into()))
}

fn above(element: SyntaxElement) -> Option<String> {
    let before =
        std::iter::successors(element.prev_sibling_or_token(), |it| it.prev_sibling_or_token());
    let mut lines = Vec::new();
    for token in before.map_while(SyntaxElement::into_token) {
        let starts_line = || token.prev_token().is_none_or(|it| line_ends(it.text()) > 0);
        match token.kind() {
            SyntaxKind::Whitespace if line_ends(token.text()) <= 1 => {}
            kind if is_comment(kind) && starts_line() => lines.extend(prose(token.text())),
            _ => break,
        }
    }
    lines.reverse();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

fn is_comment(kind: SyntaxKind) -> bool {
    matches!(kind, SyntaxKind::LineComment | SyntaxKind::BlockComment | SyntaxKind::Prose)
}

/// A comment without its marks. Options are not prose.
fn prose(comment: &str) -> Option<String> {
    let inside = comment.strip_suffix("*/").unwrap_or(comment);
    let lines = inside.lines().map(|line| line.trim().trim_start_matches(['/', '*']).trim());
    let text = lines.collect::<Vec<_>>().join("\n").trim().to_owned();
    (!text.is_empty() && !text.starts_with("dve:")).then_some(text)
}
