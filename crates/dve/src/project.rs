//! A model and its properties, read from disk and compiled, with the means to name places in them.

use std::path::{Path, PathBuf};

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

/// Where each line starts, whether lines end in LF, CRLF or CR.
#[derive(Default)]
struct Lines(Vec<usize>);

impl Lines {
    fn of(text: &str) -> Lines {
        let ends = text.match_indices(['\n', '\r']).map(|(at, _)| at);
        Lines(ends.filter(|&at| !text[at..].starts_with("\r\n")).map(|at| at + 1).collect())
    }

    /// The number of the line, from 1, and where it starts.
    fn find(&self, offset: usize) -> (usize, usize) {
        let before = self.0.partition_point(|&start| start <= offset);
        (before + 1, before.checked_sub(1).map_or(0, |line| self.0[line]))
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
            model_lines: Lines::of(&sources.model),
            ltl_lines: Lines::of(sources.text(Source::Ltl)),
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
        let (line, start) = self.locate(at);
        let rest = &self.sources.text(at.source)[start..];
        let text = rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())].to_owned();
        let within = |offset: usize| (offset - start).min(text.len());
        let span = within(at.range.start().into())..within(at.range.end().into());
        let excerpt = Some(Excerpt { line, text, span });
        Notice {
            severity,
            code,
            message: message.into(),
            file: self.name(at.source),
            excerpt,
            help: Vec::new(),
        }
    }

    fn locate(&self, at: Location) -> (usize, usize) {
        let offset = at.range.start().into();
        match at.source {
            Source::Model => self.model_lines.find(offset),
            Source::Ltl => self.ltl_lines.find(offset),
            other => Lines::of(self.sources.text(other)).find(offset),
        }
    }

    pub(crate) fn line(&self, at: Location) -> usize {
        self.locate(at).0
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
