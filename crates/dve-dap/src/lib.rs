//! The debug adapter: it replays a counterexample, or simulates a model, over the Debug Adapter Protocol.
//!
//! - Every step is taken by the plain interpreter, and a counterexample from a client is judged before
//!   it is shown.
//! - A process is shown at the transition that it is about to take, and a breakpoint stops before it.
//! - Each request gets exactly one response. Requests are read between any two steps and during a
//!   search, so nothing that takes long keeps the client from pausing or leaving.

mod adapter;
mod breakpoints;
mod client;
mod dice;
mod program;
mod protocol;
mod run;
mod search;
mod stop;
mod variables;

use std::cell::OnceCell;
use std::io;
use std::sync::mpsc;

use dve_model::Event;
use serde_json::Value;

/// What wakes the adapter up.
enum Incoming {
    /// A message from the client, or what is wrong with it.
    Message(Result<Value, String>),
    Closed,
    Search(Event),
    SearchCrashed,
}

/// Serves one client on standard input and output, until it disconnects or the input closes.
pub fn serve() -> io::Result<()> {
    let (sender, inbox) = mpsc::channel();
    let from_client = sender.clone();
    std::thread::Builder::new().spawn(move || {
        let messages = dve_wire::messages(io::stdin().lock()).map(Incoming::Message);
        messages.chain([Incoming::Closed]).try_for_each(|it| from_client.send(it).ok())
    })?;
    let program = OnceCell::new();
    adapter::Adapter::new(&program, sender).serve(&inbox)
}
