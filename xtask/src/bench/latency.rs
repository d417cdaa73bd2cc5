//! Tables of how long the server takes to answer.

use std::time::{Duration, Instant};

pub(super) const ROUNDS: usize = 200;

pub(super) struct Latency {
    /// The 95th percentile.
    pub(super) most: Duration,
    pub(super) slowest: Duration,
}

pub(super) fn print_head() {
    println!("{:<52}{:>10}{:>10}{:>10}{:>8}", "", "median", "95%", "slowest", "times");
}

pub(super) fn print_row(what: &str, times: impl IntoIterator<Item = Duration>) -> Latency {
    let mut times = Vec::from_iter(times);
    times.sort();
    let count = times.len();
    let [median, most, slowest] = [count / 2, count * 95 / 100, count - 1].map(|at| times[at]);
    println!("{what:<52}{median:>10.1?}{most:>10.1?}{slowest:>10.1?}{count:>8}");
    Latency { most, slowest }
}

pub(super) fn timed(act: impl FnOnce()) -> Duration {
    let start = Instant::now();
    act();
    start.elapsed()
}
