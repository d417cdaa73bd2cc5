//! `dve lsp` and `dve dap`.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Use standard input and output, which is the only way
    #[arg(long)]
    stdio: bool,
}

pub(crate) fn language_server() -> io::Result<ExitCode> {
    explain_the_silence()?;
    dve_lsp::run_server()
}

pub(crate) fn debug_adapter() -> io::Result<ExitCode> {
    explain_the_silence()?;
    dve_dap::serve().map(|()| ExitCode::SUCCESS)
}

fn explain_the_silence() -> io::Result<()> {
    const NOTE: &str = "This command is for an editor to start, and now waits for its messages. \
                        Ctrl-C ends it.";
    if io::stdin().is_terminal() { writeln!(io::stderr(), "{NOTE}") } else { Ok(()) }
}
