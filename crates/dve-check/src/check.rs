//! Decides the checks of a job, in as few searches as they allow.

mod advice;
mod merged_pass;
mod pass;
mod reporter;

use dve_model::{Event, Expr, Goal, Interpreter, Job, Unknown, Verdict};

use crate::budget::{Budget, Result};
use crate::cycles::Property;
use crate::data::Partition;
use crate::inputs::failing_inputs;
use crate::strategy::{Attempt, Method, Strategy};
use crate::threads::on_threads;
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
    check_by(job, settings, cancel, emit, |_| true);
}

/// Uses only those methods of the data mode that are `allowed`.
pub(crate) fn check_by(
    job: &Job,
    settings: &Settings,
    cancel: &Cancel,
    emit: &mut (dyn FnMut(Event) + Send),
    allowed: impl Fn(&Method) -> bool + Sync,
) {
    let budget = Budget::new(settings, cancel);
    let mut reporter = Reporter::new(job, &budget, settings.facts, emit);
    let searched = on_threads(settings, || {
        let properties = translate(job, &budget, &mut reporter)?;
        let partition = Partition::new(&job.model, observed(job));
        let mut strategy = Strategy::new(partition.as_ref(), &budget);
        let methods = strategy.methods(settings.data).into_iter().filter(&allowed).collect();
        let decided = strategy.race(methods, |attempt| {
            reporter.cost.data = attempt.mode;
            let groups = groups(job, attempt);
            groups.iter().try_for_each(|it| pass::run(it, &properties, attempt, &mut reporter))
        });
        if let Err(stop) = decided {
            reporter.give_up(&stop);
        }
        if settings.all_inputs && Interpreter::new(&job.model).inputs().next().is_some() {
            for check in reporter.violated_checks() {
                let question = (&job.checks[check].goal, properties[check].as_ref());
                let failing =
                    strategy.race(strategy.methods_for_inputs(settings.data), |attempt| {
                        reporter.progress(&format!(
                            "finding the inputs that violate {}",
                            job.checks[check].name
                        ));
                        failing_inputs(job, question, attempt, &budget)
                    });
                reporter.inputs(check, failing);
            }
        }
        Ok(())
    });
    if let Err(stop) = searched {
        reporter.give_up(&stop);
    }
}

fn conditions(goal: &Goal) -> Vec<&Expr> {
    match goal {
        Goal::Invariant(condition) => vec![condition],
        Goal::Temporal(temporal) => temporal.atoms.iter().map(|atom| &atom.condition).collect(),
        Goal::Deadlock | Goal::Assertion | Goal::RuntimeError => Vec::new(),
    }
}

fn observed(job: &Job) -> Vec<Expr> {
    job.checks.iter().flat_map(|check| conditions(&check.goal)).cloned().collect()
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
fn groups(job: &Job, attempt: Attempt) -> Vec<Vec<usize>> {
    let splits = |&index: &usize| match (&job.checks[index].goal, attempt.sets) {
        (goal @ Goal::Temporal(_), Some((partition, _))) => {
            conditions(goal).into_iter().any(|it| partition.flow.reaches_expr(it))
        }
        _ => false,
    };
    let (alone, together): (Vec<_>, Vec<_>) = (0..job.checks.len()).partition(splits);
    std::iter::once(together).chain(alone.into_iter().map(|index| vec![index])).collect()
}
