//! The two parallel loops that cycle detection is made of.

use rayon::prelude::*;

use crate::budget::{Budget, Result};

/// What one thread takes at a time. Less than this in all is done without the others.
const CHUNK: usize = 2048;

/// What visits have found: more items to visit, and a count of whatever the caller likes.
pub(super) struct Found<T> {
    pub(super) items: Vec<T>,
    pub(super) count: u64,
}

impl<T> Default for Found<T> {
    fn default() -> Self {
        Found { items: Vec::new(), count: 0 }
    }
}

/// Visits each number below `bound`.
pub(super) fn sweep<T: Send + Copy>(
    bound: usize,
    budget: &Budget,
    visit: impl Fn(usize, &mut Found<T>) + Sync,
) -> Result<Found<T>> {
    let chunk = |chunk: usize| {
        budget.poll()?;
        let mut found = Found::default();
        (chunk * CHUNK..bound.min((chunk + 1) * CHUNK)).for_each(|index| visit(index, &mut found));
        Ok(found)
    };
    if bound <= CHUNK {
        return chunk(0);
    }
    let parts =
        (0..bound.div_ceil(CHUNK)).into_par_iter().map(chunk).collect::<Result<Vec<_>>>()?;
    let total = parts.iter().map(|part| part.items.len()).sum();
    budget.reservation().grow(3 * total * size_of::<T>())?;
    let mut all = Found { items: Vec::with_capacity(total), count: 0 };
    for part in parts {
        all.items.extend(part.items);
        all.count += part.count;
    }
    Ok(all)
}

/// Visits the items and all that visits find, level by level, and returns the sum of the counts.
pub(super) fn flood<T: Send + Sync + Copy>(
    mut items: Vec<T>,
    budget: &Budget,
    visit: impl Fn(T, &mut Found<T>) + Sync,
) -> Result<u64> {
    let mut count = 0;
    while !items.is_empty() {
        let found = sweep(items.len(), budget, |at, found| visit(items[at], found))?;
        count += found.count;
        items = found.items;
    }
    Ok(count)
}
