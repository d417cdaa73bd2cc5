//! One search, and all the checks that it decides.

use dve_model::{Goal, Temporal, Verdict};

use super::merged_pass;
use super::reporter::{Reporter, Runs};
use crate::budget::Result;
use crate::cycles::{Moves, Property, find_lasso, probe};
use crate::machine::Sign;
use crate::search::{Keep, Labels, Search};
use crate::space::{Space, Watch};
use crate::strategy::Attempt;
use crate::verdict;

/// The search first stops to look for cycles at this many nodes, and then each time that it has grown
/// by a factor, so all of the early looks together cost less than the final one.
const FIRST_LOOK: usize = 2_000;
const LOOK_FACTOR: usize = 8;
/// A probe visits this share of what the search has stored, within bounds.
const PROBE_SHARE: usize = 64;
const PROBE_SIZES: (usize, usize) = (1_500, 200_000);

pub(super) struct Safety {
    pub(super) check: usize,
    /// Any of these is a violation.
    signs: Vec<Sign>,
}

impl Safety {
    pub(super) fn is_violated_by(&self, signs: &[u64]) -> bool {
        self.signs.iter().any(|sign| sign.is_in(signs))
    }
}

pub(super) struct Liveness<'a> {
    pub(super) check: usize,
    pub(super) temporal: &'a Temporal,
    pub(super) property: Property,
}

struct Pass<'a, 'r> {
    space: &'a Space<'a>,
    labels: &'a Labels,
    search: Search<'a>,
    reporter: &'a mut Reporter<'r>,
    safety: Vec<Safety>,
    liveness: Vec<Liveness<'r>>,
}

pub(super) fn run(
    checks: &[usize],
    properties: &[Option<Property>],
    attempt: Attempt,
    reporter: &mut Reporter,
) -> Result<()> {
    let job = reporter.job;
    let (mut watch, mut safety, mut liveness) = (Watch::default(), Vec::new(), Vec::new());
    for &check in checks.iter().filter(|&&check| reporter.is_open(check)) {
        let goal = &job.checks[check].goal;
        let mut property = properties[check].clone().unwrap_or_else(Property::any_run);
        let signs = watch.add_goal(job, goal, &mut property);
        match goal {
            Goal::Temporal(temporal) => liveness.push(Liveness { check, temporal, property }),
            _ => safety.push(Safety { check, signs }),
        }
    }
    if safety.is_empty() && liveness.is_empty() && !reporter.wants_facts() {
        return Ok(());
    }
    Space::with(&job.model, attempt, watch, reporter.budget, |space| {
        if attempt.merges {
            return merged_pass::run(space, safety, liveness, reporter);
        }
        let labels = Labels::default();
        let keep = Keep { parents: !safety.is_empty(), graph: !liveness.is_empty() };
        let search = Search::start(space, &labels, keep)?;
        Pass { space, labels: &labels, search, reporter, safety, liveness }.run()
    })
}

impl Pass<'_, '_> {
    fn run(mut self) -> Result<()> {
        let mut next_look = FIRST_LOOK;
        while !self.search.is_complete() {
            if self.safety.is_empty() && self.liveness.is_empty() && !self.reporter.wants_facts() {
                return Ok(());
            }
            // A look just before the end would be wasted, so one that may be waits a little.
            let due = if self.search.is_narrowing() { 2 * next_look } else { next_look };
            if self.search.stored() >= due && !self.liveness.is_empty() {
                next_look = self.search.stored() * LOOK_FACTOR;
                self.look_for_cycles_early()?;
                continue;
            }
            let advanced = self.search.advance();
            self.reporter.cost.states = self.search.stored() as u64;
            self.reporter.progress("exploring");
            // What was seen before a limit struck still counts.
            self.report_sightings().and(advanced)?;
        }
        for Safety { check, .. } in std::mem::take(&mut self.safety) {
            self.reporter.decide(check, Verdict::Holds);
        }
        self.settle_liveness()?;
        if self.reporter.wants_facts() {
            self.reporter.facts(self.search.facts()?);
        }
        Ok(())
    }

    fn report_sightings(&mut self) -> Result<()> {
        let job = self.reporter.job;
        for (signs, node) in self.search.take_sightings() {
            let is_violated = |it: &mut Safety| it.is_violated_by(&signs);
            for Safety { check, .. } in self.safety.extract_if(.., is_violated).collect::<Vec<_>>()
            {
                let path = self.search.path_to(node);
                self.reporter.violated(
                    check,
                    verdict::of_path(self.space, job, &job.checks[check].goal, &path),
                )?;
            }
        }
        Ok(())
    }

    /// Reports a violation in the graph so far. Otherwise tells how large the product was.
    fn search_graph(&mut self, liveness: &Liveness) -> Result<Option<u64>> {
        let (job, check) = (self.reporter.job, liveness.check);
        self.reporter
            .progress(&format!("looking for a run that violates {}", job.checks[check].name));
        let moves = Moves::new(&liveness.property, &self.labels.all(), &self.space.budget)?;
        let findings = find_lasso(self.space, &self.search.graph(), &moves)?;
        let Some(lasso) = findings.lasso else { return Ok(Some(findings.product_transitions)) };
        let lasso = lasso.map(|id| self.search.node(id));
        self.reporter
            .violated(check, verdict::of_lasso(self.space, job, &job.checks[check].goal, &lasso))?;
        Ok(None)
    }

    fn look_for_cycles_early(&mut self) -> Result<()> {
        let job = self.reporter.job;
        let size = (self.search.stored() / PROBE_SHARE).clamp(PROBE_SIZES.0, PROBE_SIZES.1);
        for liveness in std::mem::take(&mut self.liveness) {
            let check = liveness.check;
            if self.search_graph(&liveness)?.is_none() {
                continue;
            }
            match probe(self.space, &liveness.property, size)? {
                Some(lasso) => {
                    self.reporter.violated(
                        check,
                        verdict::of_lasso(self.space, job, &job.checks[check].goal, &lasso),
                    )?;
                }
                None => self.liveness.push(liveness),
            }
        }
        if self.liveness.is_empty() {
            self.search.stop_keeping_graph();
        }
        Ok(())
    }

    fn settle_liveness(&mut self) -> Result<()> {
        let labels = self.labels.all();
        let has_failing_steps = labels.iter().any(|signs| Sign::FAILING_STEP.is_in(signs));
        let mut has_run = None;
        for liveness in std::mem::take(&mut self.liveness) {
            let Some(product_transitions) = self.search_graph(&liveness)? else { continue };
            // Only a failing step can keep a run from going on fairly.
            let has_run = match has_run {
                Some(known) => known,
                None => *has_run.insert(!has_failing_steps || self.has_run(&labels)?),
            };
            self.reporter.cost.product_transitions = Some(product_transitions);
            let letters = labels.iter().map(|signs| liveness.property.letter(signs)).collect();
            let runs = Runs { exist: has_run, may_fail: has_failing_steps };
            self.reporter.no_counterexample(liveness.check, liveness.temporal, letters, runs);
        }
        Ok(())
    }

    fn has_run(&mut self, labels: &[Box<[u64]>]) -> Result<bool> {
        let property = Property::any_run();
        let moves = Moves::new(&property, labels, &self.space.budget)?;
        Ok(find_lasso(self.space, &self.search.graph(), &moves)?.lasso.is_some())
    }
}
