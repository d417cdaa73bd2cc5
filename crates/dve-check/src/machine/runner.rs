//! Expands states: in the interpreter at first, and with compiled code once that is ready.

use std::ops::ControlFlow;

use dve_model::{Composition, Interval, Odometer, State, TransitionId};

use super::{Expansion, Machine, Sign, StepTable, Tag};
use crate::budget::{Budget, Result};
use crate::compiler::Code;
use crate::store::Pages;

/// A model with fewer states is done before a compiler could start.
const STATES_BEFORE_COMPILING: usize = 600;

/// One thread's use of a [`Machine`].
pub(crate) struct Runner<'a> {
    machine: &'a Machine<'a>,
    budget: Budget,
    pub(crate) steps: StepTable<'a>,
    code: Option<&'a Code>,
    /// Whether the records of compiled code are final, with no inputs to choose or lock steps to form.
    is_direct: bool,
    interpreted: usize,
    drafts: Pages<u64>,
    source: State,
    target: State,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(machine: &'a Machine<'a>, budget: &Budget) -> Self {
        let model = machine.interpreter.model();
        let has_choices =
            model.transition_ids().any(|id| model[id].input_ranges().next().is_some());
        Runner {
            machine,
            budget: budget.clone(),
            steps: StepTable::new(&machine.numbering),
            code: None,
            is_direct: model.composition == Composition::Async && !has_choices,
            interpreted: 0,
            drafts: Pages::new(budget),
            source: State::new(),
            target: State::new(),
        }
    }

    #[cfg(test)]
    pub(crate) fn with_code(self, code: &'a Code) -> Self {
        Runner { code: Some(code), ..self }
    }

    /// The compiled code, if it is ready and its records are final.
    #[inline(always)]
    pub(crate) fn direct_code(&self) -> Option<&'a Code> {
        self.code.filter(|_| self.is_direct)
    }

    /// Lists the steps of `source`, and sets the signs of its assertions and conditions.
    #[inline(always)]
    pub(crate) fn expand(&mut self, source: &[u64], out: &mut Expansion) -> Result<()> {
        match self.code {
            Some(code) if self.is_direct => {
                out.records.truncate(0);
                code.append(source, &mut out.records, &mut out.signs)
            }
            Some(code) => self.complete_drafts(code, source, out),
            None => {
                self.interpreted += 1;
                if self.interpreted == STATES_BEFORE_COMPILING {
                    self.machine.compiler.start(|| self.machine.blueprint());
                }
                self.code = self.machine.compiler.code();
                self.interpret(source, out)
            }
        }
    }

    pub(crate) fn interpret(&mut self, packed: &[u64], out: &mut Expansion) -> Result<()> {
        let Machine { interpreter, conditions, .. } = self.machine;
        let source = self.unpack(packed);
        out.records.truncate(0);
        out.signs.fill(0);
        if interpreter.violated_assertion(&source).is_some() {
            Sign::ASSERTION.set(&mut out.signs);
        }
        for (index, condition) in conditions.iter().enumerate() {
            match interpreter.evaluate(condition, &source) {
                Ok(0) => Sign::is_false(index).set(&mut out.signs),
                Ok(_) => {}
                Err(_) => Sign::fails(index).set(&mut out.signs),
            }
        }
        let passes = |id| interpreter.guard_passes(&source, id);
        let stop = interpreter.for_each_step(&source, passes, |step| {
            match self.take(packed, &source, step, out) {
                Ok(()) => ControlFlow::Continue(()),
                Err(stop) => ControlFlow::Break(stop),
            }
        });
        self.source = source;
        stop.break_value().map_or(Ok(()), Err)
    }

    /// Lends out the buffer in `self.source`.
    fn unpack(&mut self, packed: &[u64]) -> State {
        let mut source = std::mem::take(&mut self.source);
        source.resize(self.machine.interpreter.layout().slots(), 0);
        self.machine.packing.unpack(packed, &mut source);
        source
    }

    /// Adds a record for each choice of the step's mid-run inputs.
    fn take(
        &mut self,
        packed: &[u64],
        source: &[i32],
        step: &[TransitionId],
        out: &mut Expansion,
    ) -> Result<()> {
        let Machine { interpreter, packing, .. } = self.machine;
        let tag = self.steps.tag(step);
        let mut choices = interpreter.choices(step);
        while let Some(choices) = choices.advance() {
            self.budget.poll_at(out.records.len() / (packed.len() + 1))?;
            if interpreter.take(source, step, choices, &mut self.target).is_err() {
                out.push(packed, tag.failed())?;
                continue;
            }
            let successor = out.push(packed, tag)?;
            for (slot, (old, &new)) in source.iter().zip(&self.target).enumerate() {
                if *old != new {
                    packing.fields[slot].write(successor, new);
                    debug_assert_eq!(packing.fields[slot].read(successor), new, "out of its range");
                }
            }
        }
        Ok(())
    }

    /// Makes steps of what compiled code gives. In lock step that is each transition by itself, and
    /// since their writes are disjoint, the changes of one from each process add up to a step.
    fn complete_drafts(&mut self, code: &Code, packed: &[u64], out: &mut Expansion) -> Result<()> {
        let mut drafts = std::mem::replace(&mut self.drafts, Pages::new(&self.budget));
        drafts.truncate(0);
        code.append(packed, &mut drafts, &mut out.signs)?;
        out.records.truncate(0);
        let (model, numbering) = (self.machine.interpreter.model(), &self.machine.numbering);
        let records: Vec<&[u64]> = drafts.chunks_exact(packed.len() + 1).collect();
        if model.composition == Composition::Async {
            records.iter().try_for_each(|&record| self.combine(packed, &[record], out))?;
        } else {
            let process = |record: &[u64]| {
                numbering.transitions(Tag(record[packed.len()])).map(|id| id.process).next()
            };
            let options: Vec<_> = records.chunk_by(|a, b| process(a) == process(b)).collect();
            let mut picks = Odometer::new(options.iter().map(|it| Interval::indices(it.len())));
            let all_move = !options.is_empty() && options.len() == model.processes.len();
            while let Some(picks) = picks.advance().filter(|_| all_move) {
                self.budget.poll_at(out.records.len() / (packed.len() + 1))?;
                let parts: Vec<_> =
                    options.iter().zip(picks).map(|(it, &at)| it[at as usize]).collect();
                self.combine(packed, &parts, out)?;
            }
        }
        self.drafts = drafts;
        Ok(())
    }

    fn combine(&mut self, packed: &[u64], parts: &[&[u64]], out: &mut Expansion) -> Result<()> {
        let mut tags = parts.iter().map(|record| Tag(record[packed.len()]));
        let step: Vec<_> =
            tags.clone().flat_map(|tag| self.machine.numbering.transitions(tag)).collect();
        if tags.clone().any(Tag::is_deferred) {
            let source = self.unpack(packed);
            self.take(packed, &source, &step, out)?;
            self.source = source;
            return Ok(());
        }
        let tag = self.steps.tag(&step);
        if tags.any(Tag::is_failed)
            || self.machine.interpreter.model().write_conflict(&step).is_some()
        {
            return out.push(packed, tag.failed()).map(drop);
        }
        let successor = out.push(packed, tag)?;
        for part in parts {
            successor
                .iter_mut()
                .zip(packed.iter().zip(*part))
                .for_each(|(word, (old, new))| *word ^= old ^ new);
        }
        Ok(())
    }
}
