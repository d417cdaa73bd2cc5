//! One search of one model: what it has found so far, and the step that the user is at.

use std::sync::Arc;

use dve_model::{
    Check, Counterexample, Event, Facts, FailingInputs, Model, Outcome, Progress, Verdict,
};

use crate::Subject;

/// Cheap to clone, since each snapshot holds one.
#[derive(Clone)]
pub struct Report {
    /// The search that made the report, and the last one that changed a counterexample.
    origin: u64,
    search: u64,
    subject: Subject,
    outcomes: Vec<Option<Arc<Outcome>>>,
    facts: Option<Arc<Facts>>,
    failing_inputs: Vec<Option<Arc<FailingInputs>>>,
    no_fair_run: bool,
    phase: Phase,
    cursor: Option<Cursor>,
    revision: u64,
}

#[derive(Clone)]
enum Phase {
    Running(Option<Progress>),
    Finished,
    /// With the reason, which is that of every undecided check.
    Interrupted(String),
}

/// A place in the counterexample of a check: after `step` steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub check: usize,
    pub step: usize,
}

/// A step as a client names it. What it leaves out is taken from the selection.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StepRequest {
    pub search: Option<u64>,
    pub result: Option<String>,
    pub step: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum Standing<'a> {
    Pending,
    Holds,
    Violated(&'a Counterexample),
    Unknown(&'a str),
}

impl Report {
    /// The report of a search that has just started. `search` tells it from all others.
    pub fn new(search: u64, subject: Subject) -> Report {
        Report {
            origin: search,
            search,
            outcomes: vec![None; subject.lowered.job.checks.len()],
            failing_inputs: vec![None; subject.lowered.job.checks.len()],
            subject,
            facts: None,
            no_fair_run: false,
            phase: Phase::Running(None),
            cursor: None,
            revision: 0,
        }
    }

    /// A check keeps its first verdict, so a search that starts over disturbs nothing on screen.
    pub fn record(&mut self, event: Event) {
        if !self.is_running() {
            return;
        }
        match event {
            Event::Progress(progress) => return self.phase = Phase::Running(Some(progress)),
            Event::Facts(facts) => self.facts = Some(Arc::new(facts)),
            Event::NoFairRun => self.no_fair_run = true,
            Event::Inputs { check, failing } => {
                let (Some(slot), Ok(failing)) = (self.failing_inputs.get_mut(check), failing)
                else {
                    return;
                };
                *slot = Some(Arc::new(failing));
            }
            Event::Decided(outcome) => {
                let check = outcome.check;
                let Some(slot @ None) = self.outcomes.get_mut(check) else { return };
                if matches!(outcome.verdict, Verdict::Violated(_)) {
                    self.cursor.get_or_insert(Cursor { check, step: 0 });
                }
                *slot = Some(Arc::new(outcome));
            }
        }
        self.revision += 1;
    }

    /// Ends the search, early if there is a reason.
    pub fn end(&mut self, reason: Option<String>) {
        if self.is_running() {
            let undecided = self.outcomes.contains(&None);
            let reason = reason.or_else(|| undecided.then(|| "the search gave no verdict".into()));
            self.phase = reason.map_or(Phase::Finished, Phase::Interrupted);
            self.revision += 1;
        }
    }

    /// Takes over the positions of a text with the same job, and says whether the job is the same.
    pub fn move_to(&mut self, subject: &Subject) -> bool {
        let same = self.subject.has_job_of(&subject.lowered);
        if same {
            self.subject = subject.clone();
        }
        same
    }

    /// Puts another counterexample, which `search` has found, in the place of a check's, and selects it.
    pub fn replace(&mut self, search: u64, check: usize, found: Counterexample) {
        if let Some(Some(outcome)) = self.outcomes.get_mut(check) {
            Arc::make_mut(outcome).verdict = Verdict::Violated(found);
            (self.search, self.cursor) = (search, Some(Cursor { check, step: 0 }));
            self.revision += 1;
        }
    }

    pub fn origin(&self) -> u64 {
        self.origin
    }

    /// Changes whenever a counterexample does, so it tells a stale reference to a step.
    pub fn search(&self) -> u64 {
        self.search
    }

    /// Grows with every change but progress.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn is_running(&self) -> bool {
        matches!(self.phase, Phase::Running(_))
    }

    /// Whether the search ran to its end, so that to repeat it could tell nothing new.
    pub fn is_complete(&self) -> bool {
        let cut_short =
            |it: &Outcome| matches!(&it.verdict, Verdict::Unknown(why) if why.cut_short);
        matches!(self.phase, Phase::Finished)
            && self.facts.is_some()
            && !self.outcomes.iter().flatten().any(|outcome| cut_short(outcome))
    }

    pub fn progress(&self) -> Option<&Progress> {
        match &self.phase {
            Phase::Running(progress) => progress.as_ref(),
            Phase::Finished | Phase::Interrupted(_) => None,
        }
    }

    /// As it was searched.
    pub fn model(&self) -> &Model {
        &self.subject.lowered.job.model
    }

    pub fn checks(&self) -> &[Check] {
        &self.subject.lowered.job.checks
    }

    pub fn standing(&self, check: usize) -> Standing<'_> {
        match (self.outcome(check).map(|outcome| &outcome.verdict), &self.phase) {
            (Some(Verdict::Holds), _) => Standing::Holds,
            (Some(Verdict::Violated(counterexample)), _) => Standing::Violated(counterexample),
            (Some(Verdict::Unknown(unknown)), _) => Standing::Unknown(&unknown.reason),
            (None, Phase::Interrupted(reason)) => Standing::Unknown(reason),
            (None, _) => Standing::Pending,
        }
    }

    pub fn cursor(&self) -> Option<Cursor> {
        self.cursor
    }

    /// The step that `request` names, or why there is none.
    pub fn find(&self, request: &StepRequest) -> Result<Cursor, String> {
        if request.search.is_some_and(|search| search != self.search) {
            return Err("that counterexample is from an earlier search".into());
        }
        let check = match &request.result {
            Some(name) => (self.checks().iter().position(|check| check.name == *name))
                .ok_or_else(|| format!("there is no result named `{name}`"))?,
            None => self.cursor.ok_or("there is no counterexample")?.check,
        };
        let name = &self.checks()[check].name;
        let found = self.counterexample(check).ok_or(format!("`{name}` has no counterexample"))?;
        let current = self.cursor.filter(|cursor| cursor.check == check).map(|cursor| cursor.step);
        match (request.step.or(current).unwrap_or(0), found.trace.steps.len()) {
            (step, last) if step > last => Err(format!("`{name}` has no step {step}, only {last}")),
            (step, _) => Ok(Cursor { check, step }),
        }
    }

    pub fn select(&mut self, request: &StepRequest) -> Result<Cursor, String> {
        let cursor = self.find(request)?;
        self.revision += u64::from(self.cursor != Some(cursor));
        Ok(*self.cursor.insert(cursor))
    }

    /// Moves on by a step. After the last comes the loop's first, if there is a loop.
    pub fn select_next(&mut self) -> Result<Cursor, String> {
        let step = self.cursor.and_then(|cursor| {
            let trace = &self.counterexample(cursor.check)?.trace;
            let done = Some(cursor.step).filter(|&step| step < trace.steps.len());
            Some(done.or(trace.loop_start())? + 1)
        });
        self.select(&StepRequest { step, ..StepRequest::default() })
    }

    pub fn select_previous(&mut self) -> Result<Cursor, String> {
        let step = self.cursor.map(|cursor| cursor.step.saturating_sub(1));
        self.select(&StepRequest { step, ..StepRequest::default() })
    }

    pub fn subject(&self) -> &Subject {
        &self.subject
    }

    pub(crate) fn outcome(&self, check: usize) -> Option<&Outcome> {
        self.outcomes.get(check)?.as_deref()
    }

    pub(crate) fn counterexample(&self, check: usize) -> Option<&Counterexample> {
        match self.standing(check) {
            Standing::Violated(counterexample) => Some(counterexample),
            _ => None,
        }
    }

    /// Known some time after the check was found violated, for a model with ranged inputs.
    pub fn failing_inputs(&self, check: usize) -> Option<&FailingInputs> {
        self.failing_inputs.get(check)?.as_deref()
    }

    pub(crate) fn facts(&self) -> Option<&Facts> {
        self.facts.as_deref()
    }

    pub(crate) fn has_no_fair_run(&self) -> bool {
        self.no_fair_run
    }
}

impl Standing<'_> {
    pub fn as_str(self) -> &'static str {
        match self {
            Standing::Pending => "pending",
            Standing::Holds => "holds",
            Standing::Violated(_) => "violated",
            Standing::Unknown(_) => "unknown",
        }
    }
}
