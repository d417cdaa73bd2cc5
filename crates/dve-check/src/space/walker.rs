//! Lists the initial nodes, and the successors of a node.

use super::{Space, for_each_initial_state, initial_state};
use crate::budget::Result;
use crate::data::Lifter;
use crate::machine::{Expansion, Runner, Sign, Tag};
use crate::store::Pages;

/// One thread's use of a [`Space`].
pub(crate) struct Walker<'a> {
    pub(crate) space: &'a Space<'a>,
    pub(crate) runner: Runner<'a>,
    pub(crate) lifter: Option<Lifter<'a>>,
    /// Of the node that was expanded last.
    pub(crate) expansion: Expansion,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(space: &'a Space<'a>) -> Result<Self> {
        let Space { machine, hybrid, budget, .. } = space;
        Ok(Walker {
            space,
            runner: Runner::new(machine, budget),
            lifter: hybrid.as_ref().map(|hybrid| Lifter::new(hybrid, machine, budget)),
            expansion: Expansion::new(machine, budget)?,
        })
    }

    /// Visits the initial nodes until `visit` returns `false`.
    pub(crate) fn for_each_initial(
        &mut self,
        mut visit: impl FnMut(&[u64]) -> Result<bool>,
    ) -> Result<()> {
        let Space { machine, budget, .. } = self.space;
        let Some(lifter) = &mut self.lifter else {
            return for_each_initial_state(&machine.interpreter, &machine.packing, budget, visit);
        };
        let control = machine.pack(&initial_state(&machine.interpreter, &[])?);
        let set = lifter.hybrid.domain().initial()?;
        self.expansion.records.truncate(0);
        lifter.emit(&mut self.runner, &control, set, Tag::STUTTER, &mut self.expansion)?;
        for (node, _) in self.expansion.steps() {
            if !visit(node)? {
                break;
            }
        }
        Ok(())
    }

    /// Fills [`Self::expansion`], but for [`Sign::FAILING_STEP`], which is left to whoever reads the tags.
    pub(crate) fn expand(&mut self, node: &[u64]) -> Result<()> {
        if let Some(lifter) = &mut self.lifter {
            return lifter.expand(&mut self.runner, node, &mut self.expansion);
        }
        self.runner.expand(node, &mut self.expansion)?;
        if self.expansion.records.is_empty() { self.note_deadlock(node) } else { Ok(()) }
    }

    /// Like [`Self::expand`], but adds the records to others. Compiled code writes them there directly.
    #[inline(always)]
    pub(crate) fn append(&mut self, node: &[u64], records: &mut Pages<u64>) -> Result<()> {
        if let Some(code) = self.runner.direct_code().filter(|_| self.lifter.is_none()) {
            let before = records.len();
            code.append(node, records, &mut self.expansion.signs)?;
            if records.len() > before {
                return Ok(());
            }

            self.note_deadlock(node)?;
        } else {
            self.expand(node)?;
        }

        records.extend(self.expansion.records.len())?.copy_from_slice(&self.expansion.records);
        Ok(())
    }

    fn note_deadlock(&mut self, node: &[u64]) -> Result<()> {
        Sign::DEADLOCK.set(&mut self.expansion.signs);
        self.expansion.records.truncate(0);
        if self.space.watch.runs {
            self.expansion.push(node, Tag::STUTTER)?;
        }
        Ok(())
    }
}
