//! Loops that close only after very many rounds, such as those of wide counters that wrap.
//!
//! No interpreter can replay 2^48 rounds. So the sets of a round are cut down until each member has a
//! successor in the next set, which proves that the round can be taken for ever. All members of a set
//! agree on the atoms and on who could move, so every round looks the same to the property.

use dve_model::{Ending, State, Step, Trace, TransitionId};
use rustc_hash::FxHashMap;

use super::lost;
use super::shorten::MAX_UNFOLDED_STEPS;
use crate::budget::Result;
use crate::data::{Hybrid, Lifter, SetId};
use crate::machine::{Runner, Tag};
use crate::space::Space;

/// A step of a round, and a multi-state whose members all have it. The empty step repeats a deadlock.
pub(crate) struct Leg {
    pub(crate) node: Vec<u64>,
    pub(crate) step: Vec<TransitionId>,
}

/// Keeps the members from which the round goes on for ever. Tells whether that was settled within
/// `patience` passes, and any are left.
pub(crate) fn sustain(space: &Space, round: &mut [Leg], patience: usize) -> Result<bool> {
    let Space { machine, budget, hybrid: Some(hybrid), .. } = space else { return Err(lost()) };
    let (mut runner, mut lifter) =
        (Runner::new(machine, budget), Lifter::new(hybrid, machine, budget));
    for _ in 0..patience {
        let before = hybrid.set_of(&round[0].node);
        let mut later = before;
        for Leg { node, step } in round.iter_mut().rev() {
            budget.poll()?;
            let tag = if step.is_empty() { Tag::STUTTER } else { runner.steps.tag(step) };
            later = lifter.preimage(&runner, node, hybrid.set_of(node), tag, later)?;
            hybrid.put_set(node, later);
        }
        if later == before || later.is_empty() {
            return Ok(!later.is_empty());
        }
    }
    Ok(false)
}

/// Takes a sustained round from the last state of `trace`, until the loop closes or is too long to give.
pub(super) fn unfold(space: &Space, round: &[Leg], mut trace: Trace) -> Result<Trace> {
    let hybrid = space.hybrid.as_ref().ok_or_else(lost)?;
    let (start, mut seen) = (trace.steps.len(), FxHashMap::default());
    let mut state = trace.states.last().cloned().ok_or_else(lost)?;
    let mut memory = space.budget.reservation();
    loop {
        if let Some(start) = seen.insert(state.clone(), trace.steps.len()) {
            return Ok(Trace { ending: Ending::Loop { start, repeats: false }, ..trace });
        }
        if trace.steps.len() > MAX_UNFOLDED_STEPS && seen.len() > 2 {
            return Ok(Trace { ending: Ending::Loop { start, repeats: true }, ..trace });
        }
        for (at, leg) in round.iter().enumerate() {
            space.budget.poll()?;
            memory.grow(2 * size_of_val(state.as_slice()) + 256)?;
            let last_time = (seen.len() > 1).then(|| &trace.steps[trace.steps.len() - round.len()]);
            let next = &round[(at + 1) % round.len()].node;
            let choices = choices_into(space, hybrid, (&state, leg), next, last_time)?;
            let source = std::mem::take(&mut state);
            space.interpreter.take(&source, &leg.step, &choices, &mut state).map_err(|_| lost())?;
            trace.states.push(state.clone());
            trace.steps.push(Step { transitions: leg.step.clone(), choices });
        }
    }
}

/// Values for the mid-run inputs that keep the run within the round's sets: those of last time, if they do.
fn choices_into(
    Space { interpreter, machine, .. }: &Space,
    hybrid: &Hybrid,
    (source, Leg { node, step }): (&State, &Leg),
    next: &[u64],
    last_time: Option<&Step>,
) -> Result<Vec<i32>> {
    if step.iter().all(|&id| interpreter.model()[id].input_ranges().next().is_none()) {
        return Ok(Vec::new());
    }
    let (mut domain, mut target) = (hybrid.domain(), State::new());
    if let Some(Step { choices, .. }) = last_time
        && interpreter.take(source, step, choices, &mut target).is_ok()
        && let member = domain.singleton(&target)?
        && domain.intersection(member, hybrid.set_of(next))? != SetId::EMPTY
    {
        return Ok(choices.clone());
    }
    let (control, source) = (machine.unpack(node), domain.singleton(source)?);
    let successors = domain.apply(&control, source, step)?.successors;
    let targets = domain.intersection(successors, hybrid.set_of(next))?;
    let target = (!targets.is_empty()).then(|| domain.pick(&machine.unpack(next), targets));
    let found = domain.predecessor(&control, source, step, Some(&target.ok_or_else(lost)?))?;
    Ok(found.ok_or_else(lost)?.1)
}
