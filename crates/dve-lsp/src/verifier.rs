//! Decides when a model is searched, and keeps at most one search for each.

mod child;
mod lanes;
mod process;
mod progress;

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use dve_ide::{FileId, Report, Subject};
use dve_model::{Event, Verdict};
use tokio::task::JoinHandle;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{MessageType, ProgressToken};

pub(crate) use child::Focus;
use child::Order;
pub use child::{VERIFIER_SUBCOMMAND, run_verifier};
pub(crate) use lanes::Lanes;
use progress::ProgressBar;

use crate::server::{Server, State};
use crate::settings::SearchSettings;
use crate::view::View;

const CANCELLED: &str = "the search was cancelled";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trigger {
    Open,
    Save,
    Command,
}

#[derive(Default)]
pub(crate) struct Searches {
    /// The latest search of each model, running or not.
    latest: HashMap<FileId, Search>,
    started: u64,
    /// While new settings are on their way, the requests that wait for them.
    paused: Option<Vec<(FileId, Trigger)>>,
}

struct Search {
    id: u64,
    settings: SearchSettings,
    /// To abort it kills the child.
    task: JoinHandle<()>,
    /// The search for a counterexample with chosen inputs, which lives no longer than this one.
    errand: Option<Errand>,
}

struct Errand {
    id: u64,
    task: JoinHandle<()>,
}

impl Drop for Errand {
    fn drop(&mut self) {
        self.task.abort();
    }
}

impl Searches {
    pub(crate) fn pause(&mut self) {
        self.paused.get_or_insert_default();
    }

    /// `start` gets the id of the new search. The model's earlier errand ends.
    pub(crate) fn add_errand(&mut self, model: FileId, start: impl FnOnce(u64) -> JoinHandle<()>) {
        self.started += 1;
        let errand = Errand { id: self.started, task: start(self.started) };
        self.latest.entry(model).and_modify(|search| search.errand = Some(errand));
    }

    pub(crate) fn forget(&mut self, model: FileId) {
        self.abort(model);
        self.latest.remove(&model);
    }

    pub(crate) fn abort_all(&mut self) {
        self.paused = None;
        self.latest.drain().for_each(|(_, search)| search.task.abort());
    }

    fn abort(&mut self, model: FileId) {
        self.paused.iter_mut().for_each(|waiting| waiting.retain(|(it, _)| *it != model));
        if let Some(search) = self.latest.get_mut(&model) {
            search.task.abort();
            search.errand = None;
        }
    }
}

impl Server {
    /// Starts a search of the model's present text, if `trigger` calls for one.
    pub(crate) async fn verify(self: &Arc<Self>, model: FileId, trigger: Trigger) {
        let _in_order = self.lanes.admission().await;
        {
            let mut state = self.state();
            let settings = &state.configuration.settings;
            let is_wanted = match trigger {
                Trigger::Open => settings.verify_on_open,
                Trigger::Save => settings.verify_on_save,
                Trigger::Command => true,
            };
            match &mut state.searches.paused {
                Some(waiting) => return waiting.push((model, trigger)),
                None if !is_wanted => return,
                None => {}
            }
        }
        let subject = self.run_on_latest(model, subject).await;
        let mut state = self.state();
        let Some(document) = self.documents.of(model) else { return };
        match subject {
            Ok(Some(subject)) => self.search(&mut state, model, subject, trigger),
            Ok(None) => {
                self.stop_search(&mut state, model, "the model was saved with errors");
                if trigger == Trigger::Command || !self.support().lenses() {
                    let message = format!("{} is not verified, as it has errors", document.name());
                    self.tell(MessageType::WARNING, message);
                }
            }
            Err(error) => self.tell(MessageType::ERROR, error.message.into()),
        }
    }

    pub(crate) async fn resume_searches(self: &Arc<Self>) {
        let waiting = self.state().searches.paused.take();
        for (model, trigger) in waiting.into_iter().flatten() {
            self.verify(model, trigger).await;
        }
    }

    pub(crate) async fn cancel(&self, model: FileId) {
        let _in_order = self.lanes.admission().await;
        self.stop_search(&mut self.state(), model, CANCELLED);
    }

