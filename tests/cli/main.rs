//! The command line, as people and scripts use it.

mod bad_input;
mod examples;
mod output;
mod saved_files;
#[cfg(unix)]
mod signals;
mod support;
