//! Shares the machine among the open models.
//!
//! One search at a time has all the cores and the whole memory limit, so that no verdict depends on
//! what else is open. While it runs, the others get one quick try each, which is all that most need.

use std::time::Duration;

use dve_model::{Event, Outcome, Progress, Unknown, Verdict};
use tokio::sync::{Mutex, MutexGuard};

use super::child::Order;
use super::process;
use crate::settings::SearchSettings;

/// Memory is what ends most quick tries, since it does not depend on how busy the machine is.
const QUICK_MEMORY: u64 = 32 << 20;
const QUICK_TIME: Duration = Duration::from_secs(20);

/// Each lock is given out in the order in which it was asked for.
#[derive(Default)]
pub(crate) struct Lanes {
    admission: Mutex<()>,
    main: Mutex<()>,
    quick: Mutex<()>,
}

impl Lanes {
    /// Held while a search is started or cancelled, which keeps those in the client's order.
    pub(super) async fn admission(&self) -> MutexGuard<'_, ()> {
        self.admission.lock().await
    }

    /// Fails with the reason if the verifier does not end properly.
    pub(super) async fn search(&self, order: Order, record: impl Fn(Event)) -> Result<(), String> {
        let waiting = || Progress { activity: "waiting for another search".into(), states: 0 };
        let quick_try = async {
            record(Event::Progress(waiting()));
            if !self.quick_try(order.clone(), &record).await {
                record(Event::Progress(waiting()));
                std::future::pending::<()>().await;
            }
        };
        let _turn = tokio::select! {
            biased;
            turn = self.main.lock() => turn,
            () = quick_try => return Ok(()),
        };
        process::run(&order, &record).await
    }

    /// Passes on what is final, and says whether that was everything.
    async fn quick_try(&self, mut order: Order, record: &impl Fn(Event)) -> bool {
        let _turn = self.quick.lock().await;
        let SearchSettings { timeout, memory, .. } = order.settings;
        order.settings.threads = Some(1);
        order.settings.timeout = Some(timeout.map_or(QUICK_TIME, |it| it.min(QUICK_TIME)));
        order.settings.memory = Some(memory.map_or(QUICK_MEMORY, |it| it.min(QUICK_MEMORY)));
        let (mut is_cut_short, mut has_seen_all) = (false, order.focus.is_some());
        let ended = process::run(&order, |event| match event {
            Event::Decided(Outcome {
                verdict: Verdict::Unknown(Unknown { cut_short: true, .. }),
                ..
            })
            | Event::Inputs { failing: Err(_), .. } => is_cut_short = true,
            event => {
                has_seen_all |= matches!(event, Event::Facts(_));
                record(event);
            }
        });
        ended.await.is_ok() && has_seen_all && !is_cut_short
    }
}
