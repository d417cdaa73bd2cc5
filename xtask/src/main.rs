//! The project's chores, each a `cargo xtask` command.

mod binary;
mod conformance;
mod corpus;
mod errata;
mod nvim;
mod responsiveness;

use clap::Parser;

/// The project's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check the answers for a corpus of models, and fail on any miss
    Conformance(conformance::Arguments),
    /// Drive the server from a real headless Neovim, which this installs
    NvimTest(nvim::Arguments),
    /// Time the server while it searches, and on a long counterexample
    Responsiveness(responsiveness::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Conformance(arguments) => conformance::run(&arguments),
        Task::NvimTest(arguments) => nvim::run(&arguments),
        Task::Responsiveness(arguments) => responsiveness::run(&arguments),
    }
}
