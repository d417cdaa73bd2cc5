//! Builds a tree in which equal tokens, and equal small nodes, are stored once.
//!
//! Rowan's own builder does the same, but its hash collides on names that differ only in their last
//! characters, which makes a generated model take quadratic time.

use rowan::{GreenNode, GreenToken, Language, NodeOrToken};
use rustc_hash::FxHashMap;

use crate::{Dve, SyntaxKind};

/// Larger nodes are rarely equal.
const MAX_SHARED_CHILDREN: usize = 3;

type Element = NodeOrToken<GreenNode, GreenToken>;
/// A position in [`Builder::shared`].
type Id = u32;

#[derive(Default)]
pub(crate) struct Builder<'t> {
    /// What has no parent yet, in the order of the text.
    open: Vec<(Option<Id>, Element)>,
    shared: Vec<Element>,
    tokens: FxHashMap<(SyntaxKind, &'t str), Id>,
    nodes: FxHashMap<(SyntaxKind, [Id; MAX_SHARED_CHILDREN]), Id>,
}

#[derive(Clone, Copy)]
pub(crate) struct Checkpoint(usize);

impl<'t> Builder<'t> {
    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.open.len())
    }

    pub(crate) fn token(&mut self, kind: SyntaxKind, text: &'t str) {
        let id = *self.tokens.entry((kind, text)).or_insert_with(|| {
            share(&mut self.shared, GreenToken::new(Dve::kind_to_raw(kind), text).into())
        });
        self.push_shared(id);
    }

    /// Makes a node of everything since the checkpoint.
    pub(crate) fn wrap(&mut self, Checkpoint(start): Checkpoint, kind: SyntaxKind) {
        let ids = shared_ids(&self.open[start..]);
        let children = self.open.drain(start..).map(|(_, child)| child);
        let node = move || GreenNode::new(Dve::kind_to_raw(kind), children).into();
        if let Some(ids) = ids {
            let shared = &mut self.shared;
            let id = *self.nodes.entry((kind, ids)).or_insert_with(|| share(shared, node()));
            self.push_shared(id);
        } else {
            let node = node();
            self.open.push((None, node));
        }
    }

    pub(crate) fn finish(self, root: SyntaxKind) -> GreenNode {
        GreenNode::new(Dve::kind_to_raw(root), self.open.into_iter().map(|(_, child)| child))
    }

    fn push_shared(&mut self, id: Id) {
        self.open.push((Some(id), self.shared[id as usize].clone()));
    }
}

fn share(shared: &mut Vec<Element>, element: Element) -> Id {
    shared.push(element);
    (shared.len() - 1) as Id
}

/// `None` unless the children are few, and all shared.
fn shared_ids(children: &[(Option<Id>, Element)]) -> Option<[Id; MAX_SHARED_CHILDREN]> {
    let mut ids = [Id::MAX; MAX_SHARED_CHILDREN];
    for (at, (id, _)) in children.iter().enumerate() {
        *ids.get_mut(at)? = (*id)?;
    }
    Some(ids)
}
