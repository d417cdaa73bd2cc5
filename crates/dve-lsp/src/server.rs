//! The state that all tasks share, and the one way to run a feature on it.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use dve_ide::{Cancelled, FileId, Host, Interrupt};
use tokio::sync::Notify;
use tokio::task::{AbortHandle, JoinHandle};
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::request::Request;
use tower_lsp::lsp_types::{InitializeParams, MessageType, Url};

use crate::capabilities::ClientSupport;
use crate::configuration::Configuration;
use crate::documents::Documents;
use crate::jumps::Jumps;
use crate::verifier::{Lanes, Searches};
use crate::view::View;
use crate::{error, parent, publisher};

pub(crate) struct Server {
    pub(crate) client: Client,
    /// Changed only while `state` is locked, so that each view agrees with its snapshot.
    pub(crate) documents: Documents,
    pub(crate) lanes: Lanes,
    pub(crate) jumps: Jumps,
    /// Rung when `State::unpublished` grows.
    pub(crate) changed: Notify,
    support: OnceLock<Arc<ClientSupport>>,
    state: Mutex<State>,
}

#[derive(Default)]
pub(crate) struct State {
    pub(crate) host: Host,
    pub(crate) configuration: Configuration,
    pub(crate) searches: Searches,
    /// The files that the client may have old news of.
    pub(crate) unpublished: BTreeSet<FileId>,
    /// Counts the client's edits, to tell whether one has overtaken a request.
    pub(crate) edits: u64,
    background: Vec<AbortHandle>,
}

impl Server {
    pub(crate) fn new(client: Client) -> Server {
        Server {
            client,
            documents: Documents::default(),
            lanes: Lanes::default(),
            jumps: Jumps::default(),
            changed: Notify::new(),
            support: OnceLock::new(),
            state: Mutex::default(),
        }
    }

    pub(crate) fn initialize(self: &Arc<Self>, params: InitializeParams) {
        self.support.get_or_init(|| Arc::new(ClientSupport::new(params.capabilities)));
        self.set_initial_options(params.initialization_options.unwrap_or_default());
        parent::exit_after(params.process_id);
        self.state().background = vec![
            tokio::spawn(publisher::publish_changes(self.clone())).abort_handle(),
            tokio::spawn(self.clone().watch_disk()).abort_handle(),
        ];
    }

    pub(crate) fn shut_down(&self) {
        let mut state = self.state();
        state.background.drain(..).for_each(|task| task.abort());
        state.searches.abort_all();
    }

    pub(crate) fn support(&self) -> Arc<ClientSupport> {
        self.support.get().cloned().unwrap_or_default()
    }

    /// Never call this while holding a [`View`]: an edit keeps the lock until every view is gone.
    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The model itself, or the one beside an `.ltl` file.
    pub(crate) fn model(&self, uri: &Url) -> Result<FileId> {
        let document = self.documents.get(uri).ok_or_else(|| error::unknown_document(uri))?;
        self.state().host.model_of(document.file).ok_or_else(|| error::no_model(uri))
    }

    /// Has the client told of whatever changed for `file` and its partner.
    pub(crate) fn touch(&self, state: &mut State, file: FileId) {
        state.unpublished.insert(file);
        state.unpublished.extend(state.host.partner(file));
        self.changed.notify_one();
    }

    /// Runs `handler` on a view of this moment, on a thread of its own.
    ///
    /// A panic becomes an error. So does an edit that interrupts the handler, since the request's
    /// positions are then void. After any other interruption it runs again.
    pub(crate) async fn run<P, T>(&self, params: P, handler: fn(&View, P) -> Result<T>) -> Result<T>
    where
        P: Clone + Send + 'static,
        T: Send + 'static,
    {
        loop {
            let (view, edits) = {
                let state = self.state();
                (View::new(self, &state), state.edits)
            };
            let _stop_when_cancelled = StopOnDrop(view.snapshot.interrupt());
            let params = params.clone();
            let work = move || catch_unwind(AssertUnwindSafe(|| handler(&view, params)));
            match tokio::task::spawn_blocking(work).await.map_err(|_| Error::request_cancelled())? {
                Ok(answer) => return answer,
                Err(panic) if !panic.is::<Cancelled>() => return Err(error::panicked(&*panic)),
                Err(_) if self.state().edits != edits => return Err(Error::content_modified()),
                Err(_) => {}
            }
        }
    }

    /// Like [`Self::run`], for parameters that no edit can make void.
    pub(crate) async fn run_on_latest<P, T>(
        &self,
        params: P,
        handler: fn(&View, P) -> Result<T>,
    ) -> Result<T>
    where
        P: Clone + Send + 'static,
        T: Send + 'static,
    {
        loop {
            match self.run(params.clone(), handler).await {
                Err(error) if error.code == ErrorCode::ContentModified => {}
                answer => return answer,
            }
        }
    }

    /// Sends a request from a task of its own: tower-lsp panics on an answer that nobody awaits.
    pub(crate) fn ask<R>(&self, params: R::Params) -> JoinHandle<Result<R::Result>>
    where
        R: Request<Params: Send, Result: Send> + 'static,
    {
        let client = self.client.clone();
        tokio::spawn(async move { client.send_request::<R>(params).await })
    }

    pub(crate) fn tell(&self, kind: MessageType, message: String) {
        let client = self.client.clone();
        tokio::spawn(async move { client.show_message(kind, message).await });
    }

    pub(crate) fn log_error(&self, message: String) {
        let client = self.client.clone();
        tokio::spawn(async move { client.log_message(MessageType::ERROR, message).await });
    }
}

/// `$/cancelRequest` drops a request's future, and this passes that on to its thread.
struct StopOnDrop(Interrupt);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
