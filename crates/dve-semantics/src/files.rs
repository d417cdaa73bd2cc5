//! The trees of the model and of its `.ltl` file. A file that is past a limit is read as empty.

use dve_syntax::{Parse, TextRange, TextSize};

use crate::db::{Db, Project};
use crate::diagnostic::Problem;
use crate::limits::{MAX_FILE_SIZE, MAX_ITEMS};
use crate::{Code, Diagnostic, Source};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct File {
    pub(crate) tree: Parse,
    refusal: Option<Problem>,
}

impl File {
    fn parse(text: &str, parser: fn(&str) -> Parse) -> File {
        let refused = |code, range, message: String| File {
            tree: parser(""),
            refusal: Some(Problem::new(code, range, message)),
        };
        if text.len() > MAX_FILE_SIZE {
            let message =
                format!("this file is too large; the limit is {} MiB", MAX_FILE_SIZE >> 20);
            return refused(Code::FileTooLarge, TextRange::default(), message);
        }
        let tree = parser(text);
        let Some(surplus) = tree.syntax().children().nth(MAX_ITEMS) else {
            return File { tree, refusal: None };
        };
        // Text that is no DVE at all falls into many pieces too, and its first error says more.
        if let Some(error) = tree.errors.first() {
            return File { tree: parser(""), refusal: Some(error.into()) };
        }
        let message = format!(
            "this file has too many declarations, processes and properties; the limit is {MAX_ITEMS}"
        );
        refused(Code::TooManyItems, TextRange::empty(surplus.text_range().start()), message)
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn model_file(db: &dyn salsa::Database, project: Project) -> File {
    File::parse(project.model(db), dve_syntax::parse_model)
}

#[salsa::tracked(no_eq)]
pub(crate) fn ltl_file(db: &dyn salsa::Database, project: Project) -> File {
    File::parse(project.text(db, Source::Ltl), dve_syntax::parse_ltl_file)
}

fn files(db: &Db, project: Project) -> [(Source, &File); 2] {
    [(Source::Model, model_file(db, project)), (Source::Ltl, ltl_file(db, project))]
}

pub(crate) fn trees(db: &Db, project: Project) -> [(Source, &Parse); 2] {
    files(db, project).map(|(source, file)| (source, &file.tree))
}

/// Why a file is read as empty, if one is.
pub(crate) fn refusal(db: &Db, project: Project) -> Option<Diagnostic> {
    let mut files = files(db, project).into_iter();
    files.find_map(|(source, file)| Some(file.refusal.clone()?.placed(source, TextSize::new(0))))
}
