//! Runs a piece of work on a pool of threads, in the data mode that suits the model.

use dve_model::{DataMode, Model};

use crate::Settings;
use crate::budget::{Budget, Result, Stop};

/// Expressions and formulas are walked by recursion, to a depth that the front end bounds.
const STACK_BYTES: usize = 32 << 20;
/// What each mode may spend on its first turn, in interpreted steps.
const FIRST_EFFORT: u64 = 1 << 20;

pub(crate) fn on_threads<T: Send>(
    settings: &Settings,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(settings.thread_count());
    match builder.stack_size(STACK_BYTES).build() {
        Ok(pool) => pool.install(work),
        Err(error) => Err(Stop::Internal(format!("threads cannot be started: {error}").into())),
    }
}

/// Neither mode always wins, so `auto` gives them turns of growing length until one finishes.
pub(crate) fn in_some_mode<T>(
    model: &Model,
    mode: DataMode,
    budget: &Budget,
    mut attempt: impl FnMut(DataMode) -> Result<T>,
) -> Result<T> {
    if !model.is_open() {
        return attempt(DataMode::Explicit);
    }
    if mode != DataMode::Auto {
        return attempt(mode);
    }
    let mut modes = vec![DataMode::Sets, DataMode::Explicit];
    let mut effort = FIRST_EFFORT;
    loop {
        budget.allow_effort(if modes.len() == 1 { u64::MAX } else { effort });
        match attempt(modes[0]) {
            Err(Stop::Outgrown) if modes.len() > 1 => modes.rotate_left(1),
            Err(Stop::MemoryLimit(_) | Stop::OutOfMemory | Stop::Capacity) if modes.len() > 1 => {
                modes.remove(0);
            }
            result => return result,
        }
        effort = effort.saturating_mul(2);
    }
}
