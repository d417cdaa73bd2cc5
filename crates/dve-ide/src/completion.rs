//! Completion: `place` finds what may stand at the cursor, and this file lists it.

mod place;
mod snippets;

use std::collections::HashSet;

use dve_semantics::{DefKind, Definition};
use dve_syntax::TextRange;

use crate::tree::Tree;
use crate::{FileId, FilePosition, Snapshot, declaration, glossary};
use place::{Place, Wanted};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completions {
    /// The word that is being typed, up to the cursor.
    pub range: TextRange,
    /// The likeliest first.
    pub items: Vec<Completion>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    /// What to insert instead of the label, with `${1:placeholders}` and a `$0` for the cursor.
    pub snippet: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Name(DefKind),
    Keyword,
    Operator,
    Snippet,
}

impl Completion {
    /// What to insert in an editor that knows no placeholders.
    pub fn plain_text(&self) -> String {
        match (&self.snippet, self.kind) {
            (Some(snippet), CompletionKind::Snippet) => snippets::without_placeholders(snippet),
            _ => self.label.clone(),
        }
    }
}

pub fn completions(snapshot: &Snapshot, at: FilePosition) -> Completions {
    let tree = Tree::at(snapshot, at);
    let place = Place::at(snapshot, at, &tree);
    let mut items = Vec::new();
    for wanted in &place.wanted {
        match *wanted {
            Wanted::Visible(fits) => {
                let mut taken = HashSet::new();
                let visible = tree.index.visible_at(tree.source, place.scope).into_iter();
                let unhidden =
                    visible.filter(|it| taken.insert((&it.name, it.kind == DefKind::State)));
                items.extend(
                    unhidden
                        .filter(|it| fits(it.kind))
                        .map(|it| name(snapshot, at.file, it, &place)),
                );
            }
            Wanted::Members(owner, fits) => {
                let members = tree.index.members(owner).filter(|it| fits(it.kind));
                items.extend(members.map(|it| name(snapshot, at.file, it, &place)));
            }
            Wanted::Keywords(words) => {
                items.extend(words.split(' ').map(|it| word(it, CompletionKind::Keyword)))
            }
            Wanted::Operators(words) => {
                items.extend(words.split(' ').map(|it| word(it, CompletionKind::Operator)))
            }
            Wanted::Snippets(group) => items.extend(snippets::of(group)),
        }
    }
    Completions { range: place.range, items }
}

fn name(snapshot: &Snapshot, file: FileId, definition: &Definition, place: &Place) -> Completion {
    let wants_keys = !place.makes_instance;
    let parameters =
        snapshot.semantics(file).index().members(definition.id).filter(|it| match it.kind {
            DefKind::Parameter { is_key, .. } => {
                is_key || !(wants_keys && definition.kind.is_process())
            }
            _ => false,
        });
    let escaped = |name: &str| name.replace('$', "\\$");
    let holes: Vec<_> =
        parameters.zip(1..).map(|(it, at)| format!("${{{at}:{}}}", escaped(&it.name))).collect();
    let is_call = !holes.is_empty() && !place.has_arguments;
    Completion {
        label: definition.name.clone(),
        kind: CompletionKind::Name(definition.kind),
        detail: match definition.kind {
            DefKind::Template { .. } | DefKind::Expression { .. } | DefKind::Define => {
                declaration::signature(snapshot, file, definition)
            }
            // Finding each declaration in the tree would be too slow for thousands of names.
            kind => Some(kind.describe().to_owned()),
        },
        snippet: is_call.then(|| format!("{}({})$0", escaped(&definition.name), holes.join(", "))),
    }
}

fn word(word: &str, kind: CompletionKind) -> Completion {
    let meaning = if kind == CompletionKind::Operator {
        glossary::operator(word)
    } else {
        glossary::keyword(word)
    };
    let detail = meaning
        .map(|it| it.split(". ").next().unwrap_or(it).trim_end_matches('.').replace('`', ""));
    Completion { label: word.into(), kind, detail, snippet: None }
}

#[cfg(test)]
mod tests;
