//! Moving through a run, one step for each turn of the main loop.

use dve_model::{ProcessId, Step};
use serde_json::{Value, json};

use super::{Adapter, Phase, thread_id};
use crate::breakpoints::Breakpoints;
use crate::protocol::{Answer, Thread};
use crate::run::Run;
use crate::stop::Stop;

pub(super) enum Motion {
    /// Takes this step, or else the one to come.
    Step(Option<Step>),
    StepBack,
    /// Stops for what is wrong in this state.
    Arrive,
    Forward {
        until: Until,
        /// False where the user has already seen the breakpoint.
        checks_here: bool,
    },
    Backward,
}

#[derive(Clone, Copy)]
pub(super) enum Until {
    Stopped,
    Moved(ProcessId),
    Taken(usize),
}

impl Adapter<'_> {
    /// Starts the run, once all is ready.
    pub(super) fn enter(&mut self) {
        if matches!(self.phase, Phase::Starting) && self.is_configured && self.run.is_some() {
            match self.no_debug {
                true => {
                    self.phase = Phase::Stopped(Stop::Entry);
                    self.begin(Motion::Forward { until: Until::Stopped, checks_here: true });
                }
                false => self.stop(Stop::Entry),
            }
        }
    }

    pub(super) fn resume(&mut self, command: &str, thread: &Thread) -> Answer {
        let ((_, run, stop), process) = (self.stopped()?, self.process(thread.thread_id)?);
        let checks_here = matches!(stop, Stop::Entry);
        let motion = match (command, thread.target_id) {
            ("continue", _) => Motion::Forward { until: Until::Stopped, checks_here },
            ("stepOut", _) => Motion::Forward { until: Until::Moved(process), checks_here: false },
            ("stepBack", _) => Motion::StepBack,
            ("reverseContinue", _) => Motion::Backward,
            ("stepIn", Some(target)) => Motion::Step(Some(self.handles.step(target)?)),
            _ => Motion::Step(run.dice().ok().and_then(|_| run.planned_for(process))),
        };
        self.begin(motion);
        Ok(if command == "continue" { json!({"allThreadsContinued": true}) } else { Value::Null })
    }

    /// Resumes without a request that says so.
    pub(super) fn set_off(&mut self, motion: Motion) {
        let threads = json!({"threadId": thread_id(ProcessId(0)), "allThreadsContinued": true});
        self.client.event("continued", threads);
        self.begin(motion);
    }

    /// No step leads to the initial state, so a violation there is met on the way out of it.
    fn begin(&mut self, motion: Motion) {
        let is_forward = matches!(motion, Motion::Step(_) | Motion::Forward { .. });
        let is_due = matches!(self.stopped(), Ok((_, run, Stop::Entry)) if run.arrival().is_some());
        self.phase = Phase::Running(if is_forward && is_due { Motion::Arrive } else { motion });
    }

    pub(super) fn pause(&mut self, thread: &Thread) -> Answer {
        self.process(thread.thread_id)?;
        if self.search.is_some() {
            self.end(Phase::Terminated);
        } else if matches!(self.phase, Phase::Running(_)) {
            self.stop(Stop::Pause);
        }
        Ok(Value::Null)
    }

    pub(super) fn advance(&mut self) {
        let (Phase::Running(motion), Some(run)) = (&mut self.phase, &mut self.run) else { return };
        let (before, breakpoints) =
            (run.taken(), Some(&self.breakpoints).filter(|_| !self.no_debug));
        let Some(stop) = turn(run, motion, breakpoints) else { return };
        if run.taken() > before
            && let Some(line) = run.last_step()
        {
            self.client.say(&line);
        }
        self.stop(stop);
    }

    fn stop(&mut self, stop: Stop) {
        let Some(run) = &self.run else { return };
        let mover = || Some(run.planned()?.transitions.first()?.process);
        let description = stop.description(&run.place());
        let mut body = json!({
            "reason": stop.reason(),
            "description": description,
            "threadId": thread_id(stop.process().or_else(mover).unwrap_or(ProcessId(0))),
            "allThreadsStopped": true,
        });
        if let Stop::Breakpoint(ids, _) = &stop {
            body["hitBreakpointIds"] = json!(ids);
        }
        match stop.explanation() {
            Some(text) => {
                self.client.say(&format!("{description}: {text}"));
                body["text"] = text.into();
            }
            None if matches!(stop, Stop::Finished | Stop::OldestStep) => {
                self.client.say(&description)
            }
            None => {}
        }
        if self.no_debug && !matches!(stop, Stop::Pause) {
            self.end(Phase::Terminated);
            return;
        }
        self.client.event("stopped", body);
        self.handles.expire();
        self.phase = Phase::Stopped(stop);
    }
}

/// Goes one step, and says why that was the last, if it was.
fn turn(run: &mut Run, motion: &mut Motion, breakpoints: Option<&Breakpoints>) -> Option<Stop> {
    let start = |run: &Run| if run.taken() == 0 { Stop::Entry } else { Stop::OldestStep };
    match motion {
        Motion::Step(step) => {
            let step = step.take().or_else(|| run.planned());
            Some(forward(run, step).unwrap_or(Stop::Step))
        }
        Motion::Forward { until, checks_here } => {
            let step = run.planned();
            let is_armed = std::mem::replace(checks_here, true);
            let is_last = match (*until, &step) {
                (Until::Moved(process), Some(step)) => {
                    step.transitions.iter().any(|id| id.process == process)
                }
                (Until::Taken(count), _) => run.taken() + 1 >= count,
                _ => false,
            };
            let hit =
                step.as_ref().filter(|_| is_armed).and_then(|step| breakpoints?.hit(run, step));
            hit.or_else(|| forward(run, step)).or(is_last.then_some(Stop::Step))
        }
        Motion::Arrive => run.arrival(),
        Motion::StepBack => Some(run.undo().map_or_else(|| start(run), |_| Stop::Step)),
        Motion::Backward => match run.undo() {
            Some(step) => breakpoints?.hit(run, &step).inspect(|_| run.plan(step)),
            None => Some(start(run)),
        },
    }
}

fn forward(run: &mut Run, step: Option<Step>) -> Option<Stop> {
    match step {
        Some(step) => run.take(step).err().or_else(|| run.arrival()),
        None => run.arrival().or(Some(Stop::Finished)),
    }
}
