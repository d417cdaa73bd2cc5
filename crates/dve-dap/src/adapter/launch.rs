//! From `launch` to the stop on entry, by way of a search if one is needed.

use dve_model::{Counterexample, Event};
use serde_json::{Value, json};

use super::{Adapter, Phase};
use crate::dice::Dice;
use crate::program::Program;
use crate::protocol::{Answer, CANCELLED, Cancel, Launch, Request};
use crate::run::{Guide, Run};
use crate::search::{self, Search};

const PROGRESS_ID: &str = "search";

impl<'p> Adapter<'p> {
    /// If this starts a search, the request is answered only when that ends.
    pub(super) fn launch(&mut self, request: &Request) -> Answer {
        if self.program.get().is_some() || !matches!(self.phase, Phase::Starting) {
            return Err("an adapter serves one launch; start another for the next".into());
        }
        let launch: Launch = request.arguments()?;
        let (settings, loaded) = (search::settings(&launch)?, Program::load(&launch)?);
        let property = launch.property.filter(|name| !name.is_empty());
        let check = property.as_deref().map(|name| loaded.check(name)).transpose()?;
        let program = self.program.get_or_init(|| loaded);
        self.no_debug = launch.no_debug;
        self.breakpoints.bind_all(program, &mut self.client);
        let Some((property, check)) = property.zip(check) else {
            return self.simulate(program, launch.seed);
        };
        match launch.counterexample.map(|script| search::judge(program.job(), check, &script)) {
            Some(Ok(counterexample)) => return self.replay(program, property, counterexample),
            Some(Err(flaw)) => self.client.say(&format!(
                "The given counterexample does not fit the model on disk: {flaw}. Searching for another."
            )),
            None => {}
        }
        let inbox = self.inbox.clone();
        self.search = Some(Search::start(request.clone(), program.job(), check, settings, inbox)?);
        let title = format!("Searching for a violation of {property}");
        self.progress(
            "progressStart",
            json!({"title": title, "requestId": request.seq, "cancellable": true}),
        );
        Ok(Value::Null)
    }

    fn simulate(&mut self, program: &'p Program, seed: u64) -> Answer {
        self.run = Some(Run::new(program.job(), Guide::Simulation(Dice { seed }))?);
        self.client.say(&format!("Simulating with seed {seed}. Type :help to see how to choose."));
        Ok(Value::Null)
    }

    fn replay(
        &mut self,
        program: &'p Program,
        property: String,
        counterexample: Counterexample,
    ) -> Answer {
        self.client
            .say(&format!("Replaying a violation of `{property}`: {}", counterexample.summary));
        self.run = Some(Run::new(program.job(), Guide::Replay { property, counterexample })?);
        Ok(Value::Null)
    }

    pub(super) fn search_event(&mut self, event: Event) {
        let (Some(search), Some(program)) = (&self.search, self.program.get()) else { return };
        match event {
            Event::Progress(progress) => {
                let message = format!("{}: {} states", progress.activity, progress.states);
                self.progress("progressUpdate", json!({"message": message}));
            }
            Event::Decided(outcome) => {
                let (property, found) = (search.property.clone(), search.counterexample(outcome));
                let answer = found.and_then(|found| self.replay(program, property, found));
                self.finish_search(answer);
            }
            _ => {}
        }
    }

    pub(super) fn cancel(&mut self, cancel: &Cancel) -> Answer {
        let launch = self.search.as_ref().map(|search| search.launch.seq);
        if cancel.request_id == launch || cancel.progress_id.as_deref() == Some(PROGRESS_ID) {
            self.abandon_search(CANCELLED);
        }
        Ok(Value::Null)
    }

    pub(super) fn abandon_search(&mut self, why: &str) {
        self.finish_search(Err(why.into()));
    }

    fn finish_search(&mut self, answer: Answer) {
        if let Some(search) = self.search.take() {
            self.client.respond(&search.launch, answer);
            self.progress("progressEnd", json!({}));
        }
    }

    fn progress(&mut self, event: &str, mut body: Value) {
        if self.client.traits.supports_progress_reporting {
            body["progressId"] = PROGRESS_ID.into();
            self.client.event(event, body);
        }
    }
}
