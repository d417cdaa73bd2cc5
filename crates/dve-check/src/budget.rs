//! The time, memory and patience that a search may use, and why it ends early.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use crate::data::MAX_BITS;
use crate::{Settings, default_memory_limit, show_size};

/// Ends a search from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// Why a search ended before it was complete.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    Cancelled,
    Timeout(Duration),
    MemoryLimit(u64),
    /// The system refused memory below our own limit.
    OutOfMemory,
    /// More states or transitions than 32 bits can number.
    Capacity,
    /// Inputs reach more bits than a decision diagram has variables for.
    TooManyBits,
    /// The data mode used up the effort that it was given, and another one gets its turn.
    Outgrown,
    /// An initialiser fails for some input, in a way that was too hard to find beforehand.
    Initialiser(Box<str>),
    /// A fault of the checker or of the system.
    Internal(Box<str>),
}

impl Stop {
    /// Whether another method might get by with the room that there is.
    pub(crate) fn is_lack_of_room(&self) -> bool {
        matches!(
            self,
            Stop::MemoryLimit(_) | Stop::OutOfMemory | Stop::Capacity | Stop::TooManyBits
        )
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Stop::Cancelled => f.write_str("the search was cancelled"),
            Stop::Timeout(limit) => {
                write!(f, "the time limit of {} s ran out", limit.as_secs_f64())
            }
            Stop::MemoryLimit(bytes) => {
                write!(f, "the memory limit of {} was reached", show_size(*bytes))
            }
            Stop::OutOfMemory => f.write_str("the system has no more memory to give"),
            Stop::Capacity => f.write_str(
                "the limit of 2.4 billion stored states, or of 2^32 transitions, was reached",
            ),
            Stop::TooManyBits => {
                write!(f, "inputs reach more than the {MAX_BITS} bits that diagrams can hold")
            }
            Stop::Outgrown => f.write_str("the sets of input values grew too large"),
            Stop::Initialiser(fault) => write!(f, "an initialiser fails for some input: {fault}"),
            Stop::Internal(fault) => write!(f, "internal error: {fault}"),
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Stop>;

/// Shared by all threads of one search.
#[derive(Clone, Debug)]
pub(crate) struct Budget(Arc<Account>);

#[derive(Debug)]
struct Account {
    cancel: Cancel,
    started: Instant,
    timeout: Option<Duration>,
    memory_limit: u64,
    memory_used: AtomicU64,
    effort_left: AtomicU64,
}

impl Budget {
    pub(crate) fn new(settings: &Settings, cancel: &Cancel) -> Budget {
        Budget(Arc::new(Account {
            cancel: cancel.clone(),
            started: Instant::now(),
            timeout: settings.timeout,
            memory_limit: settings.memory.unwrap_or_else(default_memory_limit),
            memory_used: AtomicU64::new(0),
            effort_left: AtomicU64::new(u64::MAX),
        }))
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.0.started.elapsed()
    }

    /// Every loop that can run long calls this at least every few milliseconds.
    pub(crate) fn poll(&self) -> Result<()> {
        match self.0.timeout {
            _ if self.0.cancel.is_cancelled() => Err(Stop::Cancelled),
            Some(limit) if self.elapsed() >= limit => Err(Stop::Timeout(limit)),
            _ => Ok(()),
        }
    }

    /// Polls on one of every few thousand values of a loop's counter.
    #[inline]
    pub(crate) fn poll_at(&self, counter: usize) -> Result<()> {
        if counter % 2048 == 2047 { self.poll() } else { Ok(()) }
    }

    pub(crate) fn allow_effort(&self, effort: u64) {
        self.0.effort_left.store(effort, Relaxed);
    }

    /// Counts work that another data mode might not have to do. The unit is one interpreted step.
    pub(crate) fn spend(&self, effort: u64) -> Result<()> {
        let spent = self.0.effort_left.fetch_update(Relaxed, Relaxed, |it| it.checked_sub(effort));
        spent.map(drop).map_err(|_| Stop::Outgrown)
    }

    /// Whether a few more doublings would reach the limit.
    pub(crate) fn is_memory_short(&self) -> bool {
        self.0.memory_used.load(Relaxed) > self.0.memory_limit / 6
    }

    pub(crate) fn reservation(&self) -> Reservation {
        Reservation { budget: self.clone(), bytes: 0 }
    }
}

/// Memory that counts against the limit until this is dropped.
#[derive(Debug)]
pub(crate) struct Reservation {
    budget: Budget,
    bytes: u64,
}

impl Reservation {
    pub(crate) fn grow(&mut self, bytes: usize) -> Result<()> {
        let (account, bytes) = (&self.budget.0, bytes as u64);
        let within = |used: u64| used.checked_add(bytes).filter(|&it| it <= account.memory_limit);
        let granted = account.memory_used.fetch_update(Relaxed, Relaxed, within);
        granted.map_err(|_| Stop::MemoryLimit(account.memory_limit))?;
        self.bytes += bytes;
        Ok(())
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.budget.0.memory_used.fetch_sub(self.bytes, Relaxed);
    }
}
