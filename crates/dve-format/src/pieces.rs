//! Flattens a tree into words and the gaps between them, and finds each comment its place.

use dve_syntax::{SyntaxElement, SyntaxKind, SyntaxNode, TextRange};

use crate::style::{self, Gap};

#[derive(Clone, Copy)]
pub(crate) enum Piece {
    Word(TextRange),
    /// A `//` comment. Its length breaks no line.
    Remark(TextRange),
    Gap {
        gap: Gap,
        indents: bool,
    },
    /// The start of a node. In a chain of operators, what nests deeper is indented further.
    Open {
        is_chain: bool,
    },
    Close,
}

pub(crate) fn of(root: &SyntaxNode) -> Vec<Piece> {
    let mut pieces = Pieces(Vec::new());
    pieces.node(root);
    pieces.0
}

struct Pieces(Vec<Piece>);

struct Comment {
    piece: Piece,
    line_ends_before: usize,
}

impl Pieces {
    fn node(&mut self, node: &SyntaxNode) {
        self.0.push(Piece::Open { is_chain: node.kind() == SyntaxKind::Chain });
        let mut previous = None;
        let (mut comments, mut line_ends) = (Vec::new(), 0);
        for child in node.children_with_tokens() {
            let range = child.text_range();
            let piece = match child.kind() {
                SyntaxKind::Whitespace => {
                    line_ends = count_line_ends(&child.to_string());
                    continue;
                }
                SyntaxKind::LineComment => Piece::Remark(range),
                _ => Piece::Word(range),
            };
            if child.kind().is_trivia() {
                comments.push(Comment { piece, line_ends_before: std::mem::take(&mut line_ends) });
                continue;
            }
            let gap = previous.as_ref().map(|previous| style::gap(node, previous, &child));
            self.between(node, gap, &comments, line_ends, Some(child.kind()));
            match &child {
                SyntaxElement::Node(inner) => self.node(inner),
                SyntaxElement::Token(_) => self.0.push(piece),
            }
            (previous, comments, line_ends) = (Some(child), Vec::new(), 0);
        }
        if !comments.is_empty() {
            self.between(node, Some(Gap::Paragraph), &comments, 0, None);
        }
        self.0.push(Piece::Close);
    }

    /// A comment stays at the end of its line, or on a line of its own. The start of the file has no `gap`.
    fn between(
        &mut self,
        parent: &SyntaxNode,
        gap: Option<Gap>,
        comments: &[Comment],
        line_ends: usize,
        next: Option<SyntaxKind>,
    ) {
        let is_nested = parent.kind() != SyntaxKind::ModelFile;
        let indents = next.is_some_and(|next| style::indents(parent.kind(), next));
        let Some(last) = comments.last() else {
            self.0.extend(gap.map(|gap| Piece::Gap { gap: settled(gap, line_ends), indents }));
            return;
        };
        let mut has_own_line = gap.is_none();
        for (number, comment) in comments.iter().enumerate() {
            let before = match (comment.line_ends_before, gap) {
                (_, None) if number == 0 => None,
                (0, _) => Some(Gap::Space),
                (_, Some(Gap::BlankLine)) if !has_own_line => Some(Gap::BlankLine),
                (_, Some(Gap::Line)) if !has_own_line && indents => Some(Gap::Line),
                (ends, _) => Some(settled(Gap::Paragraph, ends)),
            };
            has_own_line |= comment.line_ends_before > 0;
            let indents = indents || is_nested && next == Some(SyntaxKind::RBrace);
            self.0.extend(before.map(|gap| Piece::Gap { gap, indents }));
            self.0.push(comment.piece);
        }
        let gap = gap.unwrap_or(Gap::Paragraph);
        let after = match last.piece {
            _ if next.is_none() => return,
            _ if has_own_line && line_ends == 0 => Gap::Space,
            _ if has_own_line && indents == is_nested => Gap::Paragraph,
            _ if has_own_line => Gap::Line,
            Piece::Remark(_) => gap.max(Gap::Line),
            _ if matches!(next, Some(SyntaxKind::Comma | SyntaxKind::Semicolon)) => Gap::Tight,
            _ => gap.max(Gap::Space),
        };
        self.0.push(Piece::Gap { gap: settled(after, line_ends), indents });
    }
}

fn settled(gap: Gap, line_ends: usize) -> Gap {
    match gap {
        Gap::Paragraph if line_ends > 1 => Gap::BlankLine,
        Gap::Paragraph => Gap::Line,
        gap => gap,
    }
}

fn count_line_ends(space: &str) -> usize {
    space.matches(['\r', '\n']).count() - space.matches("\r\n").count()
}
