//! Errors and warnings, first relative to an item and then placed in a source.

use dve_syntax::{Fix, SyntaxError, TextRange, TextSize};

use crate::{Code, Location, Severity, Source};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub message: String,
    pub location: Location,
    /// Alternative repairs, each in the diagnostic's own source.
    pub fixes: Vec<Fix>,
    /// One of very many warnings with this code, which an earlier one has summed up.
    pub is_surplus: bool,
}

impl Diagnostic {
    pub fn severity(&self) -> Severity {
        self.code.severity()
    }

    pub fn is_error(&self) -> bool {
        self.severity() == Severity::Error
    }

    pub(crate) fn order(&self) -> (Source, TextSize, Severity) {
        (self.location.source, self.location.range.start(), self.severity())
    }
}

/// A diagnostic that does not know where its item is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    pub(crate) code: Code,
    pub(crate) range: TextRange,
    pub(crate) message: String,
    pub(crate) fix: Option<Fix>,
}

/// Problems of several items, each with the number of its item.
pub(crate) type Problems = Vec<(usize, Problem)>;

impl Problem {
    pub(crate) fn new(code: Code, range: TextRange, message: impl Into<String>) -> Problem {
        Problem { code, range, message: message.into(), fix: None }
    }

    pub(crate) fn with_fix(self, fix: Fix) -> Problem {
        Problem { fix: Some(fix), ..self }
    }

    pub(crate) fn shifted(mut self, offset: TextSize) -> Problem {
        self.range += offset;
        self.fix.iter_mut().flat_map(|fix| &mut fix.edits).for_each(|edit| edit.range += offset);
        self
    }

    pub(crate) fn placed(self, source: Source, offset: TextSize) -> Diagnostic {
        let Problem { code, range, message, fix } = self.shifted(offset);
        Diagnostic {
            code,
            message,
            location: Location { source, range },
            fixes: Vec::from_iter(fix),
            is_surplus: false,
        }
    }
}

impl From<&SyntaxError> for Problem {
    fn from(error: &SyntaxError) -> Problem {
        let SyntaxError { kind, message, range, fix } = error.clone();
        Problem { code: kind.into(), range, message, fix }
    }
}

/// `1 value`, `2 values`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
