//! The project's chores, each a `cargo xtask` command.

mod bench;
mod binary;
mod conformance;
mod corpus;
mod dist;
mod editors;
mod errata;
mod install;
mod nvim;
mod rewrites;
mod tools;
mod vscode;

use clap::Parser;

/// The project's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build and install the binary, and the plugins that are asked for
    Install(install::Arguments),
    /// Make the release archive and the VS Code extension, in target/dist
    Dist(dist::Arguments),
    /// Make target/vscode/dve.vsix, the VS Code extension with the server inside
    PackageVscode(binary::Binary),
    /// Check the plugins' types and style
    LintEditors(editors::Choice),
    /// Test the plugins in real editors, which this installs
    TestEditors(editors::Arguments),
    /// Take the screenshots under docs/images again
    Screenshots(editors::Arguments),
    /// Check the answers for a corpus of models, and fail on any miss
    Conformance(conformance::Arguments),
    /// Check that formatting and renaming keep the meaning of every model in a folder
    Rewrites(rewrites::Arguments),
    /// Measure speed and memory against their targets; by default, those of the search
    Bench(bench::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Install(arguments) => install::run(&arguments),
        Task::Dist(arguments) => dist::run(&arguments),
        Task::PackageVscode(binary) => vscode::package(&binary.path()?).map(drop),
        Task::LintEditors(choice) => editors::lint(&choice),
        Task::TestEditors(arguments) => editors::test(&arguments),
        Task::Screenshots(arguments) => editors::take_screenshots(&arguments),
        Task::Conformance(arguments) => conformance::run(&arguments),
        Task::Rewrites(arguments) => rewrites::run(&arguments),
        Task::Bench(arguments) => bench::run(&arguments),
    }
}