    pub(crate) fn cancel_progress(&self, token: &ProgressToken) {
        let mut state = self.state();
        let errands = state.searches.latest.values_mut().map(|search| &mut search.errand);
        errands.for_each(|it| drop(it.take_if(|errand| progress::token(errand.id) == *token)));
        let mut searches = state.searches.latest.iter();
        if let Some((&model, _)) = searches.find(|(_, it)| progress::token(it.id) == *token) {
            self.stop_search(&mut state, model, CANCELLED);
        }
    }

    /// What has been decided stays, and the rest is unknown for `reason`.
    pub(crate) fn stop_search(&self, state: &mut State, model: FileId, reason: &str) {
        state.searches.abort(model);
        if let Some(report) = state.host.report_mut(model) {
            report.end(Some(reason.into()));
            self.touch(state, model);
        }
    }

    fn search(self: &Arc<Self>, state: &mut State, model: FileId, subject: Subject, why: Trigger) {
        let settings = state.configuration.settings.search;
        if why != Trigger::Command
            && state.searches.latest.get(&model).is_some_and(|last| last.settings == settings)
            && let Some(report) = state.host.report_mut(model)
            && report.move_to(&subject)
            && (report.is_running() || report.is_complete())
        {
            return;
        }
        state.searches.started += 1;
        let id = state.searches.started;
        let order = Order::new(&subject, settings);
        let older = state.searches.latest.remove(&model).map(|older| older.task);
        older.iter().for_each(JoinHandle::abort);
        let task = tokio::spawn(self.clone().supervise(model, id, order, older));
        state.searches.latest.insert(model, Search { id, settings, task, errand: None });
        state.host.set_report(model, Report::new(id, subject));
        self.touch(state, model);
    }

    async fn supervise(
        self: Arc<Self>,
        model: FileId,
        id: u64,
        order: Order,
        older: Option<JoinHandle<()>>,
    ) {
        let name = self.documents.of(model).map(|document| document.name()).unwrap_or_default();
        let bar = ProgressBar::show(&self, id, &name);
        if let Some(older) = older {
            _ = older.await;
        }
        let record = |event: Event| {
            if let Event::Progress(progress) = &event {
                bar.report(progress);
            }
            self.update(model, id, |report| report.record(event));
        };
        let failure = self.lanes.search(order, record).await.err();
        if let Some(why) = &failure {
            self.tell(MessageType::ERROR, format!("{name}: {why}. Save to try again."));
        }
        self.update(model, id, |report| report.end(failure));
    }

    /// Looks for a counterexample within `focus`, and puts it in the report. Tells whether there is one.
    pub(crate) async fn search_again(
        &self,
        model: FileId,
        id: u64,
        report: &Report,
        focus: Focus,
    ) -> std::result::Result<bool, String> {
        let settings = self.state().configuration.settings.search;
        let (check, verdict) = (focus.check, OnceLock::new());
        let order = Order::new(report.subject(), settings).with_focus(focus);
        let bar = ProgressBar::show(self, id, &report.checks()[check].name);
        let record = |event| match event {
            Event::Progress(progress) => bar.report(&progress),
            Event::Decided(outcome) => _ = verdict.set(outcome.verdict),
            _ => {}
        };
        self.lanes.search(order, record).await?;
        match verdict.into_inner().ok_or("the search gave no verdict")? {
            Verdict::Holds => Ok(false),
            Verdict::Unknown(unknown) => Err(unknown.reason),
            Verdict::Violated(found) => {
                self.update(model, report.origin(), |report| report.replace(id, check, found));
                Ok(true)
            }
        }
    }

    /// Changes the report of search `id`, unless a newer one has replaced it.
    fn update(&self, model: FileId, id: u64, change: impl FnOnce(&mut Report)) {
        let mut state = self.state();
        if let Some(report) = state.host.report_mut(model).filter(|report| report.origin() == id) {
            change(report);
            self.touch(&mut state, model);
        }
    }
}

fn subject(view: &View, model: FileId) -> Result<Option<Subject>> {
    Ok(view.find(model).and_then(|_| view.snapshot.subject(model)))
}
