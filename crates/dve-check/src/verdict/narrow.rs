//! Narrows a path of nodes to one concrete run, from its end backwards.
//!
//! Every member of a multi-state has a predecessor in the one before it, so this never gets stuck.

use std::ops::ControlFlow;

use dve_model::{Ending, Goal, State, Step, Trace, TransitionId};
use rustc_hash::FxHashMap;

use crate::budget::{Reservation, Result, Stop};
use crate::cycles::Path;
use crate::data::{Pruned, SetId};
use crate::machine::{Expansion, Movers};
use crate::space::{Space, Walker};

pub(super) struct Narrower<'a> {
    walker: Walker<'a>,
    memory: Reservation,
}

/// A state, and the step that leaves it.
type Departure = (State, Step);

fn lost() -> Stop {
    Stop::Internal("a path that the search found cannot be followed".into())
}

fn trace_of(backwards: Vec<Departure>, last: Option<State>, ending: Ending) -> Trace {
    let (mut states, steps): (Vec<_>, Vec<_>) = backwards.into_iter().rev().unzip();
    states.extend(last);
    Trace { states, steps, ending }
}

impl<'a> Narrower<'a> {
    pub(super) fn new(space: &'a Space<'a>) -> Self {
        Narrower { walker: Walker::new(space), memory: space.budget.reservation() }
    }

    pub(super) fn path(&mut self, goal: &Goal, nodes: &[Vec<u64>]) -> Result<Trace> {
        let (end, before) = nodes.split_last().ok_or_else(lost)?;
        let edges = || before.iter().map(|node| (node.as_slice(), None));
        if *goal == Goal::RuntimeError {
            let failure = self.departure(end, None, None)?;
            let mut run = vec![failure.clone()];
            self.walk_back(edges(), failure.0, &mut run)?;
            return Ok(trace_of(run, None, Ending::Failure));
        }
        let (last, mut run) = (self.bad_member(goal, end)?, Vec::new());
        self.walk_back(edges(), last.clone(), &mut run)?;
        Ok(trace_of(run, Some(last), Ending::State))
    }

    /// A cycle of multi-states need not close for any one value, so this walks it backwards round after
    /// round, until a state comes up again.
    pub(super) fn lasso(&mut self, lasso: &Path<Vec<u64>>) -> Result<Trace> {
        let Path { nodes, movers, loop_start } = lasso;
        let edges =
            |range: std::ops::Range<usize>| range.map(|at| (nodes[at].as_slice(), movers[at]));
        let mut state = self.member(&nodes[*loop_start], None);
        let (mut run, mut seen) = (Vec::new(), FxHashMap::default());
        while !seen.contains_key(&state) {
            seen.insert(state.clone(), run.len());
            state = self.walk_back(edges(*loop_start..movers.len()), state, &mut run)?;
        }
        run.drain(..seen[&state]);
        self.walk_back(edges(0..*loop_start), state.clone(), &mut run)?;
        Ok(trace_of(run, Some(state), Ending::Loop { start: *loop_start, repeats: false }))
    }

    /// Extends a run that ends in `state` backwards over the edges, and returns its new first state.
    fn walk_back<'n>(
        &mut self,
        edges: impl DoubleEndedIterator<Item = (&'n [u64], Option<Movers>)>,
        mut state: State,
        run: &mut Vec<Departure>,
    ) -> Result<State> {
        for (node, movers) in edges.rev() {
            self.walker.space.budget.poll_at(run.len())?;
            self.memory.grow(2 * size_of_val(state.as_slice()) + 256)?;
            let departure = self.departure(node, Some(&state), movers)?;
            state = departure.0.clone();
            run.push(departure);
        }
        Ok(state)
    }

    /// A member of `part`, or of the node's whole set.
    fn member(&self, node: &[u64], part: Option<SetId>) -> State {
        let Space { machine, hybrid, .. } = self.walker.space;
        let state = machine.unpack(node);
        match hybrid {
            Some(hybrid) => hybrid.domain().pick(&state, part.unwrap_or(hybrid.set_of(node))),
            None => state,
        }
    }

