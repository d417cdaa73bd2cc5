//! `cargo xtask bench`: every target of speed and memory, measured on the real binary.

mod editor;
mod inputs;
mod latency;
mod limits;
mod measure;
mod plot;
mod responsiveness;
mod saving;
mod search;
mod setup;
mod spin;

use anyhow::Result;
use clap::Subcommand;

#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true)]
#[group(skip)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    other: Option<Other>,
    #[command(flatten)]
    search: search::Arguments,
}

#[derive(Subcommand)]
enum Other {
    /// Typing, hover and completion in a large model
    Editor(editor::Arguments),
    /// Wide inputs, the choice of a data mode, and the paper's experiment with its plots
    Inputs(inputs::Arguments),
    /// How soon each limit is refused, and how the front end grows with the text
    Limits(limits::Arguments),
    /// The server while it searches, and on a long counterexample
    Responsiveness(responsiveness::Arguments),
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    match &arguments.other {
        None => search::run(&arguments.search),
        Some(Other::Editor(arguments)) => editor::run(arguments),
        Some(Other::Inputs(arguments)) => inputs::run(arguments),
        Some(Other::Limits(arguments)) => limits::run(arguments),
        Some(Other::Responsiveness(arguments)) => responsiveness::run(arguments),
    }
}
