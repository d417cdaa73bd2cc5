//! A model and its properties, read from disk and compiled, with the means to name places in them.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use dve_files::{ColumnUnit, Lines};
use dve_semantics::{Diagnostic, Location, Lowered, Overrides, Severity, Source, Sources};

/// Which `.ltl` file belongs to the model.
pub(crate) enum Ltl<'a> {
    None,
    Beside,
    Given(&'a Path),
}

pub(crate) struct Project {
    model_path: PathBuf,
    ltl_path: Option<PathBuf>,
    pub(crate) sources: Sources,
    model_lines: Lines,
    ltl_lines: Lines,
    pub(crate) notices: Vec<Notice>,
    /// The warnings that one of `notices` sums up.
    pub(crate) surplus: Vec<Notice>,
    /// Present unless there is an error.
    pub(crate) lowered: Option<Lowered>,
}

/// A diagnostic, ready to print.
pub(crate) struct Notice {
    pub(crate) severity: Severity,
    pub(crate) code: &'static str,
    pub(crate) message: String,
    pub(crate) file: String,
    pub(crate) excerpt: Option<Excerpt>,
    pub(crate) help: Vec<String>,
}

/// The line on which something starts, and its bytes within that line.
pub(crate) struct Excerpt {
    pub(crate) line: usize,
    pub(crate) text: String,
    pub(crate) span: std::ops::Range<usize>,
}

impl Excerpt {
    /// In characters, from 1.
    pub(crate) fn column(&self) -> usize {
        self.text[..self.span.start].chars().count() + 1
    }
}

impl Notice {
    /// An error about a whole file, or about the command line.
    pub(crate) fn error(code: &'static str, message: String, file: &Path) -> Notice {
        let file = file.display().to_string();
        Notice { severity: Severity::Error, code, message, file, excerpt: None, help: Vec::new() }
    }
}

impl Project {
    pub(crate) fn load(path: &Path, ltl: Ltl, overrides: Overrides) -> Project {
        let ltl_path = match ltl {
            Ltl::None => None,
            Ltl::Beside => dve_files::ltl_beside(path),
            Ltl::Given(path) => Some(path.to_owned()),
        };
        let mut notices = Vec::new();
        if dve_files::is_ltl(path) {
            let message = format!(
                "`{}` holds properties; name the model that they belong to",
                path.display()
            );
            notices.push(Notice::error("not-a-model", message, path));
        }
        let mut read = |path: &Path| match dve_files::read(path) {
            Ok(file) => file.text,
            Err(error) => {
                notices.push(Notice::error("unreadable-file", error.to_string(), path));
                String::new()
            }
        };
        let sources = Sources { model: read(path), ltl: ltl_path.as_deref().map(read), overrides };
        let mut project = Project {
            model_path: path.to_owned(),
            ltl_path,
            model_lines: Lines::new(sources.text(Source::Model)),
            ltl_lines: Lines::new(sources.text(Source::Ltl)),
            sources,
            notices,
            surplus: Vec::new(),
            lowered: None,
        };
        if project.notices.is_empty() {
            let compilation = dve_semantics::lint(&project.sources);
            let notices = |is_surplus: bool| {
                let found = compilation.diagnostics.iter().filter(|it| it.is_surplus == is_surplus);
                found.map(|it| project.notice(it)).collect()
            };
            (project.notices, project.surplus) = (notices(false), notices(true));
            project.lowered = compilation.lowered;
        }
        project
    }

    fn notice(&self, diagnostic: &Diagnostic) -> Notice {
        Notice {
            help: diagnostic.fixes.iter().map(|fix| fix.title.clone()).collect(),
            ..self.notice_at(
                diagnostic.location,
                diagnostic.severity(),
                diagnostic.code.as_str(),
                &diagnostic.message,
            )
        }
    }

    pub(crate) fn notice_at(
        &self,
        at: Location,
        severity: Severity,
        code: &'static str,
        message: &str,
    ) -> Notice {
        let lines = self.lines(at.source);
        let (line, start) = lines.position(at.range.start().into(), ColumnUnit::Byte);
        let text = lines.line(line).to_owned();
        let span = start..text.floor_char_boundary(start + usize::from(at.range.len()));
        let excerpt = Some(Excerpt { line: line + 1, text, span });
        Notice {
            severity,
            code,
            message: message.into(),
            file: self.name(at.source),
            excerpt,
            help: Vec::new(),
        }
    }

    fn lines(&self, source: Source) -> Cow<'_, Lines> {
        match source {
            Source::Model => Cow::Borrowed(&self.model_lines),
            Source::Ltl => Cow::Borrowed(&self.ltl_lines),
            option => Cow::Owned(Lines::new(self.sources.text(option))),
        }
    }

    /// From 1.
    pub(crate) fn line(&self, at: Location) -> usize {
        self.lines(at.source).position(at.range.start().into(), ColumnUnit::Byte).0 + 1
    }

    pub(crate) fn name(&self, source: Source) -> String {
        match source {
            Source::Model => self.model_path.display().to_string(),
            Source::Ltl => self.ltl_path.as_ref().unwrap_or(&self.model_path).display().to_string(),
            Source::Formula(_) => "--formula".into(),
            Source::Invariant(_) => "--invariant".into(),
            Source::Input(_) => "-D".into(),
        }
    }

    /// `m.dve:14`, or the text of an option.
    pub(crate) fn place(&self, at: Location) -> String {
        match at.source {
            Source::Model | Source::Ltl => format!("{}:{}", self.name(at.source), self.line(at)),
            option => self.sources.text(option).trim().into(),
        }
    }
}
