//! `dve completions`.

use std::io::{self, Write};

use clap_complete::Shell;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The shell that is to load the script
    shell: Shell,
}

pub(crate) fn run(arguments: &Arguments, whole: &clap::Command) -> io::Result<()> {
    // The generators offer hidden subcommands too, and panic if they cannot write.
    let public = whole.get_subcommands().filter(|it| !it.is_hide_set()).cloned();
    let mut command =
        clap::Command::new("dve").version(env!("CARGO_PKG_VERSION")).subcommands(public);
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "dve", &mut script);
    io::stdout().write_all(&script)
}
