//! The parts of a file that an editor can fold away.

use dve_syntax::{SyntaxElement, SyntaxKind, TextRange};

use crate::text::{line_before, line_ends};
use crate::{FileId, Snapshot};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub range: TextRange,
    pub is_comment: bool,
}

/// Each spans several lines. In the order of their starts.
pub fn folds(snapshot: &Snapshot, file: FileId) -> Vec<Fold> {
    use SyntaxKind::*;
    let text = snapshot.text(file);
    let mut folds: Vec<Fold> = Vec::new();
    for element in snapshot.syntax(file).descendants_with_tokens() {
        let range = element.text_range();
        match element.kind() {
            LineComment | BlockComment | Prose if is_foldable_comment(text, &element) => {
                let continues = |last: &&mut Fold| {
                    last.is_comment && {
                        let between = &text[TextRange::new(last.range.end(), range.start())];
                        between.trim().is_empty() && line_ends(between) <= 1
                    }
                };
                match folds.last_mut().filter(continues) {
                    Some(last) => last.range = last.range.cover(range),
                    None => folds.push(Fold { range, is_comment: true }),
                }
            }
            Process | ForLoop | TransDecl | Transition | ExpressionDef | LtlProperty | Define
            | PropertyLine | VarDecl | ChannelDecl | StateDecl | AssertDecl => {
                folds.push(Fold { range, is_comment: false });
            }
            _ => {}
        }
    }
    folds.retain(|fold| text[fold.range].contains(['\r', '\n']));
    folds
}

fn is_foldable_comment(text: &str, comment: &SyntaxElement) -> bool {
    comment.kind() == SyntaxKind::BlockComment
        || line_before(text, comment.text_range().start()).trim().is_empty()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::fixture;

    #[test]
    fn blocks_lists_and_runs_of_comments_fold_also_when_unfinished() {
        let (host, at) = fixture(
            "// one\n// two\n\n// alone\nbyte x; // after\n// below\nprocess P {\nstate a,\nb;\ntrans\n\
             a -> b {},\na -> b {\nguard x",
        );
        let snapshot = host.snapshot();
        let folds = super::folds(&snapshot, at.file);
        let shown = folds
            .iter()
            .map(|it| format!("{} {:?}\n", it.is_comment, &snapshot.text(at.file)[it.range]));
        expect![[r#"
            true "// one\n// two"
            false "process P {\nstate a,\nb;\ntrans\na -> b {},\na -> b {\nguard x"
            false "state a,\nb;"
            false "trans\na -> b {},\na -> b {\nguard x"
            false "a -> b {\nguard x"
        "#]]
        .assert_eq(&shown.collect::<String>());
    }
}