    fn bad_member(&mut self, goal: &Goal, node: &[u64]) -> Result<State> {
        let Walker { space, runner, lifter: Some(lifter), .. } = &mut self.walker else {
            return Ok(self.member(node, None));
        };
        let part = match goal {
            Goal::Assertion => lifter.violating_assertions(node)?,
            Goal::Invariant(condition) => {
                let (control, set) = (space.machine.unpack(node), lifter.hybrid.set_of(node));
                let Pruned { is_false, fails, .. } =
                    lifter.hybrid.domain().prune(&control, set, condition)?;
                if is_false.is_empty() { fails } else { is_false }
            }
            _ => {
                let mut steps = Expansion::new(&space.machine, &space.budget);
                runner.expand(node, &mut steps)?;
                lifter.stuck(runner, node, &steps)?
            }
        };
        // An assertion that reads no data is violated by every member.
        Ok(self.member(node, Some(part).filter(|part| !part.is_empty())))
    }

    /// A member of `node` and a step of it that leads to `target`, or that fails if there is no target.
    fn departure(
        &mut self,
        node: &[u64],
        target: Option<&[i32]>,
        movers: Option<Movers>,
    ) -> Result<Departure> {
        let space = self.walker.space;
        let (interpreter, source) = (&space.machine.interpreter, space.machine.unpack(node));
        let passes = |id| interpreter.guard_passes(&source, id);
        let found = interpreter.for_each_step(&source, passes, |step| {
            if movers.is_some_and(|movers| movers != Movers::of(step)) {
                return ControlFlow::Continue(());
            }
            let found = match &space.hybrid {
                Some(_) => self.member_taking(node, &source, step, target),
                None => {
                    self.choices_for(&source, step, target).map(|it| Some((source.clone(), it?)))
                }
            };
            match found.transpose() {
                Some(found) => ControlFlow::Break((step.to_vec(), found)),
                None => ControlFlow::Continue(()),
            }
        });
        match found.break_value() {
            Some((transitions, found)) => {
                found.map(|(state, choices)| (state, Step { transitions, choices }))
            }
            // What is left is a deadlock that repeats. The replay makes sure of it.
            None => Ok((target.ok_or_else(lost)?.to_vec(), Step::default())),
        }
    }

    fn choices_for(
        &self,
        source: &[i32],
        step: &[TransitionId],
        target: Option<&[i32]>,
    ) -> Result<Option<Vec<i32>>> {
        let Space { interpreter, budget, .. } = self.walker.space;
        let (mut choices, mut successor, mut tried) = (interpreter.choices(step), State::new(), 0);
        while let Some(choices) = choices.advance() {
            tried += 1;
            budget.poll_at(tried)?;
            let taken = interpreter.take(source, step, choices, &mut successor);
            if taken.ok().map(|()| successor.as_slice()) == target {
                return Ok(Some(choices.to_vec()));
            }
        }
        Ok(None)
    }

    fn member_taking(
        &mut self,
        node: &[u64],
        control: &[i32],
        step: &[TransitionId],
        target: Option<&[i32]>,
    ) -> Result<Option<(State, Vec<i32>)>> {
        let Walker { space, runner, lifter: Some(lifter), .. } = &mut self.walker else {
            return Err(lost());
        };
        let hybrid = lifter.hybrid;
        if let Some(target) = target {
            let mut successor = State::new();
            let taken = space.machine.interpreter.take(control, step, &[], &mut successor);
            let mut slots = successor.iter().zip(target).zip(&hybrid.partition.is_data);
            if taken.is_err() || !slots.all(|((a, b), &is_data)| is_data || a == b) {
                return Ok(None);
            }
        }
        let tag = runner.steps.tag(step);
        let enabled = lifter.enabled(runner, node, hybrid.set_of(node), tag)?;
        hybrid.domain().predecessor(control, enabled, step, target)
    }
}
