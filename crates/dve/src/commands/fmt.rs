//! `dve fmt`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use dve_semantics::{Code, Overrides, Severity};

use crate::project::{Ltl, Notice, Project};
use crate::render::notices;
use crate::status::Status;

#[derive(clap::Args)]
#[command(
    after_help = "Exit status: 0 done, 1 --check found a file to format, 2 bad input or usage"
)]
pub(crate) struct Arguments {
    /// Models; an .ltl file is left as it is
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing, and list the files that are not formatted
    #[arg(long)]
    check: bool,
}

pub(crate) fn run(arguments: &Arguments) -> io::Result<Status> {
    let mut status = Status::Success;
    for path in &arguments.files {
        match format_file(path, arguments.check) {
            Ok(true) if arguments.check => {
                writeln!(io::stdout(), "{} is not formatted", path.display())?;
                if status == Status::Success {
                    status = Status::Violated;
                }
            }
            Ok(_) => {}
            Err(errors) => {
                notices::print(&mut anstream::stderr(), &errors)?;
                status = Status::BadInput;
            }
        }
    }
    Ok(status)
}

/// Tells whether formatting changes the file.
fn format_file(path: &Path, is_dry_run: bool) -> Result<bool, Vec<Notice>> {
    let failure = |code, message: String| vec![Notice::error(code, message, path)];
    let file = dve_files::read(path).map_err(|it| failure("unreadable-file", it.to_string()))?;
    if dve_files::is_ltl(path) {
        return Ok(false);
    }
    if file.text.len() > dve_semantics::limits::MAX_FILE_SIZE {
        return Err(refusal(path, Code::FileTooLarge));
    }
    let text = dve_format::format(&file.text).map_err(|error| refusal(path, error.kind.into()))?;
    let differs = text != file.text;
    if differs && !is_dry_run {
        dve_files::replace(path, &text, file.encoding)
            .map_err(|error| failure("unwritable-file", error.to_string()))?;
    }
    Ok(differs)
}

/// The errors that stand in the way, as `dve lint` shows them.
fn refusal(path: &Path, code: Code) -> Vec<Notice> {
    let mut errors = Project::load(path, Ltl::None, Overrides::default()).notices;
    errors.retain(|it| it.severity == Severity::Error && it.code == code.as_str());
    let message = format!("`{}` is left as it is, since it has errors", path.display());
    errors.push(Notice::error("not-formatted", message, path));
    errors
}
