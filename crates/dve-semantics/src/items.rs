//! Cuts the sources into items, the units of recomputation.

use dve_syntax::ast::{self, AstNode};
use dve_syntax::{GreenNode, SyntaxNode, TextRange, TextSize};

use crate::db::{Db, Project};
use crate::files::trees;
use crate::{Location, Source};

/// A top-level item of the model, a line of the `.ltl` file, or an override.
#[salsa::tracked]
pub(crate) struct Item<'db> {
    #[returns(copy)]
    pub(crate) project: Project,
    /// The position in [`items`].
    #[returns(copy)]
    pub(crate) number: usize,
    #[tracked]
    pub(crate) content: Content,
    /// Only the last stage reads this, so that moving an item costs nothing.
    #[tracked]
    #[returns(copy)]
    pub(crate) location: Location,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Content {
    Tree(GreenNode),
    Formula(String),
    Invariant(String),
    Input(String),
}

impl<'db> Item<'db> {
    /// The item's tree, with ranges that start at 0.
    pub(crate) fn syntax(self, db: &'db Db) -> Option<SyntaxNode> {
        match self.content(db) {
            Content::Tree(green) => Some(SyntaxNode::new_root(green.clone())),
            _ => None,
        }
    }

    pub(crate) fn locate(self, db: &'db Db, range: TextRange) -> Location {
        let whole = self.location(db);
        Location { source: whole.source, range: range + whole.range.start() }
    }
}

#[salsa::tracked]
pub(crate) fn items<'db>(db: &'db dyn salsa::Database, project: Project) -> Vec<Item<'db>> {
    let mut items = Vec::new();
    let mut add = |source, range, content| {
        items.push(Item::new(db, project, items.len(), content, Location { source, range }));
    };
    for (source, tree) in trees(db, project) {
        for node in tree.syntax().children() {
            if ast::Item::can_cast(node.kind()) || source == Source::Ltl {
                add(source, node.text_range(), Content::Tree(node.green().into_owned()));
            }
        }
    }
    let mut add_texts =
        |texts: &[String], source: fn(usize) -> Source, content: fn(String) -> Content| {
            for (at, text) in texts.iter().enumerate() {
                add(source(at), TextRange::up_to(TextSize::of(text)), content(text.clone()));
            }
        };
    let overrides = project.overrides(db);
    add_texts(&overrides.formulas, Source::Formula, Content::Formula);
    add_texts(&overrides.invariants, Source::Invariant, Content::Invariant);
    add_texts(&overrides.inputs, Source::Input, Content::Input);
    items
}
