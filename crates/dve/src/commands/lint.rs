//! `dve lint`.

use std::io;
use std::path::{Path, PathBuf};

use dve_semantics::{Overrides, Severity};

use crate::options::Format;
use crate::project::{Ltl, Notice, Project};
use crate::render::{json, notices};
use crate::status::Status;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Models, each with the .ltl file beside it
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How diagnostics are printed
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// List every warning, also where very many have one code
    #[arg(long)]
    all: bool,
}

pub(crate) fn run(arguments: &Arguments) -> io::Result<Status> {
    let (mut models, mut found) = (Vec::new(), Vec::new());
    for file in &arguments.files {
        match model_of(file) {
            Ok(model) if models.contains(&model) => {}
            Ok(model) => {
                let project = Project::load(&model, Ltl::Beside, Overrides::default());
                found.extend(project.notices);
                found.extend(project.surplus.into_iter().filter(|_| arguments.all));
                models.push(model);
            }
            Err(message) => found.push(Notice::error("not-a-model", message, file)),
        }
    }
    match arguments.format {
        Format::Text => notices::print(&mut anstream::stdout(), &found)?,
        Format::Json => json::print(&found, [])?,
    }
    let has_errors = found.iter().any(|notice| notice.severity == Severity::Error);
    Ok(if has_errors { Status::BadInput } else { Status::Success })
}

/// An `.ltl` file means something only together with its model.
fn model_of(file: &Path) -> Result<PathBuf, String> {
    if !dve_files::is_ltl(file) {
        return Ok(file.to_owned());
    }
    dve_files::read(file).map_err(|error| error.to_string())?;
    dve_files::model_beside(file)
        .ok_or_else(|| format!("`{}` has no model beside it", file.display()))
}
