//! Decides the checks of a job, in as few searches as they allow.

mod pass;
mod reporter;

use dve_model::{DataMode, Event, Goal, InputFlow, Job, Unknown, Verdict};

use crate::budget::{Budget, Result};
use crate::cycles::Property;
use crate::strategy::{in_some_mode, on_threads};
use crate::{Cancel, Settings};
use reporter::Reporter;

/// Sends one [`Event::Decided`] for each check, as soon as it is known. What a limit or `cancel` leaves
/// open is unknown.
pub fn check(
    job: &Job,
    settings: &Settings,
    cancel: &Cancel,
    emit: &mut (dyn FnMut(Event) + Send),
) {
    let budget = Budget::new(settings, cancel);
    let mut reporter = Reporter::new(job, &budget, settings.facts, emit);
    let searched = on_threads(settings, || {
        let properties = translate(job, &budget, &mut reporter)?;
        in_some_mode(&job.model, settings.data, &budget, |mode| {
            reporter.cost.data = mode;
            let groups = groups(job, mode);
            groups.iter().try_for_each(|group| pass::run(group, &properties, mode, &mut reporter))
        })
    });
    if let Err(stop) = searched {
        reporter.give_up(&stop);
    }
}

/// For each check, its automaton if it is temporal and that is not too large.
fn translate(job: &Job, budget: &Budget, reporter: &mut Reporter) -> Result<Vec<Option<Property>>> {
    let translate = |(index, check): (usize, &dve_model::Check)| {
        let Goal::Temporal(temporal) = &check.goal else { return Ok(None) };
        budget.poll()?;
        let property = Property::new(temporal).map_err(|too_large| {
            let unknown = Unknown { reason: too_large.to_string(), cut_short: false };
            reporter.decide(index, Verdict::Unknown(unknown));
        });
        Ok(property.ok())
    };
    job.checks.iter().enumerate().map(translate).collect()
}

/// The checks that share each search. Atoms that read data split the multi-states, so a property that
/// has such atoms gets a search of its own.
fn groups(job: &Job, mode: DataMode) -> Vec<Vec<usize>> {
    let flow = (mode != DataMode::Explicit).then(|| InputFlow::of(&job.model));
    let splits = |&index: &usize| match (&job.checks[index].goal, &flow) {
        (Goal::Temporal(temporal), Some(flow)) => {
            temporal.atoms.iter().any(|it| flow.reaches_expr(&it.condition))
        }
        _ => false,
    };
    let (alone, together): (Vec<_>, Vec<_>) = (0..job.checks.len()).partition(splits);
    std::iter::once(together).chain(alone.into_iter().map(|index| vec![index])).collect()
}
