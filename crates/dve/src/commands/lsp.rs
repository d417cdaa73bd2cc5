//! `dve lsp`.

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Use standard input and output, as the server always does
    #[arg(long)]
    stdio: bool,
}
