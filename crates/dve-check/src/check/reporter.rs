//! Keeps track of what has been decided, and tells the caller each thing once.

use dve_model::{Cost, DataMode, Event, Facts, Job, Outcome, Temporal, Unknown, Verdict};

use crate::budget::{Budget, Stop};
use crate::progress::Ticker;
use crate::verdict::vacuity;

/// What is known of the infinite runs of the model, the fair ones under fairness.
#[derive(Clone, Copy)]
pub(crate) struct Runs {
    pub(crate) exist: bool,
    pub(crate) may_fail: bool,
}

pub(crate) struct Reporter<'a> {
    pub(crate) job: &'a Job,
    pub(crate) budget: &'a Budget,
    /// What the next verdict will be said to have cost.
    pub(crate) cost: Cost,
    emit: &'a mut (dyn FnMut(Event) + Send),
    decided: Vec<bool>,
    wants_facts: bool,
    has_warned_of_fairness: bool,
    ticker: Ticker,
}

impl<'a> Reporter<'a> {
    pub(crate) fn new(
        job: &'a Job,
        budget: &'a Budget,
        wants_facts: bool,
        emit: &'a mut (dyn FnMut(Event) + Send),
    ) -> Self {
        let (time, data) = (budget.elapsed(), DataMode::Explicit);
        Reporter {
            job,
            budget,
            cost: Cost { states: 0, product_transitions: None, time, data },
            emit,
            decided: vec![false; job.checks.len()],
            wants_facts,
            has_warned_of_fairness: false,
            ticker: Ticker::default(),
        }
    }

    pub(crate) fn is_open(&self, check: usize) -> bool {
        !self.decided[check]
    }

    pub(crate) fn wants_facts(&self) -> bool {
        self.wants_facts
    }

    pub(crate) fn decide(&mut self, check: usize, verdict: Verdict) {
        self.decide_with_notes(check, verdict, Vec::new(), false);
    }

    fn decide_with_notes(
        &mut self,
        check: usize,
        verdict: Verdict,
        notes: Vec<String>,
        vacuous: bool,
    ) {
        let cost = Cost { time: self.budget.elapsed(), ..self.cost };
        self.cost.product_transitions = None;
        if !std::mem::replace(&mut self.decided[check], true) {
            (self.emit)(Event::Decided(Outcome { check, verdict, notes, vacuous, cost }));
        }
    }

    /// Decides a temporal property that no run violates. `letters` is the truth of its atoms in each
    /// reachable state, or an atom that cannot be evaluated in one.
    pub(crate) fn no_counterexample(
        &mut self,
        check: usize,
        temporal: &Temporal,
        letters: Result<Vec<Vec<bool>>, usize>,
        runs: Runs,
    ) {
        let letters = match letters {
            Ok(letters) => letters,
            Err(atom) => {
                let atom = &temporal.atoms[atom].text;
                let reason = format!("`{atom}` cannot be evaluated in some reachable state");
                return self.decide(check, Verdict::Unknown(Unknown { reason, cut_short: false }));
            }
        };
        let vacuity = vacuity(temporal, &letters);
        let vacuous = !runs.exist || vacuity.as_ref().is_some_and(|it| it.is_total);
        let mut notes: Vec<String> = vacuity.into_iter().map(|it| it.note).collect();
        let caveat = match (runs.exist, self.job.fair) {
            (true, _) => "some steps fail, and runs that end in a failing step do not count",
            (false, true) => "holds vacuously: no fair run exists, since some steps fail",
            (false, false) => "holds vacuously: every run ends in a failing step, so none counts",
        };
        notes.extend(runs.may_fail.then(|| caveat.into()));
        self.decide_with_notes(check, Verdict::Holds, notes, vacuous);
    }

    pub(crate) fn give_up(&mut self, stop: &Stop) {
        for check in 0..self.decided.len() {
            self.decide(
                check,
                Verdict::Unknown(Unknown { reason: stop.to_string(), cut_short: true }),
            );
        }
    }

    pub(crate) fn facts(&mut self, facts: Facts) {
        self.wants_facts = false;
        (self.emit)(Event::Facts(facts));
    }

    pub(crate) fn no_fair_run(&mut self) {
        if !std::mem::replace(&mut self.has_warned_of_fairness, true) {
            (self.emit)(Event::NoFairRun);
        }
    }

    pub(crate) fn progress(&mut self, activity: &str) {
        if let Some(progress) = self.ticker.tick(self.budget, activity, self.cost.states) {
            (self.emit)(Event::Progress(progress));
        }
    }
}
