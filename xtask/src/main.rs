//! The project's chores, each a `cargo xtask` command.

mod bench;
mod binary;
mod conformance;
mod corpus;
mod errata;
mod nvim;

use clap::Parser;

/// The project's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check the answers for a corpus of models, and fail on any miss
    Conformance(conformance::Arguments),
    /// Drive the server from a real headless Neovim, which this installs
    NvimTest(nvim::Arguments),
    /// Measure speed and memory against their targets; by default, those of the search
    Bench(bench::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Conformance(arguments) => conformance::run(&arguments),
        Task::NvimTest(arguments) => nvim::run(&arguments),
        Task::Bench(arguments) => bench::run(&arguments),
    }
}
