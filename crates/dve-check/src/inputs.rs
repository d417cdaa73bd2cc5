//! Finds every initial input that can lead to a violation, by going backwards from all violations.

mod doom;

use dve_model::{FailingInputs, Goal, Job};

use crate::budget::{Budget, Result};
use crate::cycles::Property;
use crate::merged::{CellGraph, Product, Reach};
use crate::space::{Space, Watch};
use crate::strategy::Attempt;

/// `property` is the automaton of a temporal goal.
pub(crate) fn failing_inputs(
    job: &Job,
    (goal, property): (&Goal, Option<&Property>),
    attempt: Attempt,
    budget: &Budget,
) -> Result<FailingInputs> {
    let (mut watch, mut property) =
        (Watch::default(), property.cloned().unwrap_or_else(Property::any_run));
    let signs = watch.add_goal(job, goal, &mut property);
    Space::with(&job.model, attempt, watch, budget, |space| {
        let Some(hybrid) = &space.hybrid else {
            return doom::failing_inputs(space, &property, &signs);
        };
        let mut reach = Reach::complete(space)?;
        let graph = CellGraph::new(&mut reach)?;
        let mut product = Product::new(&reach, &graph, &property)?;
        let doomed = match goal {
            Goal::Temporal(_) => product.doomed_by_runs()?,
            _ => product.doomed_by_states(goal)?,
        };
        hybrid.domain().describe_inputs(doomed)
    })
}
