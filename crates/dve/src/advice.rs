//! What to say when the files that were named are not the ones that were meant.

use std::path::Path;

use dve_semantics::{Lowered, Severity, Source};

use crate::project::{Notice, Project};

/// What was probably meant by a model that cannot be read.
pub(crate) fn for_unreadable(notice: &Notice) -> Option<String> {
    let path = Path::new(&notice.file);
    let completed = path.with_added_extension("dve");
    if notice.code != "unreadable-file" {
        None
    } else if completed.is_file() {
        Some(format!("Did you mean `{}`?", completed.display()))
    } else if path.is_dir() {
        Some(format!("Name a file in it, such as `{}`", first_model_in(path)?))
    } else {
        None
    }
}

fn first_model_in(folder: &Path) -> Option<String> {
    let paths = folder.read_dir().ok()?.flatten().map(|entry| entry.path());
    let models = paths.filter(|it| it.extension().is_some_and(|it| it.eq_ignore_ascii_case("dve")));
    Some(models.min()?.display().to_string())
}

/// Bare formulas in an `.ltl` file are prose, and "all hold" would seem to speak of them.
pub(crate) fn for_ltl_without_properties(project: &Project, lowered: &Lowered) -> Option<Notice> {
    let has_text = project.sources.ltl.is_some();
    // A file of nothing but `#define` lines is of use to `--formula`.
    let uses_it = |source| matches!(source, Source::Ltl | Source::Formula(_));
    if !has_text || lowered.source_map.checks.iter().any(|it| uses_it(it.source)) {
        return None;
    }
    let file = project.name(Source::Ltl);
    let message = format!("`{file}` has no `#property` line, so nothing in it is checked");
    Some(Notice {
        severity: Severity::Warning,
        help: vec!["Write each formula as `#property FORMULA`".into()],
        ..Notice::error("no-properties", message, Path::new(&file))
    })
}
