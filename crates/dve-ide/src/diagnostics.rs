//! Everything that is underlined in a file: errors, warnings and what the last search found.

use dve_semantics::Source;
use dve_syntax::TextRange;

use crate::{FileId, FileRange, Snapshot};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: &'static str,
    pub range: TextRange,
    pub message: String,
    pub related: Vec<Related>,
    /// Whether to grey the text out.
    pub unnecessary: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub place: FileRange,
    pub message: String,
}

impl Diagnostic {
    pub(crate) fn new(
        severity: Severity,
        code: &'static str,
        range: TextRange,
        message: impl Into<String>,
    ) -> Diagnostic {
        let message = message.into();
        Diagnostic { severity, code, range, message, related: Vec::new(), unnecessary: false }
    }

    pub(crate) fn is_shown(&self, disabled: &[String]) -> bool {
        self.severity == Severity::Error || !disabled.iter().any(|code| code == self.code)
    }
}

/// The codes in `disabled` are left out, except for errors.
pub fn diagnostics(snapshot: &Snapshot, file: FileId, disabled: &[String]) -> Vec<Diagnostic> {
    let of_text = snapshot.semantics(file).diagnostics_with_lints().iter();
    let mut all: Vec<_> = of_text.filter_map(|found| placed(snapshot, file, found)).collect();
    all.extend(snapshot.problems(file).map(|problem| {
        Diagnostic::new(Severity::Error, "unreadable-file", snapshot.system_range(file), problem)
    }));
    all.extend(snapshot.results(file).iter().flat_map(|results| results.diagnostics(file)));
    all.retain(|it| it.is_shown(disabled));
    all
}

/// A diagnostic of the front end, if it is to show in `file`.
pub(crate) fn placed(
    snapshot: &Snapshot,
    file: FileId,
    found: &dve_semantics::Diagnostic,
) -> Option<Diagnostic> {
    let semantics = snapshot.semantics(file);
    let (mut range, mut message) = (found.location.range, found.message.clone());
    match (found.location.source, snapshot.source(file)) {
        (setting @ Source::Input(_), Source::Model) => {
            let name = semantics.text(setting).split('=').next()?;
            let mut definitions = semantics.index().definitions().iter();
            let input = definitions.find(|it| it.name == name && it.owner.is_none());
            range = input.map_or_else(|| snapshot.system_range(file), |it| it.location.range);
            message = format!("in the setting `dve.inputs`: {}", message.replacen("-D ", "", 1));
        }
        (source, own) if source != own => return None,
        // Without a model every name would be unknown, so only the syntax is judged.
        _ if snapshot.model_of(file).is_none() => {
            semantics.ltl_tree().errors.iter().find(|error| error.message == found.message)?;
        }
        _ => {}
    }
    let severity = match found {
        _ if found.is_error() => Severity::Error,
        _ if found.is_surplus => Severity::Hint,
        _ => Severity::Warning,
    };
    let unnecessary = found.code.marks_dead_text();
    Some(Diagnostic {
        unnecessary,
        ..Diagnostic::new(severity, found.code.as_str(), range, message)
    })
}
