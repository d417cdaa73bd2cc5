//! The `dve` binary: arguments in, text or JSON out, and an exit status that scripts can rely on.

mod commands;
mod options;
mod project;
mod render;
mod status;
mod terminal;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use status::Status;

/// The front end recurses over trees, whose depth the parser bounds.
const STACK_BYTES: usize = 64 << 20;

/// A model checker and language server for DVE.
#[derive(Parser)]
#[command(version, after_help = status::HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Check every property and print counterexamples
    Check(commands::check::Arguments),
    /// Explore the whole system, without any property, and count it
    Stats(commands::stats::Arguments),
    /// Format models in place
    Fmt(commands::fmt::Arguments),
    /// Print errors and warnings, without verifying
    Lint(commands::lint::Arguments),
    /// Run the debug adapter on standard input and output
    Dap(commands::dap::Arguments),
    /// Print the states and transitions of each process, for Graphviz
    Graph(commands::graph::Arguments),
    /// Run the language server on standard input and output
    Lsp(commands::lsp::Arguments),
    /// Print a script that completes these commands in a shell
    Completions(commands::completions::Arguments),
    #[command(name = dve_lsp::VERIFIER_SUBCOMMAND, hide = true)]
    Verifier,
}

fn run(command: Command) -> io::Result<ExitCode> {
    match command {
        Command::Check(arguments) => commands::check::run(&arguments).map(Status::into),
        Command::Dap(_) => dve_dap::serve().map(|()| ExitCode::SUCCESS),
        Command::Stats(arguments) => commands::stats::run(&arguments).map(Status::into),
        Command::Fmt(arguments) => commands::fmt::run(&arguments).map(Status::into),
        Command::Lint(arguments) => commands::lint::run(&arguments).map(Status::into),
        Command::Graph(arguments) => commands::graph::run(&arguments).map(Status::into),
        Command::Lsp(_) => dve_lsp::run_server(),
        Command::Completions(arguments) => {
            commands::completions::run(&arguments, &Cli::command()).map(|()| ExitCode::SUCCESS)
        }
        Command::Verifier => dve_lsp::run_verifier().map(|()| ExitCode::SUCCESS),
    }
}

fn main() -> ExitCode {
    let command = Cli::parse().command;
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| run(command));
    let finished =
        thread.and_then(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
    finished.unwrap_or_else(|error| {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Status::ClosedPipe.into();
        }
        // If standard error is closed too, the status is all that is left to tell.
        let _ = writeln!(io::stderr(), "error: {error}");
        Status::BadInput.into()
    })
}
