//! Moves the client's cursor in the order of the requests, whichever of them is ready first.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use tokio::sync::Mutex;

/// A command's answer comes after the jump, unless the client waits for the answer first.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(crate) struct Jumps {
    newest: AtomicU64,
    /// Held until the client has made a jump, since it may make two at once in either order.
    turn: Arc<Mutex<()>>,
}

pub(crate) struct Jump(u64);

impl Jumps {
    /// Call this before the request's first `await`, while requests are still in order.
    pub(crate) fn announce(&self) -> Jump {
        Jump(self.newest.fetch_add(1, Ordering::SeqCst) + 1)
    }

    /// Runs `show`, unless a newer jump has been announced.
    pub(crate) async fn make(&self, jump: Jump, show: impl Future<Output = ()> + Send + 'static) {
        let turn = self.turn.clone().lock_owned().await;
        if jump.0 != self.newest.load(Ordering::SeqCst) {
            return;
        }
        // Both tasks outlive a cancelled request: tower-lsp panics on an answer that nobody awaits.
        let shown = tokio::spawn(show);
        let waiting = tokio::spawn(async move {
            _ = tokio::time::timeout(PATIENCE, shown).await;
            drop(turn);
        });
        _ = waiting.await;
    }
}
