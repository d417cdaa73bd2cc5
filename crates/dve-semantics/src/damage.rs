//! The parts of the files that syntax errors make unreliable, where further diagnostics would mislead.

use dve_syntax::{Parse, SyntaxElement, SyntaxKind, SyntaxNode};
use rustc_hash::FxHashSet;

use crate::{Code, Diagnostic, Location, Source};

#[derive(Default)]
pub(crate) struct Damage {
    /// In order.
    items: Vec<Location>,
    /// What these items may have meant to declare.
    names: FxHashSet<String>,
}

impl Damage {
    pub(crate) fn of(trees: [(Source, &Parse); 2]) -> Damage {
        let mut damage = Damage::default();
        trees.into_iter().for_each(|(source, tree)| damage.add(source, tree));
        damage
    }

    fn add(&mut self, source: Source, tree: &Parse) {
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
