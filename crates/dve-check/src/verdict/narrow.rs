//! Narrows a path of nodes to one concrete run, from its end backwards.
//!
//! Every member of a multi-state has a predecessor in the one before it, so this never gets stuck.

use std::ops::{ControlFlow, Range};

use dve_model::{Ending, Goal, State, Step, Trace, TransitionId};
use rustc_hash::FxHashMap;

use super::{Leg, lost};
use crate::budget::{Reservation, Result};
use crate::cycles::Path;
use crate::data::SetId;
use crate::machine::{Movers, Tag};
use crate::space::{Space, Walker};

/// A loop of multi-states is walked for this many steps, and two rounds, before it counts as a long one.
const SHORT_LOOP_STEPS: usize = 64;

pub(super) struct Narrower<'a> {
    walker: Walker<'a>,
    memory: Reservation,
}

/// A state, and the step that leaves it.
type Departure = (State, Step);

fn trace_of(backwards: Vec<Departure>, last: Option<State>, ending: Ending) -> Trace {
    let (mut states, steps): (Vec<_>, Vec<_>) = backwards.into_iter().rev().unzip();
    states.extend(last);
    Trace { states, steps, ending }
}

fn edges(
    Path { nodes, movers, .. }: &Path<Vec<u64>>,
    range: Range<usize>,
) -> impl DoubleEndedIterator<Item = (&[Vec<u64>], Option<Movers>)> {
    range.map(|at| (&nodes[at..=at], movers[at]))
}

impl<'a> Narrower<'a> {
    pub(super) fn new(space: &'a Space<'a>) -> Result<Self> {
        Ok(Narrower { walker: Walker::new(space)?, memory: space.budget.reservation() })
    }

    /// Takes one step from each of the layers, and ends in a member of `end` that violates the goal.
    pub(super) fn path<'n>(
        &mut self,
        goal: &Goal,
        layers: impl DoubleEndedIterator<Item = &'n [Vec<u64>]>,
        end: &[u64],
    ) -> Result<Trace> {
        let edges = layers.map(|layer| (layer, None));
        if *goal == Goal::RuntimeError {
            let failure = self.departure(end, None, None)?.ok_or_else(lost)?;
            let mut run = vec![failure.clone()];
            self.walk_back(edges, failure.0, &mut run)?;
            return Ok(trace_of(run, None, Ending::Failure));
        }
        let Walker { runner, lifter, .. } = &mut self.walker;
        let part = lifter.as_mut().map(|it| it.violating(runner, end, goal)).transpose()?;
        let (last, mut run) = (self.member(end, part), Vec::new());
        self.walk_back(edges, last.clone(), &mut run)?;
        Ok(trace_of(run, Some(last), Ending::State))
    }

    /// A cycle of multi-states need not close for any one value, so this walks it backwards round after
    /// round, until a state comes up again. `None` if that does not happen soon.
    pub(super) fn lasso(&mut self, lasso: &Path<Vec<u64>>) -> Result<Option<Trace>> {
        let Path { nodes, movers, loop_start } = lasso;
        let mut state = self.member(&nodes[*loop_start], None);
        let (mut run, mut seen) = (Vec::new(), FxHashMap::default());
        while !seen.contains_key(&state) {
            if run.len() > SHORT_LOOP_STEPS && seen.len() > 2 {
                return Ok(None);
            }
            seen.insert(state.clone(), run.len());
            state = self.walk_back(edges(lasso, *loop_start..movers.len()), state, &mut run)?;
        }
        run.drain(..seen[&state]);
        self.walk_back(edges(lasso, 0..*loop_start), state.clone(), &mut run)?;
        Ok(Some(trace_of(run, Some(state), Ending::Loop { start: *loop_start, repeats: false })))
    }

    /// A run to where the loop begins, and there to a member that `entry` has too.
    pub(super) fn stem(&mut self, lasso: &Path<Vec<u64>>, entry: &[u64]) -> Result<Trace> {
        let (hybrid, node) =
            (self.walker.space.hybrid.as_ref().ok_or_else(lost)?, &lasso.nodes[lasso.loop_start]);
        let shared = hybrid.domain().intersection(hybrid.set_of(node), hybrid.set_of(entry))?;
        let (last, mut run) = (self.member(node, Some(shared)), Vec::new());
        self.walk_back(edges(lasso, 0..lasso.loop_start), last.clone(), &mut run)?;
        Ok(trace_of(run, Some(last), Ending::State))
    }

    /// For each edge of a loop of multi-states, the step that made it, and the members that have that.
    pub(super) fn round(
        &mut self,
        Path { nodes, movers, loop_start }: &Path<Vec<u64>>,
    ) -> Result<Vec<Leg>> {
        let leg = |at: usize| {
            let mut node = nodes[at].clone();
            self.walker.expand(&node)?;
            let Walker { space, runner, lifter: Some(lifter), expansion } = &mut self.walker else {
                return Err(lost());
            };
            let tag = (expansion.steps())
                .filter_map(|(to, tag)| (to == nodes[at + 1] && !tag.is_failed()).then_some(tag))
                .find(|&tag| movers[at].is_none_or(|it| it == space.machine.numbering.movers(tag)))
                .ok_or_else(lost)?;
            let enabled = match tag {
                Tag::STUTTER => lifter.hybrid.set_of(&nodes[at + 1]),
                _ => lifter.enabled(runner, &node, lifter.hybrid.set_of(&node), tag)?,
            };
            lifter.hybrid.put_set(&mut node, enabled);
            Ok(Leg { node, step: runner.steps.step(tag) })
        };
        (*loop_start..movers.len()).map(leg).collect()
    }

    /// Extends a run that ends in `state` backwards, by a step from one node of each group, and returns
    /// its new first state.
    fn walk_back<'n>(
        &mut self,
        edges: impl DoubleEndedIterator<Item = (&'n [Vec<u64>], Option<Movers>)>,
        mut state: State,
        run: &mut Vec<Departure>,
    ) -> Result<State> {
        for (nodes, movers) in edges.rev() {
            self.memory.grow(2 * size_of_val(state.as_slice()) + 256)?;
            let mut departures =
                nodes.iter().filter_map(|it| self.departure(it, Some(&state), movers).transpose());
            // Without a step, what is left is a deadlock that repeats. The replay makes sure of it.
            let departure = departures.next().transpose()?.unwrap_or((state, Step::default()));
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

    /// A member of `node` and a step of it that leads to `target`, or that fails if there is no target.
    fn departure(
        &mut self,
        node: &[u64],
        target: Option<&[i32]>,
        movers: Option<Movers>,
    ) -> Result<Option<Departure>> {
        let space = self.walker.space;
        space.budget.poll()?;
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
        let departure = |(transitions, found): (_, Result<_>)| {
            found.map(|(state, choices)| (state, Step { transitions, choices }))
        };
        found.break_value().map(departure).transpose()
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
