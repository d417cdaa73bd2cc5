//! The main loop, and the life of a debug session from `initialize` to `disconnect`.

mod console;
mod handles;
mod inspect;
mod launch;
mod motion;

use std::cell::OnceCell;
use std::io;
use std::sync::mpsc::{Receiver, Sender};

use dve_model::ProcessId;
use serde_json::{Value, json};

use crate::Incoming;
use crate::breakpoints::{self, Breakpoints};
use crate::client::Client;
use crate::program::Program;
use crate::protocol::{Answer, CANCELLED, NOT_STOPPED, Request};
use crate::run::Run;
use crate::search::Search;
use crate::stop::Stop;
use handles::Handles;
use motion::Motion;

pub(crate) struct Adapter<'p> {
    client: Client,
    /// It lives outside, since the run borrows from it.
    program: &'p OnceCell<Program>,
    inbox: Sender<Incoming>,
    breakpoints: Breakpoints,
    handles: Handles,
    phase: Phase,
    search: Option<Search>,
    run: Option<Run<'p>>,
    is_configured: bool,
    /// "Run without debugging": to the first violation, and then to the end of the session.
    no_debug: bool,
}

enum Phase {
    New,
    /// Until there is both a run and a complete configuration.
    Starting,
    Stopped(Stop),
    Running(Motion),
    Terminated,
    Disconnected,
}

impl<'p> Adapter<'p> {
    pub(crate) fn new(program: &'p OnceCell<Program>, inbox: Sender<Incoming>) -> Self {
        Adapter {
            client: Client::default(),
            program,
            inbox,
            breakpoints: Breakpoints::default(),
            handles: Handles::default(),
            phase: Phase::New,
            search: None,
            run: None,
            is_configured: false,
            no_debug: false,
        }
    }

    pub(crate) fn serve(mut self, inbox: &Receiver<Incoming>) -> io::Result<()> {
        while !matches!(self.phase, Phase::Disconnected) {
            let incoming = match self.phase {
                Phase::Running(_) => inbox.try_recv().ok(),
                _ => Some(inbox.recv().unwrap_or(Incoming::Closed)),
            };
            match incoming {
                Some(Incoming::Message(message)) => self.receive(message),
                Some(Incoming::Search(event)) => self.search_event(event),
                Some(Incoming::SearchCrashed) => self.abandon_search("the search has crashed"),
                Some(Incoming::Closed) => break,
                None => {}
            }
            self.enter();
            self.advance();
            self.client.flush(!matches!(self.phase, Phase::New))?;
        }
        Ok(())
    }

    fn receive(&mut self, message: Result<Value, String>) {
        match message.and_then(Request::new) {
            Ok(request) => {
                let answer = self.answer(&request);
                let is_searching = self.search.is_some() && request.command == "launch";
                if !(is_searching && answer.is_ok()) {
                    self.client.respond(&request, answer);
                }
            }
            Err(why) => self.client.say(&format!("a message is ignored: {why}")),
        }
    }

    fn answer(&mut self, request: &Request) -> Answer {
        let program = self.program.get();
        match request.command.as_str() {
            "initialize" => self.initialize(request),
            "disconnect" => Ok(self.end(Phase::Disconnected)),
            _ if matches!(self.phase, Phase::New) => Err("`initialize` must come first".into()),
            "launch" => self.launch(request),
            "attach" => Err("there is nothing to attach to; use `launch`".into()),
            "terminate" => Ok(self.end(Phase::Terminated)),
            "cancel" => self.cancel(&request.arguments()?),
            "configurationDone" => {
                self.is_configured = true;
                Ok(Value::Null)
            }
            "setBreakpoints" => self.breakpoints.set(request.arguments()?, program, &self.client),
            "breakpointLocations" => {
                breakpoints::locations(&request.arguments()?, program, &self.client)
            }
            // A run always stops at a violation, so there are no filters.
            "setExceptionBreakpoints" => Ok(Value::Null),
            "continue" | "next" | "stepIn" | "stepOut" | "stepBack" | "reverseContinue" => {
                self.resume(&request.command, &request.arguments()?)
            }
            "pause" => self.pause(&request.arguments()?),
            "threads" => Ok(self.threads()),
            "stackTrace" => self.stack_trace(&request.arguments()?),
            "scopes" => self.scopes(&request.arguments()?),
            "variables" => self.variables(&request.arguments()?),
            "setVariable" => self.set_variable(&request.arguments()?),
            "evaluate" => self.evaluate(&request.arguments()?),
            "stepInTargets" => self.step_in_targets(&request.arguments()?),
            "exceptionInfo" => self.exception_info(&request.arguments()?),
            "" => Err("the request has no `command`".into()),
            other => Err(format!("the request `{other}` is not supported")),
        }
    }

    fn initialize(&mut self, request: &Request) -> Answer {
        if !matches!(self.phase, Phase::New) {
            return Err("`initialize` may be sent only once".into());
        }
        self.client.traits = request.arguments()?;
        self.phase = Phase::Starting;
        self.client.event("initialized", json!({}));
        Ok(json!({
            "supportsBreakpointLocationsRequest": true,
            "supportsCancelRequest": true,
            "supportsConditionalBreakpoints": true,
            "supportsConfigurationDoneRequest": true,
            "supportsEvaluateForHovers": true,
            "supportsExceptionInfoRequest": true,
            "supportsSetVariable": true,
            "supportsStepBack": true,
            "supportsStepInTargetsRequest": true,
            "supportsTerminateRequest": true,
        }))
    }

    fn end(&mut self, phase: Phase) -> Value {
        self.abandon_search(CANCELLED);
        if !matches!(self.phase, Phase::New | Phase::Terminated) {
            self.client.event("terminated", json!({}));
        }
        self.phase = phase;
        Value::Null
    }

    /// What can be looked at, and only while the run stands still.
    fn stopped(&self) -> Result<(&'p Program, &Run<'p>, &Stop), String> {
        match (self.program.get(), &self.run, &self.phase) {
            (Some(program), Some(run), Phase::Stopped(stop)) => Ok((program, run, stop)),
            (_, _, Phase::Running(_)) => Err(NOT_STOPPED.into()),
            (_, _, Phase::Terminated) => Err("the debug session has ended".into()),
            _ => Err("nothing runs yet; it takes `launch` and `configurationDone`".into()),
        }
    }

    fn stopped_run(&mut self) -> Result<&mut Run<'p>, String> {
        let stopped = self.stopped().map(drop);
        stopped.and_then(|()| self.run.as_mut().ok_or_else(String::new))
    }

    fn process(&self, thread: usize) -> Result<ProcessId, String> {
        let mut processes = self.program.get().into_iter().flat_map(|it| it.model().process_ids());
        processes.find(|&id| thread_id(id) == thread).ok_or(format!("there is no thread {thread}"))
    }
}

fn thread_id(process: ProcessId) -> usize {
    process.0 + 1
}
