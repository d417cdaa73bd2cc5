//! What every parser promises.

use std::ops::Range;

use dve_syntax::{Edit, MAX_NESTING, Parse, SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

/// The parser of models.
pub fn model(text: &str) {
    let parse = parsed(text, dve_syntax::parse_model);
    for word in dve_syntax::option_words(&parse.green) {
        assert!(part(text, word.range).starts_with(&word.name), "{word:?} is misplaced");
    }
}

/// Parses the text, and checks the tree and its errors.
pub(crate) fn parsed(text: &str, parser: impl Fn(&str) -> Parse) -> Parse {
    let parse = parser(text);
    let root = parse.syntax();
    assert_eq!(root.to_string(), text, "the tree does not spell the text");
    assert!(height(&root) <= 3 * MAX_NESTING, "the tree is too deep to recurse on");
    assert!(tokens(&root).all(|token| !token.text().is_empty()), "a token is empty");

    let is_skipped = |kind| matches!(kind, SyntaxKind::Error | SyntaxKind::Unknown);
    let skips_text = root.descendants_with_tokens().any(|it| is_skipped(it.kind()));
    assert!(!skips_text || !parse.errors.is_empty(), "text is skipped without an error");
    assert!(parse.errors.is_sorted_by_key(|error| error.range.start()));
    for error in &parse.errors {
        part(text, error.range);
        error.fix.iter().for_each(|fix| check_edits(text, &fix.edits));
    }

    if text.contains('\n') && !text.contains('\r') {
        let line_end = if text.len().is_multiple_of(2) { "\r\n" } else { "\r" };
        let other = parser(&text.replace('\n', line_end));
        assert_eq!(outline(&other), outline(&parse), "{line_end:?} is read differently");
    }
    parse
}

/// Panics unless the range lies in the text, on the boundaries of characters.
pub(crate) fn part(text: &str, range: TextRange) -> &str {
    text.get(Range::<usize>::from(range)).unwrap_or_else(|| panic!("{range:?} is not in the text"))
}

pub(crate) fn check_edits(text: &str, edits: &[Edit]) {
    assert!(edits.iter().all(|edit| part(text, edit.range) != edit.text), "an edit does nothing");
    let are_apart = |a: &Edit, b: &Edit| a.range.end() <= b.range.start();
    assert!(edits.is_sorted_by(are_apart), "edits overlap, or are out of order: {edits:?}");
}

pub(crate) fn tokens(root: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    root.descendants_with_tokens().filter_map(|it| it.into_token())
}

/// The kinds of the nodes, the tokens and the errors, without the white space.
pub(crate) fn outline(parse: &Parse) -> (Vec<SyntaxKind>, Vec<dve_syntax::ErrorKind>) {
    let kinds = parse.syntax().descendants_with_tokens().map(|it| it.kind());
    let errors = parse.errors.iter().map(|error| error.kind);
    (kinds.filter(|&kind| kind != SyntaxKind::Whitespace).collect(), errors.collect())
}

fn height(node: &SyntaxNode) -> usize {
    1 + node.children().map(|child| height(&child)).max().unwrap_or(0)
}
