//! Gets the counterexample to replay: the client's if it is one, or else from a search.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::Sender;
use std::time::Duration;

use dve_check::{Cancel, Settings};
use dve_model::{Counterexample, Interpreter, Job, Outcome, Script, Verdict};
use serde::Deserialize;
use serde_json::Value;

use crate::Incoming;
use crate::protocol::{Launch, Request};

/// The checker recurses over expressions, whose depth the front end bounds.
const STACK_BYTES: usize = 64 << 20;

/// A search on a thread of its own. It ends when this is dropped.
pub(crate) struct Search {
    /// It is answered when the search ends.
    pub(crate) launch: Request,
    pub(crate) property: String,
    cancel: Cancel,
}

impl Search {
    pub(crate) fn start(
        launch: Request,
        job: &Job,
        check: usize,
        settings: Settings,
        inbox: Sender<Incoming>,
    ) -> Result<Search, String> {
        let job = Job { checks: vec![job.checks[check].clone()], ..job.clone() };
        let (property, cancel) = (job.checks[0].name.clone(), Cancel::default());
        let search = Search { launch, property, cancel: cancel.clone() };
        let run = move || {
            let mut emit = |event| _ = inbox.send(Incoming::Search(event));
            let check = || dve_check::check(&job, &settings, &cancel, &mut emit);
            if catch_unwind(AssertUnwindSafe(check)).is_err() {
                _ = inbox.send(Incoming::SearchCrashed);
            }
        };
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run);
        thread.map(|_| search).map_err(|error| format!("the search cannot start: {error}"))
    }

    pub(crate) fn counterexample(&self, outcome: Outcome) -> Result<Counterexample, String> {
        let name = &self.property;
        match outcome.verdict {
            Verdict::Violated(counterexample) => Ok(counterexample),
            Verdict::Holds => {
                let notes: String = outcome.notes.iter().map(|it| format!(" ({it})")).collect();
                Err(format!(
                    "`{name}` holds{notes} in the model on disk, so there is no counterexample to replay; \
                     leave out `property` to simulate"
                ))
            }
            Verdict::Unknown(unknown) => Err(format!(
                "`{name}` is unknown, so there is no counterexample to replay: {}",
                unknown.reason
            )),
        }
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

pub(crate) fn settings(launch: &Launch) -> Result<Settings, String> {
    let timeout = Duration::try_from_secs_f64(launch.timeout)
        .map_err(|_| format!("`timeout` is {}, which is no number of seconds", launch.timeout))?;
    let memory = Some(launch.memory.as_str()).filter(|it| !it.is_empty());
    Ok(Settings {
        data: launch.data,
        threads: Some(launch.threads).filter(|&it| it > 0),
        timeout: Some(timeout).filter(|it| !it.is_zero()),
        memory: memory.map(dve_check::parse_size).transpose()?,
        ..Settings::default()
    })
}

/// The client's counterexample, if it really violates the check.
pub(crate) fn judge(job: &Job, check: usize, script: &Value) -> Result<Counterexample, String> {
    let script = Script::deserialize(script).map_err(|why| format!("it is malformed: {why}"))?;
    let interpreter = Interpreter::new(&job.model);
    dve_check::judge(&interpreter, &job.checks[check].goal, job.fair, script.run(&interpreter)?)
}
