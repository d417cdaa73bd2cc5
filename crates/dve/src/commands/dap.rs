//! `dve dap`.

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Use standard input and output, as the adapter always does
    #[arg(long)]
    stdio: bool,
}
