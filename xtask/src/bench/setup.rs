//! The options that the benchmarks over a corpus share.

use std::path::PathBuf;

use crate::binary::Binary;

#[derive(clap::Args)]
pub(super) struct Setup {
    /// The folder with cases.jsonl
    #[arg(long, default_value = "../shared/corpus")]
    pub(super) corpus: PathBuf,
    /// Runs of each command, of which the fastest counts
    #[arg(long, default_value_t = 3)]
    pub(super) rounds: usize,
    #[command(flatten)]
    pub(super) binary: Binary,
}
