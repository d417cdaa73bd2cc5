//! The `dve` binary: arguments in, text or JSON out, and an exit status that scripts can rely on.

mod advice;
mod commands;
mod options;
mod project;
mod render;
mod status;
mod terminal;
mod usage;

use std::env;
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
    /// Print errors and warnings, without verifying
    Lint(commands::lint::Arguments),
    /// Format models in place
    Fmt(commands::fmt::Arguments),
    /// Print the states and transitions of each process, for Graphviz
    Graph(commands::graph::Arguments),
    /// Run the language server, for an editor
    Lsp(commands::serve::Arguments),
    /// Run the debug adapter, for an editor
    Dap(commands::serve::Arguments),
    /// Print a script that completes these commands in a shell
    Completions(commands::completions::Arguments),
}

fn parse() -> Command {
    let exit = |error| {
        let whole = Cli::command();
        let subcommand = env::args_os().nth(1).and_then(|name| whole.find_subcommand(name));
        usage::with_tip(error, &whole, subcommand).exit()
    };
    Cli::try_parse().unwrap_or_else(exit).command
}

fn run() -> io::Result<ExitCode> {
    // Clap would offer even a hidden command, in tips and in completions.
    if env::args_os().nth(1).is_some_and(|it| it == dve_lsp::VERIFIER_SUBCOMMAND) {
        return dve_lsp::run_verifier().map(|()| ExitCode::SUCCESS);
    }
    let status = match parse() {
        Command::Lsp(_) => return commands::serve::language_server(),
        Command::Dap(_) => return commands::serve::debug_adapter(),
        Command::Check(arguments) => commands::check::run(&arguments),
        Command::Stats(arguments) => commands::stats::run(&arguments),
        Command::Lint(arguments) => commands::lint::run(&arguments),
        Command::Fmt(arguments) => commands::fmt::run(&arguments),
        Command::Graph(arguments) => commands::graph::run(&arguments),
        Command::Completions(arguments) => commands::completions::run(&arguments, Cli::command()),
    };
    // These commands report faults of their input themselves.
    let explained = |error: io::Error| {
        io::Error::new(error.kind(), format!("cannot write the output: {error}"))
    };
    status.map(ExitCode::from).map_err(explained)
}

fn main() -> ExitCode {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run);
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
