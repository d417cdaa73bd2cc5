//! The formatter changes only white space, and settles at once.

use dve_syntax::{Fix, Parse, SyntaxKind, TextRange, TextSize, parse_model};

use crate::trees::{check_edits, outline, tokens};

pub fn formatter(text: &str) {
    let before = parse_model(text);
    let Ok(edits) = dve_format::edits(&before) else {
        return assert!(!before.errors.is_empty(), "a valid model is refused");
    };
    check_edits(text, &edits);
    let formatted = Fix { title: String::new(), edits: edits.clone() }.apply(text);
    let after = parse_model(&formatted);
    assert_eq!(words(&after), words(&before), "a token or a comment has changed");
    assert_eq!(outline(&after), outline(&before), "the tree has changed");
    assert_eq!(dve_format::format(&formatted).as_ref(), Ok(&formatted), "a second run differs");
    for end in ['\r', '\n'] {
        let is_new = formatted.contains(end) && !text.contains(end);
        assert!(!is_new || !text.contains(['\r', '\n']), "a new kind of line end appears");
    }

    let half = TextSize::of(&text[..text.floor_char_boundary(text.len() / 2)]);
    let some = dve_format::edits_within(&before, TextRange::new(half, TextSize::of(text)));
    assert!(some.is_ok_and(|some| edits.ends_with(&some)), "a range is formatted differently");
}

fn words(parse: &Parse) -> Vec<String> {
    let words = tokens(&parse.syntax()).filter(|token| token.kind() != SyntaxKind::Whitespace);
    words.map(|token| token.text().to_owned()).collect()
}
