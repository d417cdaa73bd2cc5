//! The model under debug, read from disk and compiled.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dve_files::{ColumnUnit, Lines};
use dve_model::{Expr, Job, Model, ProcessId};
use dve_semantics::{Database, Diagnostic, Location, Lowered, Overrides, Snapshot};
use dve_semantics::{Source, SourceMap, Sources};

use crate::client::to_path;
use crate::protocol::Launch;

const MAX_ERRORS_SHOWN: usize = 5;

pub(crate) struct Program {
    pub(crate) path: PathBuf,
    semantics: Snapshot,
    lowered: Arc<Lowered>,
    lines: Lines,
}

impl Program {
    pub(crate) fn load(launch: &Launch) -> Result<Program, String> {
        let path = std::path::absolute(to_path(&launch.program))
            .map_err(|_| "`launch` needs `program`, the path of a model")?;
        let path = match dve_files::is_ltl(&path) {
            true => dve_files::model_beside(&path).ok_or_else(|| {
                format!("`{}` holds properties, and no model stands beside it", path.display())
            })?,
            false => path,
        };
        let ltl_path = launch.ltl.as_deref().map(to_path).or_else(|| dve_files::ltl_beside(&path));
        let read =
            |path: &Path| dve_files::read(path).map(|it| it.text).map_err(|it| it.to_string());
        let sources = Sources {
            model: read(&path)?,
            ltl: ltl_path.as_deref().map(read).transpose()?,
            overrides: Overrides {
                inputs: launch.inputs.clone(),
                overflow: launch.overflow,
                fair: launch.fair,
                formulas: launch.formulas.clone(),
                invariants: launch.invariants.clone(),
            },
        };
        let semantics = Database::new(sources).snapshot();
        let Some(lowered) = semantics.lowered().cloned() else {
            return Err(list_errors(&semantics, &path, ltl_path.as_deref()));
        };
        if lowered.job.model.processes.is_empty() {
            return Err(format!("`{}` has no process to debug", path.display()));
        }
        Ok(Program { path, lines: Lines::new(semantics.text(Source::Model)), semantics, lowered })
    }

    pub(crate) fn job(&self) -> &Job {
        &self.lowered.job
    }

    pub(crate) fn model(&self) -> &Model {
        &self.job().model
    }

    pub(crate) fn map(&self) -> &SourceMap {
        &self.lowered.source_map
    }

    /// The position in the job of the check with this name.
    pub(crate) fn check(&self, name: &str) -> Result<usize, String> {
        let names: Vec<_> = self.job().checks.iter().map(|check| check.name.as_str()).collect();
        names.iter().position(|&it| it == name).ok_or_else(|| match names.is_empty() {
            true => format!("the model has no property `{name}`, nor any other"),
            false => format!("the model has no property `{name}`; it has `{}`", names.join("`, `")),
        })
    }

    /// The line and the column where a part of the model starts, and those where it ends.
    pub(crate) fn span(&self, location: Location) -> [(usize, usize); 2] {
        [location.range.start(), location.range.end()]
            .map(|it| self.lines.position(it.into(), ColumnUnit::Utf16))
    }

    pub(crate) fn is_at(&self, path: &Path) -> bool {
        let real = |path: &Path| fs::canonicalize(path).ok();
        path == self.path || real(path).is_some_and(|it| Some(it) == real(&self.path))
    }

    /// The first line, from 0, in which the file on disk now differs from what was launched.
    pub(crate) fn first_changed_line(&self) -> Option<usize> {
        let now = Lines::new(dve_files::read(&self.path).ok()?.text);
        (0..self.lines.count().max(now.count())).find(|&it| now.line(it) != self.lines.line(it))
    }

    /// Lowers `text` as if it were written in `process`.
    pub(crate) fn expression(
        &self,
        text: &str,
        process: Option<ProcessId>,
    ) -> Result<Expr, String> {
        self.semantics.expression(text, process)
    }
}

fn list_errors(semantics: &Snapshot, model: &Path, ltl: Option<&Path>) -> String {
    let line = |error: &Diagnostic| {
        let Location { source, range } = error.location;
        let file = match source {
            Source::Model => Some(model),
            Source::Ltl => ltl,
            _ => None,
        };
        let text = semantics.text(source);
        let (line, col) = Lines::new(text).position(range.start().into(), ColumnUnit::Utf16);
        match file.and_then(Path::file_name) {
            Some(file) => format!("{}:{}:{}: {}", file.display(), line + 1, col + 1, error.message),
            None => format!("in `{text}`: {}", error.message),
        }
    };
    let mut errors = semantics.diagnostics().iter().filter(|it| it.is_error());
    let mut lines: Vec<_> = errors.by_ref().take(MAX_ERRORS_SHOWN).map(line).collect();
    lines.extend(Some(errors.count()).filter(|&it| it > 0).map(|it| format!("and {it} more")));
    format!("the model has errors:\n{}", lines.join("\n"))
}
