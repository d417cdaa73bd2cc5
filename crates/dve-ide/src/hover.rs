//! What there is to know about the text under the pointer.

mod plain_words;
mod usage;

use dve_semantics::{DefKind, Definition};
use dve_syntax::{SyntaxKind, SyntaxNode, TextRange};

use crate::tree::Tree;
use crate::{FileId, FilePosition, Snapshot, declaration, glossary, inputs, results};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub markdown: String,
}

pub fn hover(snapshot: &Snapshot, at: FilePosition) -> Option<Hover> {
    let tree = Tree::at(snapshot, at);
    let operator = operator(&tree);
    // An operator may touch a name, and the pointer is on the character after its offset.
    let name = tree
        .index
        .name_at(tree.source, at.offset)
        .filter(|it| operator.is_none() || it.0.contains(at.offset));
    match name {
        Some((range, definition)) => {
            Some(Hover { range, markdown: name_text(snapshot, at.file, definition)? })
        }
        None => operator.or_else(|| inputs::mid_run_hover(snapshot, at)).or_else(|| keyword(&tree)),
    }
}

fn name_text(snapshot: &Snapshot, file: FileId, definition: &Definition) -> Option<String> {
    let declared = snapshot.place(file, definition.location)?;
    let mut paragraphs =
        vec![format!("```dve\n{}\n```", declaration::signature(snapshot, file, definition)?)];
    paragraphs.extend(declaration::comment(snapshot, file, definition).as_deref().map(escaped));
    if definition.kind == DefKind::Property {
        paragraphs.extend(formula_in(
            snapshot.semantics(file).index(),
            definition.location.source,
            definition.extent,
        ));
    }
    paragraphs.extend(inputs::notes(snapshot, file, definition));
    paragraphs.extend(usage::notes(snapshot, file, definition));
    paragraphs.extend(results::notes(snapshot, declared));
    Some(paragraphs.join("\n\n"))
}

/// A comment is no Markdown: `a<b` must not vanish, and `[a](b)` must not become a link.
fn escaped(text: &str) -> String {
    let marks = ['\\', '`', '*', '<', '[', '&', '#', '~'];
    marks.iter().fold(text.to_owned(), |text, &mark| text.replace(mark, &format!("\\{mark}")))
}

/// The formula of the property at `extent`, in plain words.
fn formula_in(
    index: &dve_semantics::Index,
    source: dve_semantics::Source,
    extent: TextRange,
) -> Option<String> {
    let mut formulas = index.formulas().iter();
    let formula = formulas
        .find(|it| it.location.source == source && extent.contains_range(it.location.range))?;
    let words = plain_words::of(&SyntaxNode::new_root(formula.green.clone()).first_child()?)?;
    Some(format!("In every run: {words}."))
}

/// An operator of a formula, with the part of the formula that it makes.
fn operator(tree: &Tree) -> Option<Hover> {
    let token = tree.root().token_at_offset(tree.offset).right_biased()?;
    let part = token
        .parent()
        .filter(|it| matches!(it.kind(), SyntaxKind::FormulaUnary | SyntaxKind::FormulaChain))?;
    let mut markdown = glossary::operator(token.text())?.to_owned();
    markdown.extend(plain_words::of(&part).map(|words| format!("\n\nHere: {words}.")));
    Some(Hover { range: tree.in_file(token.text_range()), markdown })
}

fn keyword(tree: &Tree) -> Option<Hover> {
    let token = tree.token().filter(|it| it.kind() != SyntaxKind::Ident)?;
    let mut markdown = format!("`{token}`: {}", glossary::keyword(token.text())?);
    if let Some(property) = token.parent().filter(|_| !tree.is_formula()) {
        let words = formula_in(tree.index, tree.source, property.text_range());
        markdown.extend(words.map(|words| format!("\n\n{words}")));
    }
    Some(Hover { range: tree.in_file(token.text_range()), markdown })
}

#[cfg(test)]
mod tests;
