//! Spaces out reports of progress.

use std::time::Duration;

use dve_model::Progress;

use crate::budget::Budget;

const INTERVAL: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(crate) struct Ticker {
    last: Duration,
}

impl Ticker {
    /// A report, if one is due.
    pub(crate) fn tick(
        &mut self,
        budget: &Budget,
        activity: &str,
        states: u64,
    ) -> Option<Progress> {
        let now = budget.elapsed();
        (now >= self.last + INTERVAL).then(|| {
            self.last = now;
            Progress { activity: activity.into(), states }
        })
    }
}
