//! The pool of threads that a search runs on.

use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Settings;
use crate::budget::{Result, Stop};
use crate::resources::address_space;

/// More threads than this would only cost memory.
const MAX_THREADS: usize = 256;
/// Expressions and formulas are walked by recursion, to a depth that the front end bounds.
pub(crate) const STACK_BYTES: usize = 32 << 20;
/// The addresses that a thread takes up: its stack, and a heap of its own.
const THREAD_BYTES: u64 = STACK_BYTES as u64 + (64 << 20);

/// A panic in `work` ends it as a limit does, so that what has been decided is still reported.
pub(crate) fn on_threads<T: Send>(
    settings: &Settings,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let pool = start(wanted(settings))?;
    catch_unwind(AssertUnwindSafe(|| pool.install(work))).unwrap_or_else(|panic| {
        let cause = (panic.downcast_ref::<String>().map(String::as_str))
            .or_else(|| panic.downcast_ref::<&str>().copied());
        Err(Stop::Internal(cause.unwrap_or("the search has crashed").into()))
    })
}

/// Under `ulimit -v`, threads may take a quarter of the addresses.
fn wanted(settings: &Settings) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    let fitting = (address_space() / 4 / THREAD_BYTES).clamp(1, MAX_THREADS as u64);
    settings.threads.unwrap_or_else(cores).clamp(1, fitting as usize)
}

/// Where the system limits threads, fewer must do.
fn start(threads: usize) -> Result<ThreadPool> {
    match ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build() {
        Ok(pool) => Ok(pool),
        Err(_) if threads > 1 => start(threads / 2),
        Err(error) => Err(Stop::Internal(format!("threads cannot be started: {error}").into())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_ends_the_search_with_its_cause() {
        let ended = on_threads::<()>(&Settings::default(), || panic!("index {} is off", 7));
        assert_eq!(ended, Err(Stop::Internal("index 7 is off".into())));
    }
}
