//! The parameters of the template, named expression or message that the cursor is in.

use dve_semantics::{Access, DefKind, Definition};
use dve_syntax::ast::{self, AstNode};
use dve_syntax::{SyntaxKind, SyntaxNode, TextSize};

use crate::partners::channel_name;
use crate::tree::Tree;
use crate::{FileId, FilePosition, Snapshot, declaration};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// ASCII, so that its ranges count alike in every encoding.
    pub label: String,
    pub parameters: Vec<std::ops::Range<usize>>,
    /// Past the last parameter if there are too many arguments.
    pub active: usize,
    pub documentation: Option<String>,
}

pub fn signature_help(snapshot: &Snapshot, at: FilePosition) -> Option<Signature> {
    let tree = Tree::at(snapshot, at);
    let last = tree.word_before(tree.offset)?;
    last.parent_ancestors().find_map(|node| match node.kind() {
        SyntaxKind::ArgList if !has_before(&node, SyntaxKind::RParen, tree.offset) => {
            call(snapshot, at.file, &tree, &node)
        }
        SyntaxKind::Sync if !has_before(&node, SyntaxKind::Semicolon, tree.offset) => {
            message(snapshot, at.file, &tree, &ast::Sync::cast(node)?)
        }
        _ => None,
    })
}

fn count_before(node: &SyntaxNode, kind: SyntaxKind, offset: TextSize) -> usize {
    node.children_with_tokens()
        .filter(|it| it.kind() == kind && it.text_range().end() <= offset)
        .count()
}

fn has_before(node: &SyntaxNode, kind: SyntaxKind, offset: TextSize) -> bool {
    count_before(node, kind, offset) > 0
}

fn call(
    snapshot: &Snapshot,
    file: FileId,
    tree: &Tree,
    arguments: &SyntaxNode,
) -> Option<Signature> {
    let callee = tree.target(&arguments.prev_sibling()?)?;
    let is_template = match callee.kind {
        DefKind::Template { .. } => true,
        DefKind::Expression { .. } => false,
        _ => return None,
    };
    // An instance is made with all of its arguments, and named by its keys.
    let wants_keys = is_template && arguments.parent()?.kind() != SyntaxKind::Instance;
    let parameters = tree.index.members(callee.id).filter_map(|it| match it.kind {
        DefKind::Parameter { is_key: true, .. } => Some(format!("key {}", it.name)),
        DefKind::Parameter { .. } if !wants_keys => Some(it.name.clone()),
        _ => None,
    });
    Some(Signature {
        active: count_before(arguments, SyntaxKind::Comma, tree.offset),
        documentation: declaration::comment(snapshot, file, callee),
        ..listed(format!("{}(", callee.name), parameters, ")")
    })
}

fn message(snapshot: &Snapshot, file: FileId, tree: &Tree, sync: &ast::Sync) -> Option<Signature> {
    let direction = sync.direction().filter(|it| it.text_range().end() <= tree.offset)?;
    let channel = tree.target(channel_name(sync)?.syntax()).filter(|it| it.kind.is_channel())?;
    let declared = ast::ChannelDecl::cast(declaration::node(snapshot, file, channel)?.parent()?)?;
    let fields: Vec<String> = match declared.type_list() {
        Some(list) => list.types().map(|it| it.to_string()).collect(),
        None => vec!["value".into(); arity_elsewhere(tree, channel, sync)?],
    };
    let (open, close) = if fields.len() > 1 { ("{", "}") } else { ("", "") };
    let direction = if direction.kind() == SyntaxKind::Bang { '!' } else { '?' };
    let list = sync.syntax().children().find(|it| it.kind() == SyntaxKind::ValueList);
    Some(Signature {
        active: list.map_or(0, |list| count_before(&list, SyntaxKind::Comma, tree.offset)),
        documentation: declaration::comment(snapshot, file, channel),
        ..listed(format!("{}{direction}{open}", channel.name), fields.into_iter(), close)
    })
}

/// The messages of an untyped channel all have as many values as any of them.
fn arity_elsewhere(tree: &Tree, channel: &Definition, own: &ast::Sync) -> Option<usize> {
    let uses = tree
        .index
        .references_to(channel.id)
        .filter(|it| matches!(it.access, Access::Send | Access::Receive));
    let mut clauses = uses.filter_map(|it| {
        tree.root().covering_element(it.location.range).ancestors().find_map(ast::Sync::cast)
    });
    Some(clauses.find(|it| it != own)?.values().len())
}

fn listed(mut label: String, names: impl Iterator<Item = String>, close: &str) -> Signature {
    let mut parameters = Vec::new();
    for name in names {
        label += if parameters.is_empty() { "" } else { ", " };
        parameters.push(label.len()..label.len() + name.len());
        label += &name;
    }
    Signature { label: label + close, parameters, active: 0, documentation: None }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use crate::fixture::fixture;

    const START: &str = "// Adds.\nexpression sum(a, b) { a + b } channel {byte, int} typed; channel plain;\n\
        process T(key i, limit) { state s; init s; trans s -> s { sync plain!1; }; }\n";

    fn check(snippet: &str, expected: Expect) {
        let (host, at) = fixture(&format!("{START}{snippet}"));
        let shown = super::signature_help(&host.snapshot(), at).map(|mut it| {
            let active = it.parameters[it.active].clone();
            it.label.insert(active.end, '»');
            it.label.insert(active.start, '«');
            format!("{} {}", it.label, it.documentation.unwrap_or_default())
        });
        expected.assert_eq(shown.unwrap_or_default().trim());
    }

    #[test]
    fn named_expressions() {
        check("byte x = sum(sum(1, 2), $0", expect!["sum(a, «b») Adds."]);
        check("byte x = sum(1, sum($0));", expect!["sum(«a», b) Adds."]);
        check("byte x = sum(1, 2)$0;", expect![]);
        check("//- ltl\n#property G sum(1,$0", expect!["sum(a, «b») Adds."]);
    }

    #[test]
    fn templates_take_all_arguments_or_their_keys() {
        check("process T(0, $0);", expect!["T(key i, «limit»)"]);
        check("property ltl p 'F T($0).s'", expect!["T(«key i»)"]);
    }

    #[test]
    fn messages() {
        check("process P { trans a -> a { sync typed!{1, $0", expect!["typed!{byte, «int»}"]);
        check("process P { trans a -> a { sync plain?$0; }; }", expect!["plain?«value»"]);
        check("process P { trans a -> a { sync plain?; $0 }; }", expect![]);
    }
}
