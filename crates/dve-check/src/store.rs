//! Exact sets of packed states, which number their members and grow as needed.
//!
//! The table only suggests candidates. Each is confirmed against the state itself.

mod arena;
mod claim;
mod lookups;
mod pages;
mod processor;
mod shared;
mod table;
#[cfg(test)]
mod tests;
mod width;

pub(crate) use claim::Claim;
pub(crate) use lookups::Lookups;
pub(crate) use pages::Pages;
pub(crate) use shared::SharedStore;
pub(crate) use width::{Width, with_width};

use crate::budget::{Budget, Result};

#[inline(always)]
fn hash(state: &[u64]) -> u64 {
    let fold = |a: u64, b: u64| {
        let product = u128::from(a) * u128::from(b);
        (product >> 64) as u64 ^ product as u64
    };
    let mix = |hash: u64, &word: &u64| fold(hash ^ word, 0x9e37_79b9_7f4a_7c15);
    state.iter().fold(0x243f_6a88_85a3_08d3, mix).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

/// A store for one thread, which numbers states from 0 in the order of their arrival.
pub(crate) struct Store {
    states: SharedStore,
    claim: Claim,
}

impl Store {
    pub(crate) fn new(width: usize, budget: &Budget) -> Result<Store> {
        Ok(Store { states: SharedStore::new(width, 1, budget)?, claim: Claim::default() })
    }

    pub(crate) fn len(&self) -> usize {
        self.claim.next()
    }

    #[inline(always)]
    pub(crate) fn read(&self, number: usize, state: &mut [u64]) {
        self.states.read(self.states.width(), number, state);
    }

    pub(crate) fn get(&self, number: usize) -> Vec<u64> {
        self.states.get(number)
    }

    /// The number of `state`, which is the old [`Self::len`] if it is new.
    pub(crate) fn insert(&mut self, state: &[u64]) -> Result<usize> {
        self.states.make_room(&mut self.claim)?;
        Ok(self.states.insert(state, &mut self.claim))
    }
}
