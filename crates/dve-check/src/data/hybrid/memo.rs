//! Remembered results, by an operation, a set, and the control values that the operation reads.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Reservation, Result};
use crate::data::SetId;

const ENTRY_BYTES: usize = 80;

pub(super) struct Memo<T> {
    key: Vec<u64>,
    results: FxHashMap<Box<[u64]>, T>,
    memory: Reservation,
}

impl<T: Copy> Memo<T> {
    pub(super) fn new(budget: &Budget) -> Self {
        Memo { key: Vec::new(), results: FxHashMap::default(), memory: budget.reservation() }
    }

    pub(super) fn len(&self) -> usize {
        self.results.len()
    }

    pub(super) fn get(
        &mut self,
        (operation, set): (u64, SetId),
        (node, mask): (&[u64], &[u64]),
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.key.clear();
        self.key.extend([operation, set.0.into()]);
        self.key.extend(node.iter().zip(mask).filter(|(_, mask)| **mask != 0).map(|(a, b)| a & b));
        if let Some(&result) = self.results.get(self.key.as_slice()) {
            return Ok(result);
        }
        let result = compute()?;
        self.memory.grow(ENTRY_BYTES + size_of_val(self.key.as_slice()))?;
        self.results.insert(self.key.as_slice().into(), result);
        Ok(result)
    }
}
