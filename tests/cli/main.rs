//! The command line, as people and scripts use it.

mod bad_input;
mod docs;
mod examples;
mod formatting;
#[cfg(target_os = "linux")]
mod hardened;
mod limits;
mod links;
mod output;
mod saved_files;
#[cfg(unix)]
mod signals;
mod support;
#[cfg(unix)]
mod terminal;
mod usage;
