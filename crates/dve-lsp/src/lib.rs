//! The language server: the protocol, the open documents and the background verifier.
//!
//! - Features live in `dve-ide`. A handler only converts, as a plain function of a [`view::View`].
//! - Notifications take effect in order, and a request sees exactly the edits that came before it.
//! - Nothing slow runs on the task that reads messages, and no panic ends the server.
//! - A search runs in a child process, so cancelling is a kill and a crash is a message.

mod backend;
mod capabilities;
mod configuration;
mod convert;
mod documents;
mod error;
mod handlers;
mod incoming;
mod jumps;
mod pairing;
mod parent;
mod protocol;
mod publisher;
mod server;
mod settings;
mod streams;
mod sync;
mod text;
mod transport;
mod verifier;
mod view;

use std::io;
use std::process::ExitCode;

use streams::Streams;
pub use verifier::{VERIFIER_SUBCOMMAND, run_verifier};

/// Features recurse over trees, whose depth the parser bounds.
const STACK_SIZE: usize = 32 << 20;

/// The allocator keeps a heap for each, as large as the most that the thread has ever needed.
const HANDLER_THREADS: usize = 4;

/// Serves one client on standard input and output. The running binary must hand
/// [`VERIFIER_SUBCOMMAND`] to [`run_verifier`].
pub fn run_server() -> io::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(2)
        .max_blocking_threads(HANDLER_THREADS)
        .thread_stack_size(STACK_SIZE)
        .enable_all()
        .build()?;
    let (service, socket) = backend::builder().finish();
    let serving = transport::serve(Streams::start(io::stdin(), io::stdout())?, service, socket);
    let status = runtime.block_on(runtime.spawn(serving));
    // A handler may still be at work, and nobody wants its answer.
    runtime.shutdown_background();
    status.map_err(io::Error::other)
}
