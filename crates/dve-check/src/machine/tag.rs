//! Steps in one word.

use dve_model::{Composition, Model, ProcessId, TransitionId};
use rustc_hash::FxHashMap;

/// The numbers of a step's one or two transitions, or the number of a lock step, under some flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tag(pub(crate) u64);

impl Tag {
    /// The empty step, which repeats a deadlock.
    pub(crate) const STUTTER: Tag = Tag(0);
    pub(crate) const FAILED: u64 = 1 << 63;
    const LOCK_STEP: u64 = 1 << 62;
    /// Compiled code found the step enabled, and leaves its mid-run inputs to the interpreter.
    pub(crate) const DEFERRED: u64 = 1 << 61;
    pub(crate) const NUMBER_BITS: u32 = 30;

    pub(crate) fn pair(first: usize, second: usize) -> Tag {
        Tag(first as u64 | (second as u64) << Tag::NUMBER_BITS)
    }

    /// Whether no flag is set.
    #[inline]
    pub(crate) fn is_plain(self) -> bool {
        self.0 >> (2 * Tag::NUMBER_BITS) == 0
    }

    #[inline]
    pub(crate) fn numbers(self) -> [usize; 2] {
        let mask = (1 << Tag::NUMBER_BITS) - 1;
        [(self.0 & mask) as usize, (self.0 >> Tag::NUMBER_BITS & mask) as usize]
    }

    pub(crate) fn failed(self) -> Tag {
        Tag(self.0 | Tag::FAILED)
    }

    #[inline]
    pub(crate) fn is_failed(self) -> bool {
        self.0 & Tag::FAILED != 0
    }

    pub(crate) fn is_deferred(self) -> bool {
        self.0 & Tag::DEFERRED != 0
    }

    /// The same step, whatever its outcome.
    pub(crate) fn step(self) -> Tag {
        Tag(self.0 & !(Tag::FAILED | Tag::DEFERRED))
    }

    pub(crate) fn is_lock_step(self) -> bool {
        self.0 & Tag::LOCK_STEP != 0
    }
}

/// The one or two processes of an asynchronous step, which is all that fairness asks about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Movers(pub(crate) u32);

impl Movers {
    pub(crate) const MAX_PROCESSES: usize = u16::MAX as usize;

    pub(crate) fn of(step: &[TransitionId]) -> Movers {
        Movers(step.iter().fold(0, |movers, id| movers << 16 | (id.process.0 as u32 + 1)))
    }

    #[inline]
    pub(crate) fn processes(self) -> impl Iterator<Item = ProcessId> {
        let halves = [self.0 >> 16, self.0 & 0xffff].into_iter();
        halves.filter_map(|half| Some(ProcessId(half.checked_sub(1)? as usize)))
    }
}

/// Numbers the transitions of a model from 1. In a tag, 0 stands for none.
#[derive(Clone, Debug)]
pub(crate) struct Numbering {
    firsts: Vec<usize>,
    transitions: Vec<TransitionId>,
    is_lock_step: bool,
}

impl Numbering {
    pub(crate) fn new(model: &Model) -> Numbering {
        let firsts = model.processes.iter().scan(1, |next, process| {
            Some(std::mem::replace(next, *next + process.transitions.len()))
        });
        Numbering {
            firsts: firsts.collect(),
            transitions: model.transition_ids().collect(),
            is_lock_step: model.composition == Composition::Sync,
        }
    }

    /// One more than the highest number.
    pub(crate) fn end(&self) -> usize {
        self.transitions.len() + 1
    }

    pub(crate) fn number(&self, id: TransitionId) -> usize {
        self.firsts[id.process.0] + id.index
    }

    /// The transitions of a tag that is no lock step.
    #[inline]
    pub(crate) fn transitions(&self, tag: Tag) -> impl Iterator<Item = TransitionId> {
        tag.numbers().into_iter().filter_map(|it| Some(self.transitions[it.checked_sub(1)?]))
    }

    #[inline]
    pub(crate) fn movers(&self, tag: Tag) -> Movers {
        Movers(self.transitions(tag).fold(0, |movers, id| movers << 16 | Movers::of(&[id]).0))
    }
}

/// Turns steps into tags and back. Lock steps are numbered as they turn up, so their tags mean
/// something only to the table that made them.
pub(crate) struct StepTable<'a> {
    numbering: &'a Numbering,
    lock_steps: Vec<Vec<TransitionId>>,
    lock_step_tags: FxHashMap<Vec<TransitionId>, Tag>,
}

impl<'a> StepTable<'a> {
    pub(crate) fn new(numbering: &'a Numbering) -> Self {
        StepTable { numbering, lock_steps: Vec::new(), lock_step_tags: FxHashMap::default() }
    }

    pub(crate) fn tag(&mut self, step: &[TransitionId]) -> Tag {
        if !self.numbering.is_lock_step {
            let number = |at: usize| step.get(at).map_or(0, |&id| self.numbering.number(id));
            return Tag::pair(number(0), number(1));
        }
        if let Some(&tag) = self.lock_step_tags.get(step) {
            return tag;
        }
        let tag = Tag(Tag::LOCK_STEP | self.lock_steps.len() as u64);
        self.lock_steps.push(step.to_vec());
        self.lock_step_tags.insert(step.to_vec(), tag);
        tag
    }

    /// Visits the numbers of the step's transitions, and perhaps 0.
    pub(crate) fn for_each_number(&self, tag: Tag, visit: impl FnMut(usize)) {
        match tag.is_lock_step() {
            true => self.lock_step(tag).iter().map(|&id| self.numbering.number(id)).for_each(visit),
            false => tag.numbers().into_iter().for_each(visit),
        }
    }

    fn lock_step(&self, tag: Tag) -> &[TransitionId] {
        &self.lock_steps[(tag.step().0 & !Tag::LOCK_STEP) as usize]
    }

    pub(crate) fn step(&self, tag: Tag) -> Vec<TransitionId> {
        match tag.is_lock_step() {
            true => self.lock_step(tag).to_vec(),
            false => self.numbering.transitions(tag).collect(),
        }
    }
}
