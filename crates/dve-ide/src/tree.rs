//! The tree under the cursor. In a formula that is the formula's own tree.

use dve_semantics::{Definition, Index, Location, Source};
use dve_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize};

use crate::{FilePosition, Snapshot};

pub(crate) struct Tree<'s> {
    root: SyntaxNode,
    /// Where the tree starts in its file.
    start: TextSize,
    /// The cursor, within the tree.
    pub(crate) offset: TextSize,
    pub(crate) source: Source,
    pub(crate) index: &'s Index,
}

impl Tree<'_> {
    pub(crate) fn at(snapshot: &Snapshot, at: FilePosition) -> Tree<'_> {
        let (index, source) = (snapshot.semantics(at.file).index(), snapshot.source(at.file));
        let (root, start) = match index.formula_at(source, at.offset) {
            Some(it) => (SyntaxNode::new_root(it.green.clone()), it.location.range.start()),
            None => (snapshot.syntax(at.file), TextSize::new(0)),
        };
        // The tree of a file that is too large is empty.
        let offset = (at.offset - start).min(root.text_range().end());
        Tree { root, start, offset, source, index }
    }

    pub(crate) fn root(&self) -> &SyntaxNode {
        &self.root
    }

    pub(crate) fn is_formula(&self) -> bool {
        self.root.kind() == SyntaxKind::FormulaRoot
    }

    pub(crate) fn in_file(&self, range: TextRange) -> TextRange {
        range + self.start
    }

    /// The token that starts at the cursor or holds it, or else the word that ends there.
    pub(crate) fn token(&self) -> Option<SyntaxToken> {
        let touching = self.root.token_at_offset(self.offset);
        touching.max_by_key(|it| (!it.kind().is_trivia(), is_word(it)))
    }

    /// The last token, of any kind, that starts before `offset`.
    pub(crate) fn token_before(&self, offset: TextSize) -> Option<SyntaxToken> {
        self.root.token_at_offset(offset).find(|it| it.text_range().start() < offset)
    }

    /// The last token that the grammar sees before `offset`.
    pub(crate) fn word_before(&self, mut offset: TextSize) -> Option<SyntaxToken> {
        // `prev_token` would stop at a node that recovery has left empty.
        loop {
            let token = self.token_before(offset)?;
            if !token.kind().is_trivia() {
                return Some(token);
            }
            offset = token.text_range().start();
        }
    }
}

impl<'s> Tree<'s> {
    /// What a name of this tree refers to.
    pub(crate) fn target(&self, name: &SyntaxNode) -> Option<&'s Definition> {
        let location = Location { source: self.source, range: self.in_file(name.text_range()) };
        Some(self.index.definition(self.index.reference_at(location)?.target))
    }
}

fn is_word(token: &SyntaxToken) -> bool {
    token.kind() == SyntaxKind::Ident || token.kind().is_keyword()
}

/// A node on one line and without its comments.
pub(crate) fn whole_line(node: &SyntaxNode) -> String {
    line_up_to(node, usize::MAX)
}

/// [`whole_line`], cut short if it is long.
pub(crate) fn one_line(node: &SyntaxNode) -> String {
    line_up_to(node, 160)
}

fn line_up_to(node: &SyntaxNode, length: usize) -> String {
    let mut line = String::new();
    for token in node.descendants_with_tokens().filter_map(|it| it.into_token()) {
        if line.len() > length {
            return line + "…";
        }
        if !token.kind().is_trivia() {
            line += &token.text().split_whitespace().collect::<Vec<_>>().join(" ");
        } else if !line.ends_with(' ') {
            line.push(' ');
        }
    }
    line
}
