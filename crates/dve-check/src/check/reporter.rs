//! Keeps track of what has been decided, and tells the caller each thing once.

use dve_model::{
    Cost, Counterexample, DataMode, Event, Facts, FailingInputs, Job, Outcome, Temporal, Unknown,
    Verdict,
};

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
    violated: Vec<usize>,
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
            violated: Vec::new(),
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

    /// A counterexample that does not stand up leaves its own check unknown, and the others go on.
    pub(crate) fn violated(
        &mut self,
        check: usize,
        found: Result<Counterexample, Stop>,
    ) -> Result<(), Stop> {
        let verdict = match found {
            Ok(counterexample) => Verdict::Violated(counterexample),
            Err(stop @ Stop::Internal(_)) => Verdict::Unknown(self.cut_short(&stop)),
            Err(stop) => return Err(stop),
        };
        self.decide(check, verdict);
        Ok(())
    }

    /// In the order in which they were found.
    pub(crate) fn violated_checks(&self) -> Vec<usize> {
        self.violated.clone()
    }

    pub(crate) fn inputs(&mut self, check: usize, failing: Result<FailingInputs, Stop>) {
        let failing = failing.map_err(|stop| self.cut_short(&stop));
        (self.emit)(Event::Inputs { check, failing });
    }

    fn cut_short(&self, stop: &Stop) -> Unknown {
        Unknown { reason: stop.explain(&self.job.model), cut_short: true }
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
            self.violated.extend(matches!(verdict, Verdict::Violated(_)).then_some(check));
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
        if !runs.exist && self.job.fair {
            self.no_fair_run();
        }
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
            self.decide(check, Verdict::Unknown(self.cut_short(stop)));
        }
    }

    pub(crate) fn facts(&mut self, facts: Facts) {
        self.wants_facts = false;
        (self.emit)(Event::Facts(facts));
    }

    fn no_fair_run(&mut self) {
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
