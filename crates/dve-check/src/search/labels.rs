//! Numbers the distinct combinations of signs. There are few, so all that is asked of a state is asked
//! once of its label.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::NodeId;
use crate::budget::{Budget, Reservation, Result};

const ENTRY_BYTES: usize = 160;

#[derive(Default)]
struct Table {
    signs: Vec<Box<[u64]>>,
    numbers: FxHashMap<Box<[u64]>, u32>,
}

/// Holds only the labels of reachable nodes, and after a complete search all of them.
#[derive(Default)]
pub(crate) struct Labels(Mutex<Table>);

impl Labels {
    fn table(&self) -> MutexGuard<'_, Table> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn get(&self, label: u32) -> Box<[u64]> {
        self.table().signs[label as usize].clone()
    }

    pub(crate) fn all(&self) -> Vec<Box<[u64]>> {
        self.table().signs.clone()
    }
}

/// One thread's view of the [`Labels`].
pub(crate) struct LabelCache<'a> {
    labels: &'a Labels,
    known: FxHashMap<Box<[u64]>, u32>,
    /// Labels of one word, by a hash of that word.
    recent: [Option<(u64, u32)>; 256],
    /// The labels that were new to this thread, each with the first node that had it.
    pub(super) sightings: Vec<(u32, NodeId)>,
    memory: Reservation,
}

impl<'a> LabelCache<'a> {
    pub(crate) fn new(labels: &'a Labels, budget: &Budget) -> Self {
        let (known, memory) = (FxHashMap::default(), budget.reservation());
        LabelCache { labels, known, recent: [None; 256], sightings: Vec::new(), memory }
    }

    #[inline(always)]
    pub(crate) fn intern(&mut self, signs: &[u64], node: NodeId) -> Result<u32> {
        let &[word] = signs else { return self.look_up(signs, node) };
        let at = (word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize;
        match self.recent[at] {
            Some((known, label)) if known == word => Ok(label),
            _ => {
                let label = self.look_up(signs, node)?;
                self.recent[at] = Some((word, label));
                Ok(label)
            }
        }
    }

    fn look_up(&mut self, signs: &[u64], node: NodeId) -> Result<u32> {
        if let Some(&label) = self.known.get(signs) {
            return Ok(label);
        }
        self.memory.grow(ENTRY_BYTES + 3 * size_of_val(signs))?;
        let Table { signs: all, numbers } = &mut *self.labels.table();
        let label = *numbers.entry(signs.into()).or_insert_with(|| {
            all.push(signs.into());
            all.len() as u32 - 1
        });
        self.known.insert(signs.into(), label);
        self.sightings.push((label, node));
        Ok(label)
    }
}
