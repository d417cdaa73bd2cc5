//! Ever larger pieces of syntax around the cursor.

use dve_syntax::TextRange;

use crate::tree::Tree;
use crate::{FilePosition, Snapshot};

/// From the inside out. Each holds the one before, and the first holds the cursor.
pub fn selection_ranges(snapshot: &Snapshot, at: FilePosition) -> Vec<TextRange> {
    let tree = Tree::at(snapshot, at);
    let mut ranges = Vec::new();
    if let Some(token) = tree.token() {
        let word = Some(token.text_range()).filter(|_| !token.text().trim().is_empty());
        let around = word.into_iter().chain(token.parent_ancestors().map(|it| it.text_range()));
        ranges.extend(around.map(|range| tree.in_file(range)));
    }
    if tree.is_formula() {
        let formula =
            snapshot.syntax(at.file).covering_element(tree.in_file(tree.root().text_range()));
        ranges.extend(
            [formula.text_range()].into_iter().chain(formula.ancestors().map(|it| it.text_range())),
        );
    }
    ranges.retain(|range| range.contains_inclusive(at.offset));
    ranges.dedup();
    ranges
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use crate::fixture::fixture;

    fn check(snippet: &str, expected: Expect) {
        let (host, at) = fixture(snippet);
        let snapshot = host.snapshot();
        let ranges = super::selection_ranges(&snapshot, at);
        expected.assert_eq(
            &ranges
                .iter()
                .map(|&it| format!("{}\n", &snapshot.text(at.file)[it]))
                .collect::<String>(),
        );
    }

    #[test]
    fn the_selection_grows_out_of_a_formula() {
        check(
            "byte a, b; property ltl p 'G (a -> F$0b)'",
            expect![[r#"
            b
            Fb
            a -> Fb
            (a -> Fb)
            G (a -> Fb)
            'G (a -> Fb)'
            property ltl p 'G (a -> Fb)'
            byte a, b; property ltl p 'G (a -> Fb)'
        "#]],
        );
    }

    #[test]
    fn the_selection_grows_in_unfinished_text() {
        check(
            "process P { trans a -> b { guard 1 + x$0 * 2",
            expect![[r#"
            x
            x * 2
            1 + x * 2
            guard 1 + x * 2
            a -> b { guard 1 + x * 2
            trans a -> b { guard 1 + x * 2
            process P { trans a -> b { guard 1 + x * 2
        "#]],
        );
    }
}
