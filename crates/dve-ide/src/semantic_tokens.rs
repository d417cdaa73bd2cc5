//! Colours by meaning.

use dve_semantics::{Access, DefKind, Location};
use dve_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

use crate::{FileRange, Snapshot};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    pub range: TextRange,
    pub class: TokenClass,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    Declaration(DefKind),
    Use(DefKind),
    /// A variable that is stored into.
    Store(DefKind),
    Keyword,
    Type,
    Number,
    /// Of a formula.
    Operator,
    /// It may span lines.
    Comment,
}

/// Those that touch `within`, in order and apart.
pub fn semantic_tokens(snapshot: &Snapshot, within: FileRange) -> Vec<SemanticToken> {
    let (index, source) = (snapshot.semantics(within.file).index(), snapshot.source(within.file));
    let is_wanted =
        |at: Location| at.source == source && at.range.intersect(within.range).is_some();
    let declared =
        index.definitions().iter().map(|it| (it.location, TokenClass::Declaration(it.kind)));
    let used = index.references().iter().filter(|it| is_wanted(it.location)).map(|it| {
        let kind = index.definition(it.target).kind;
        let is_store = it.access == Access::Write && kind.is_variable();
        (it.location, if is_store { TokenClass::Store(kind) } else { TokenClass::Use(kind) })
    });

    let file = snapshot.syntax(within.file);
    let formulas = index.formulas().iter().filter(|it| is_wanted(it.location));
    let trees =
        formulas.map(|it| (SyntaxNode::new_root(it.green.clone()), it.location.range.start()));
    let lexical = trees.chain([(file, 0.into())]).flat_map(|(tree, start)| {
        let tokens = tree.descendants_with_tokens().filter_map(|it| it.into_token());
        tokens.filter_map(move |it| {
            Some((Location { source, range: it.text_range() + start }, class(&it)?))
        })
    });

    let all = declared.chain(used).chain(lexical).filter(|&(at, _)| is_wanted(at));
    let mut tokens: Vec<_> =
        all.map(|(at, class)| SemanticToken { range: at.range, class }).collect();
    tokens.sort_by_key(|it| it.range.start());
    tokens.dedup_by_key(|it| it.range.start());
    tokens
}

fn class(token: &SyntaxToken) -> Option<TokenClass> {
    use SyntaxKind::*;
    Some(match token.kind() {
        ByteKw | IntKw => TokenClass::Type,
        Number => TokenClass::Number,
        LineComment | BlockComment | Prose => TokenClass::Comment,
        HashDefine | HashProperty => TokenClass::Keyword,
        Whitespace | Unknown => return None,
        _ if matches!(token.parent()?.kind(), FormulaUnary | FormulaChain) => TokenClass::Operator,
        kind if kind.is_keyword() => TokenClass::Keyword,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::fixture::{fixture, whole};

    #[test]
    fn names_are_told_apart_in_formulas_and_in_broken_text() {
        let (host, at) = fixture(
            "input byte n = 0..1; // c\nproperty ltl p 'GFn' process P { state a; trans a -> b { effect n =",
        );
        let snapshot = host.snapshot();
        let tokens = semantic_tokens(&snapshot, whole(&snapshot, at.file));
        let shown = tokens
            .iter()
            .map(|it| format!("{} {:?}\n", &snapshot.text(at.file)[it.range], it.class));
        expect![[r#"
            input Keyword
            byte Type
            n Declaration(Input { is_array: false, is_ranged: true })
            0 Number
            1 Number
            // c Comment
            property Keyword
            ltl Keyword
            p Declaration(Property)
            G Operator
            F Operator
            n Use(Input { is_array: false, is_ranged: true })
            process Keyword
            P Declaration(Process)
            state Keyword
            a Declaration(State)
            trans Keyword
            a Use(State)
            effect Keyword
            n Store(Input { is_array: false, is_ranged: true })
        "#]]
        .assert_eq(&shown.collect::<String>());
    }
}
