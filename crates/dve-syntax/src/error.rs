//! Syntax errors and their repairs.

use rowan::{TextRange, TextSize};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub kind: ErrorKind,
    pub message: String,
    pub range: TextRange,
    pub fix: Option<Fix>,
}

/// What went wrong. Each kind has a stable code in the table of diagnostics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Syntax,
    MissingSemicolon,
    MissingSystem,
    AssignmentInCondition,
    ChannelTypeOrder,
    ClauseOrder,
    NeedsBraces,
    TypographicCharacter,
    UnknownCharacter,
    UnclosedComment,
    UnclosedString,
    OtherLanguage,
    TooDeep,
}

/// A repair: edits that do not overlap, in the order of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub range: TextRange,
    pub text: String,
}

impl SyntaxError {
    pub(crate) fn new(kind: ErrorKind, range: TextRange, message: impl Into<String>) -> Self {
        SyntaxError { kind, message: message.into(), range, fix: None }
    }

    pub(crate) fn with_fix(self, fix: Fix) -> Self {
        SyntaxError { fix: Some(fix), ..self }
    }
}

impl Fix {
    pub fn replace(range: TextRange, text: &str) -> Fix {
        let edits = vec![Edit { range, text: text.to_owned() }];
        Fix { title: format!("Change to `{text}`"), edits }
    }

    pub fn insert(offset: TextSize, text: &str) -> Fix {
        Fix { title: format!("Insert `{}`", text.trim()), edits: vec![Edit::insert(offset, text)] }
    }

    pub fn surround(title: &str, range: TextRange, open: &str, close: &str) -> Fix {
        let edits = vec![Edit::insert(range.start(), open), Edit::insert(range.end(), close)];
        Fix { title: title.to_owned(), edits }
    }

    /// The text after the repair.
    pub fn apply(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for edit in self.edits.iter().rev() {
            text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
        }
        text
    }
}

impl Edit {
    pub fn insert(offset: TextSize, text: &str) -> Edit {
        Edit { range: TextRange::empty(offset), text: text.to_owned() }
    }
}
