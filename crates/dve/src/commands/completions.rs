//! `dve completions`.

use std::io::{self, Write};

use clap_complete::Shell;

use crate::status::Status;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The shell that is to load the script
    shell: Shell,
}

pub(crate) fn run(arguments: &Arguments, mut whole: clap::Command) -> io::Result<Status> {
    // The generators panic if they cannot write.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut whole, "dve", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Status::Success)
}
