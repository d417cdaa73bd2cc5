//! How a model stands, at a glance.

use dve_model::{Kind, Progress};

use super::{Cursor, Results, Standing, words};
use crate::{FileId, FileRange, Snapshot};

#[derive(Clone, Debug, PartialEq)]
pub struct Status {
    pub overall: Overall,
    /// A few words for a status bar.
    pub text: String,
    pub search: Option<u64>,
    pub running: bool,
    pub out_of_date: bool,
    pub progress: Option<Progress>,
    pub results: Vec<ResultStatus>,
    pub selection: Option<Selection>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overall {
    Unverified,
    Verifying,
    Holds,
    Violated,
    Unknown,
    OutOfDate,
    Errors,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ResultStatus {
    pub name: String,
    pub kind: Kind,
    pub verdict: &'static str,
    pub message: String,
    pub place: FileRange,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selection {
    pub search: u64,
    pub result: String,
    pub step: usize,
    pub steps: usize,
    pub place: FileRange,
}

/// That of an `.ltl` file is its model's.
pub fn status(snapshot: &Snapshot, file: FileId) -> Status {
    let results = snapshot.results(file);
    let results = results.as_ref();
    let (overall, text) = match (obstacle(snapshot, file), results) {
        (Some(obstacle), _) => obstacle,
        (None, None) => (Overall::Unverified, "not verified".into()),
        (None, Some(results)) if results.out_of_date => (Overall::OutOfDate, "out of date".into()),
        (None, Some(results)) => results.overall(),
    };
    Status {
        overall,
        text,
        search: results.map(|results| results.report.search()),
        running: results.is_some_and(|results| results.report.is_running()),
        out_of_date: results.is_some_and(|results| results.out_of_date),
        progress: results.and_then(|results| results.report.progress().cloned()),
        results: results.map(Results::statuses).unwrap_or_default(),
        selection: results.and_then(|results| results.selection(results.report.cursor()?)),
    }
}

/// Why there can be no search.
pub(super) fn obstacle(snapshot: &Snapshot, file: FileId) -> Option<(Overall, String)> {
    let (overall, why) = match snapshot.model_of(file).map(|model| snapshot.error_count(model)) {
        None => (Overall::Unverified, "no model stands beside this file".into()),
        Some(0) => return None,
        Some(errors) => (Overall::Errors, words::plural(errors as u64, "error")),
    };
    Some((overall, format!("not verified: {why}")))
}

impl Results<'_> {
    fn overall(&self) -> (Overall, String) {
        let count = |is: fn(Standing) -> bool| {
            (0..self.report.checks().len()).filter(|&it| is(self.report.standing(it))).count()
        };
        let violated = count(|it| matches!(it, Standing::Violated(_)));
        let unknown = count(|it| matches!(it, Standing::Unknown(_)));
        if count(|it| matches!(it, Standing::Pending)) > 0 {
            let states = self.report.progress().map(|it| it.states).filter(|&states| states > 0);
            let states = states.map(|states| format!(": {}", words::amount(states, "state")));
            return (Overall::Verifying, format!("verifying{}", states.unwrap_or_default()));
        }
        match (violated, unknown) {
            _ if self.report.checks().is_empty() => {
                (Overall::Unverified, "nothing to check: the file turns every check off".into())
            }
            (0, 0) => (Overall::Holds, "all hold".into()),
            (0, _) => (Overall::Unknown, format!("{unknown} unknown")),
            (_, 0) => (Overall::Violated, format!("{violated} violated")),
            _ => (Overall::Violated, format!("{violated} violated, {unknown} unknown")),
        }
    }

    fn statuses(&self) -> Vec<ResultStatus> {
        let statuses = self.report.checks().iter().enumerate().map(|(index, check)| {
            let standing = self.report.standing(index);
            let message = match (standing, self.report.outcome(index)) {
                (Standing::Violated(found), _) => found.summary.clone(),
                (Standing::Unknown(reason), _) => reason.into(),
                (_, outcome) => outcome.map(|it| it.notes.join("\n")).unwrap_or_default(),
            };
            ResultStatus {
                name: check.name.clone(),
                kind: check.goal.kind(),
                verdict: standing.as_str(),
                message,
                place: self.result_place(index),
            }
        });
        statuses.collect()
    }

    pub fn selection(&self, cursor: Cursor) -> Option<Selection> {
        let found = self.report.counterexample(cursor.check)?;
        Some(Selection {
            search: self.report.search(),
            result: self.report.checks()[cursor.check].name.clone(),
            step: cursor.step,
            steps: found.trace.steps.len(),
            place: self.step_place(cursor, 0),
        })
    }
}
