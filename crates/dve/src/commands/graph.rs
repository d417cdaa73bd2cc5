//! `dve graph`.

use std::io::{self, Write};
use std::path::PathBuf;

use dve_ide::{FileKind, Host};
use dve_semantics::Overrides;

use crate::options::Format;
use crate::project::{Ltl, Notice, Project};
use crate::render::notices;
use crate::status::Status;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The model
    file: PathBuf,
    /// Only this process or template
    #[arg(long, value_name = "NAME")]
    process: Option<String>,
}

pub(crate) fn run(arguments: &Arguments) -> io::Result<Status> {
    let project = Project::load(&arguments.file, Ltl::None, Overrides::default());
    if project.lowered.is_none() {
        return notices::refuse(&project.notices, Format::Text, []);
    }
    let mut host = Host::default();
    let model = host.add_file(FileKind::Model);
    host.set_text(model, &project.sources.model);
    let mut diagrams = dve_ide::diagrams(&host.snapshot(), model);
    if let Some(name) = &arguments.process {
        let names: Vec<_> = diagrams.iter().map(|it| format!("`{}`", it.process)).collect();
        diagrams.retain(|diagram| diagram.process == *name);
        if diagrams.is_empty() {
            let message = format!("the model has no process `{name}`; it has {}", names.join(", "));
            let error = Notice::error("unknown-process", message, &arguments.file);
            return notices::refuse(&[error], Format::Text, []);
        }
    }
    io::stdout().write_all(dve_ide::to_dot(&diagrams).as_bytes())?;
    Ok(Status::Success)
}
