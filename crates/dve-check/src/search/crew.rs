//! Runs the rounds of a search on the current pool, and keeps its threads awake in between.
//!
//! A round lasts a few milliseconds at most. The pool would put a thread to sleep as soon as it has to wait, and
//! waking it can take as long as the round, above all in a virtual machine.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::budget::Result;

/// How long a thread looks for work before it may sleep.
const PATIENCE: Duration = Duration::from_millis(4);

#[derive(Default)]
pub(super) struct Crew {
    /// Has a clone for each call to stay awake that some thread still follows.
    awake: Arc<()>,
}

impl Crew {
    pub(super) fn for_each<T: Send>(
        &self,
        items: &mut [T],
        work: impl Fn(&mut T) -> Result<()> + Sync,
    ) -> Result<()> {
        let Some((own, others)) = items.split_first_mut() else { return Ok(()) };
        if others.is_empty() {
            return work(own);
        }
        self.keep_awake();
        let (failure, unfinished) = (OnceLock::new(), AtomicUsize::new(others.len() + 1));
        let run = |item: &mut T| {
            if let Err(stop) = work(item) {
                failure.get_or_init(|| stop);
            }
            unfinished.fetch_sub(1, Relaxed);
        };
        rayon::in_place_scope(|scope| {
            others.iter_mut().for_each(|item| scope.spawn(|_| run(item)));
            run(own);
            help_until(|| unfinished.load(Relaxed) == 0);
        });
        failure.into_inner().map_or(Ok(()), Err)
    }

    fn keep_awake(&self) {
        if Arc::strong_count(&self.awake) == 1 {
            let (awake, leader) = (self.awake.clone(), rayon::current_thread_index());
            rayon::spawn_broadcast(move |thread| {
                if Some(thread.index()) != leader {
                    // Ends early once the crew is gone.
                    help_until(|| Arc::strong_count(&awake) == 1);
                }
            });
        }
    }
}

/// Runs the pool's jobs until `is_done`, or until there has been none for a while.
fn help_until(is_done: impl Fn() -> bool) {
    let mut last_job = Instant::now();
    while !is_done() && last_job.elapsed() < PATIENCE {
        match rayon::yield_now() {
            Some(rayon::Yield::Executed) => last_job = Instant::now(),
            _ => std::thread::yield_now(),
        }
    }
}
