//! The words of `// dve:` comments. What they mean is not decided here.

use rowan::{Language, TextRange, TextSize};

use crate::{Dve, GreenNode, SyntaxKind};

/// `name` or `name=value`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OptionWord {
    pub name: String,
    pub value: Option<String>,
    pub range: TextRange,
}

/// The words of every `// dve:` comment in a tree. A second `//` starts a remark.
pub fn option_words(tree: &GreenNode) -> Vec<OptionWord> {
    let mut words = Vec::new();
    let mut offset = TextSize::new(0);
    let mut open = vec![tree.children()];
    while let Some(children) = open.last_mut() {
        match children.next() {
            None => drop(open.pop()),
            Some(rowan::NodeOrToken::Node(node)) => open.push(node.children()),
            Some(rowan::NodeOrToken::Token(token)) => {
                offset += token.text_len();
                if Dve::kind_from_raw(token.kind()) == SyntaxKind::LineComment {
                    comment_words(token.text(), offset, &mut words);
                }
            }
        }
    }
    words
}

fn comment_words(comment: &str, end: TextSize, words: &mut Vec<OptionWord>) {
    let Some(mut rest) = comment[2..].trim_start().strip_prefix("dve:") else { return };
    loop {
        rest = rest.trim_start();
        if rest.is_empty() || rest.starts_with("//") {
            return;
        }
        let start = end - TextSize::of(rest);
        let name = take(&mut rest, |c| c.is_whitespace() || c == '=');
        let mut value = None;
        if let Some(after) = rest.trim_start().strip_prefix('=') {
            rest = after.trim_start();
            value = Some(take(&mut rest, char::is_whitespace));
        }
        let range = TextRange::new(start, end - TextSize::of(rest));
        words.push(OptionWord { name, value, range });
    }
}

fn take(rest: &mut &str, ends: impl Fn(char) -> bool) -> String {
    let (word, after) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
    *rest = after;
    word.trim_end_matches(',').to_owned()
}
