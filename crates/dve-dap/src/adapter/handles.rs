//! The numbers that the client is given for things. They are never reused, so a stale one is noticed.

use dve_model::{ProcessId, Step};

use crate::variables::Container;

#[derive(Default)]
pub(super) struct Handles {
    expired: usize,
    live: Vec<Handle>,
}

#[derive(PartialEq)]
pub(super) enum Handle {
    Frame(ProcessId),
    Container(Container),
    Step(Step),
    Forgotten,
}

impl Handles {
    pub(super) fn expire(&mut self) {
        self.expired += self.live.drain(..).len();
    }

    /// Steps that were enabled may not be any more.
    pub(super) fn forget_steps(&mut self) {
        let steps = self.live.iter_mut().filter(|it| matches!(it, Handle::Step(_)));
        steps.for_each(|it| *it = Handle::Forgotten);
    }

    pub(super) fn number(&mut self, handle: Handle) -> usize {
        let known = self.live.iter().position(|it| *it == handle);
        let at = known.unwrap_or(self.live.len());
        self.live.extend(known.is_none().then_some(handle));
        self.expired + at + 1
    }

    fn find<T>(
        &self,
        number: usize,
        what: &str,
        pick: fn(&Handle) -> Option<T>,
    ) -> Result<T, String> {
        let handle = number.checked_sub(self.expired + 1).and_then(|at| self.live.get(at));
        handle.and_then(pick).ok_or(format!("there is no {what} {number} at this stop"))
    }

    pub(super) fn frame(&self, number: usize) -> Result<ProcessId, String> {
        self.find(number, "frame", |it| if let Handle::Frame(it) = it { Some(*it) } else { None })
    }

    pub(super) fn container(&self, number: usize) -> Result<Container, String> {
        let pick = |it: &Handle| if let Handle::Container(it) = it { Some(*it) } else { None };
        self.find(number, "variables reference", pick)
    }

    pub(super) fn step(&self, number: usize) -> Result<Step, String> {
        let pick = |it: &Handle| if let Handle::Step(it) = it { Some(it.clone()) } else { None };
        self.find(number, "step target", pick)
    }
}
