//! One search with a set for each control state, and all the checks that it decides.

use dve_model::Verdict;

use super::pass::{Liveness, Safety};
use super::reporter::{Reporter, Runs};
use crate::budget::Result;
use crate::cycles::Property;
use crate::merged::{CellGraph, Product, Reach, Witness};
use crate::space::Space;
use crate::verdict;

pub(super) fn run(
    space: &Space,
    mut safety: Vec<Safety>,
    liveness: Vec<Liveness>,
    reporter: &mut Reporter,
) -> Result<()> {
    let (job, mut reach) = (reporter.job, Reach::start(space)?);
    while !reach.is_complete() {
        if safety.is_empty() && liveness.is_empty() && !reporter.wants_facts() {
            return Ok(());
        }
        let sightings = reach.advance()?;
        reporter.cost.states = reach.stored() as u64;
        reporter.progress("exploring");
        for (signs, node) in sightings {
            for Safety { check, .. } in safety.extract_if(.., |it| it.is_violated_by(&signs)) {
                let (goal, layers) = (&job.checks[check].goal, reach.earlier_layers());
                reporter.violated(check, verdict::of_layers(space, job, goal, &layers, &node))?;
            }
        }
    }
    safety.iter().for_each(|it| reporter.decide(it.check, Verdict::Holds));
    if !liveness.is_empty() {
        let graph = CellGraph::new(&mut reach)?;
        liveness.iter().try_for_each(|it| settle(space, (&reach, &graph), it, reporter))?;
    }
    if reporter.wants_facts() {
        reporter.facts(reach.facts()?);
    }
    Ok(())
}

fn settle(
    space: &Space,
    (reach, graph): (&Reach, &CellGraph),
    Liveness { check, temporal, property }: &Liveness,
    reporter: &mut Reporter,
) -> Result<()> {
    let (job, goal) = (reporter.job, &reporter.job.checks[*check].goal);
    reporter.progress(&format!("looking for a run that violates {}", job.checks[*check].name));
    if let Some(Witness { path, round }) = Product::new(reach, graph, property)?.accepted_run()? {
        let counterexample = match round {
            Some(round) => verdict::of_round(space, job, goal, &path, &round),
            None => verdict::of_lasso(space, job, goal, &path),
        };
        return reporter.violated(*check, counterexample);
    }
    // Only a failing step can keep a run from going on fairly.
    let may_fail = graph.has_failing_steps;
    let exist =
        !may_fail || Product::new(reach, graph, &Property::any_run())?.has_accepted_run()?;
    let letters = graph.labels().map(|signs| property.letter(signs)).collect();
    reporter.no_counterexample(*check, temporal, letters, Runs { exist, may_fail });
    Ok(())
}
