//! The reachable sets, cut into cells whose members a property cannot tell apart, and their steps.

use dve_model::ProcessId;

use super::{EFFORT_PER_EDGE, ENTRY_BYTES, Reach};
use crate::budget::{Reservation, Result};
use crate::data::{Hybrid, Lifter, SetId};
use crate::machine::{Expansion, Sign, Tag};
use crate::space::Space;

pub(super) struct Cell {
    pub(super) node: Vec<u64>,
    pub(super) signs: Vec<u64>,
    /// Under fairness, the processes that could move.
    pub(super) movable: Vec<ProcessId>,
    pub(super) exits: Vec<Exit>,
}

pub(super) struct Exit {
    pub(super) tag: Tag,
    /// The members that have the step.
    pub(super) enabled: SetId,
    pub(super) to: usize,
}

pub(crate) struct CellGraph<'a> {
    pub(super) space: &'a Space<'a>,
    pub(super) hybrid: &'a Hybrid<'a>,
    /// For each control state.
    pub(super) cells: Vec<Vec<Cell>>,
    pub(super) reached: Vec<SetId>,
    pub(crate) has_failing_steps: bool,
    _memory: Reservation,
}

impl<'a> CellGraph<'a> {
    /// For a complete search.
    pub(crate) fn new(reach: &mut Reach<'a>) -> Result<Self> {
        let (space, hybrid) = (reach.walker.space, reach.hybrid);
        let Space { machine, budget, .. } = space;
        let mut lifter = Lifter::new(hybrid, machine, budget);
        let (mut parts, mut steps) =
            (Expansion::new(machine, budget)?, Expansion::new(machine, budget)?);
        let (mut cells, mut memory) = (Vec::new(), budget.reservation());
        for control in 0..reach.stored() {
            budget.poll()?;
            let whole = reach.node(control, reach.reached[control]);
            parts.records.truncate(0);
            let runner = &mut reach.walker.runner;
            lifter.emit(runner, &whole, hybrid.set_of(&whole), Tag::STUTTER, &mut parts)?;
            runner.expand(&whole, &mut steps)?;
            let cell = |(node, _)| Cell::new(reach, &mut lifter, node, &steps, control);
            let own = parts.steps().map(cell).collect::<Result<Vec<_>>>()?;
            let size: usize = own.iter().map(|cell| 4 + cell.exits.len()).sum();
            budget.spend(size as u64 * EFFORT_PER_EDGE)?;
            memory.grow(size * ENTRY_BYTES + own.len() * size_of_val(whole.as_slice()))?;
            cells.push(own);
        }
        let has_failing_steps = reach.signs.iter().any(|signs| Sign::FAILING_STEP.is_in(signs));
        let reached = reach.reached.clone();
        Ok(CellGraph { space, hybrid, cells, reached, has_failing_steps, _memory: memory })
    }

    /// The signs of the watched conditions, for each cell.
    pub(crate) fn labels(&self) -> impl Iterator<Item = &[u64]> {
        self.cells.iter().flatten().map(|cell| cell.signs.as_slice())
    }
}

impl Cell {
    fn new(
        reach: &mut Reach,
        lifter: &mut Lifter,
        node: &[u64],
        steps: &Expansion,
        control: usize,
    ) -> Result<Cell> {
        let (space, set) = (reach.walker.space, reach.hybrid.set_of(node));
        let mut signs = steps.signs.to_vec();
        lifter.add_signs(node, &mut signs)?;
        let (mut movable, mut exits) = (Vec::new(), Vec::new());
        for (successor, tag) in steps.steps() {
            let enabled = lifter.enabled(&reach.walker.runner, node, set, tag)?;
            if enabled.is_empty() {
                continue;
            }
            if space.watch.fair {
                movable.extend(space.machine.numbering.movers(tag).processes());
            }
            if !tag.is_failed() {
                // A control state that the search never saw is one on the way to which all members fail.
                let to = reach.control_of(successor)?;
                exits.extend((to < reach.stored()).then_some(Exit { tag, enabled, to }));
            }
        }
        let stuck = lifter.stuck(&reach.walker.runner, node, steps)?;
        exits.extend((!stuck.is_empty()).then_some(Exit {
            tag: Tag::STUTTER,
            enabled: stuck,
            to: control,
        }));
        Ok(Cell { node: node.to_vec(), signs, movable, exits })
    }
}
