//! The outline of a file, and the search for a name through all files.

use dve_semantics::{DefKind, Definition};
use dve_syntax::TextRange;
use dve_syntax::ast::{self, AstNode};

use crate::tree::one_line;
use crate::{FileId, Snapshot, declaration};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub kind: DefKind,
    pub detail: Option<String>,
    /// The name itself.
    pub range: TextRange,
    /// The whole declaration.
    pub extent: TextRange,
    pub children: Vec<Symbol>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FoundSymbol {
    pub file: FileId,
    pub name: String,
    pub kind: DefKind,
    pub range: TextRange,
    pub owner: Option<String>,
}

/// In the order of the text.
pub fn document_symbols(snapshot: &Snapshot, file: FileId) -> Vec<Symbol> {
    let index = snapshot.semantics(file).index();
    let symbol = |it: &Definition, mut children: Vec<Symbol>| {
        children.sort_by_key(|child| child.range.start());
        let node = declaration::node(snapshot, file, it).filter(|_| it.kind != DefKind::State);
        Symbol {
            name: it.name.clone(),
            kind: it.kind,
            detail: node.as_ref().and_then(|_| declaration::signature(snapshot, file, it)),
            range: it.location.range,
            extent: node.map_or(it.extent, |node| node.text_range()),
            children,
        }
    };
    let top = defined_in(snapshot, file).filter(|it| it.scope.is_none());
    let mut symbols: Vec<_> = top
        .map(|it| symbol(it, index.members(it.id).map(|it| symbol(it, Vec::new())).collect()))
        .collect();
    let lines = snapshot.syntax(file).children().filter_map(ast::PropertyLine::cast);
    symbols.extend(lines.zip(1..).map(|(line, number)| Symbol {
        name: format!("property-{number}"),
        kind: DefKind::Property,
        detail: Some(one_line(line.syntax())),
        range: line.syntax().text_range(),
        extent: line.syntax().text_range(),
        children: Vec::new(),
    }));
    symbols.sort_by_key(|it| it.range.start());
    symbols
}

/// The names in `files` that hold the letters of `query` in order, the closest matches first.
pub fn workspace_symbols(snapshot: &Snapshot, files: &[FileId], query: &str) -> Vec<FoundSymbol> {
    let query = query.to_lowercase();
    let mut found = Vec::new();
    for &file in files {
        let index = snapshot.semantics(file).index();
        for it in defined_in(snapshot, file) {
            let owner = it.owner.map(|owner| index.definition(owner).name.clone());
            let name = it.name.to_lowercase();
            let mut letters = name.chars();
            if query.chars().all(|wanted| letters.any(|letter| letter == wanted)) {
                let rank = (name != query, !name.starts_with(&query), !name.contains(&query));
                let (name, kind, range) = (it.name.clone(), it.kind, it.location.range);
                found.push((rank, FoundSymbol { file, name, kind, range, owner }));
            }
        }
    }
    found.sort_by_key(|(rank, _)| *rank);
    found.into_iter().map(|(_, symbol)| symbol).collect()
}

fn defined_in(snapshot: &Snapshot, file: FileId) -> impl Iterator<Item = &Definition> {
    let source = snapshot.source(file);
    let all = snapshot.semantics(file).index().definitions().iter();
    all.filter(move |it| it.location.source == source && it.kind != DefKind::LoopVariable)
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::fixture::fixture;

    fn check(snippet: &str, expected: Expect) {
        let (host, at) = fixture(snippet);
        let lines = document_symbols(&host.snapshot(), at.file).into_iter().map(|it| {
            assert!(it.extent.contains_range(it.range));
            let children: Vec<_> = it.children.iter().map(|child| child.name.as_str()).collect();
            format!("{}: {} {children:?}\n", it.name, it.detail.unwrap_or_default())
        });
        expected.assert_eq(&lines.collect::<String>());
    }

    #[test]
    fn members_nest_in_their_process() {
        check(
            "input byte n = 0..3, m; channel {byte} c[2];\nprocess T(key i) { state a, b; byte x; }\n\
             for (k : 0..1) { process T(k); } property ltl p 'true' process Half { state s,",
            expect![[r#"
                n: input byte n = 0..3 []
                m: input byte m []
                c: channel {byte} c[2] []
                T: process T(key i) ["i", "a", "b", "x"]
                p: property ltl p 'true' []
                Half: process Half ["s"]
            "#]],
        );
    }

    #[test]
    fn an_ltl_file_lists_what_it_defines_and_asks() {
        check(
            "byte x;\n//- ltl\n$0#property G x\n#define d x > 1\n#property F d\n",
            expect![[r#"
            property-1: #property G x []
            d: #define d x > 1 []
            property-2: #property F d []
        "#]],
        );
    }

    #[test]
    fn a_search_ranks_close_matches_first() {
        let (host, at) =
            fixture("byte was_it, await; process P { state Wait,\n//- ltl\n#define waiting 1\n");
        let snapshot = host.snapshot();
        let found =
            workspace_symbols(&snapshot, &[at.file, snapshot.partner(at.file).unwrap()], "wait");
        let names: Vec<_> = found.iter().map(|it| format!("{} {:?}", it.name, it.owner)).collect();
        expect![[r#"Wait Some("P"), waiting None, await None, was_it None"#]]
            .assert_eq(&names.join(", "));
    }
}
