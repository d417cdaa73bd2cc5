//! What a complete search knows about the model: which parts run, and which values occur.

use std::ops::Range;

use dve_model::Facts;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Search;
use crate::budget::{Budget, Result};
use crate::data::SetId;
use crate::packing::Field;
use crate::store::{SharedStore, with_width};

/// Neighbouring fields are noted together, as one number of at most this many bits.
const WINDOW_BITS: u32 = 16;
/// Models with more windows than this get smaller ones, so that the tables stay small.
const MAX_WIDE_WINDOWS: usize = 256;
const BLOCK: usize = 512;
/// Fewer blocks than this are not worth another thread and its tables.
const MIN_SHARE: usize = 64;

/// Some bits of a word, and the slots that live in them.
struct Window {
    bits: Field,
    slots: Vec<usize>,
}

impl Search<'_> {
    pub(crate) fn facts(&self) -> Result<Facts> {
        let (space, machine) = (self.space, &self.space.machine);

        let fields = &machine.packing.fields;
        let windows = windows(fields, machine.words());
        let (store, threads) = (&self.shared.store, self.workers.len());
        let blocks = self.numbers().into_iter().flat_map(|all| {
            all.clone().step_by(BLOCK).map(move |start| start..all.end.min(start + BLOCK))
        });
        let blocks: Vec<_> = blocks.collect();
        let shares = blocks.par_chunks(blocks.len().div_ceil(threads).max(MIN_SHARE));
        let seen = shares.map(|blocks| scan(store, blocks, &windows, &space.budget));
        let seen = seen.collect::<Result<Vec<_>>>()?;

        let constant =
            |field: &Field| (field.bits == 0).then_some(field.offset).into_iter().collect();
        let mut values: Vec<FxHashSet<i32>> = fields.iter().map(constant).collect();
        for (window, patterns) in seen.iter().flat_map(|share| windows.iter().zip(share)) {
            for word in patterns.iter().map(|&pattern| u64::from(pattern) << window.bits.shift) {
                for &slot in &window.slots {
                    values[slot].insert(fields[slot].decode(word));
                }
            }
        }

        let sets = values[space.interpreter.layout().slots()].iter().map(|&it| SetId(it as u32));
        let has_fired = |id| self.workers.iter().any(|it| it.fired[machine.numbering.number(id)]);
        space.facts(&values, &sets.collect::<Vec<_>>(), has_fired)
    }
}

fn windows(fields: &[Field], words: usize) -> Vec<Window> {
    let limit = if words * 4 > MAX_WIDE_WINDOWS { WINDOW_BITS / 2 } else { WINDOW_BITS };
    let mut slots: Vec<usize> = (0..fields.len()).filter(|&slot| fields[slot].bits > 0).collect();
    slots.sort_by_key(|&slot| (fields[slot].word, fields[slot].shift));
    let mut windows: Vec<Window> = Vec::new();
    for slot in slots {
        let field = fields[slot];
        let end = field.shift + field.bits;
        match windows.last_mut() {
            Some(Window { bits, slots })
                if bits.word == field.word && end - bits.shift <= limit =>
            {
                bits.bits = end - bits.shift;
                slots.push(slot);
            }
            _ => windows.push(Window { bits: Field { offset: 0, ..field }, slots: vec![slot] }),
        }
    }
    windows
}

/// For each window, the patterns that it shows in any node of the blocks.
fn scan(
    store: &SharedStore,
    blocks: &[Range<usize>],
    windows: &[Window],
    budget: &Budget,
) -> Result<Vec<Vec<u32>>> {
    let mut memory = budget.reservation();
    let table_len = |it: &Window| if it.bits.bits <= WINDOW_BITS { 1 << it.bits.bits } else { 0 };
    memory.grow(windows.iter().map(table_len).sum())?;
    let mut tables: Vec<Vec<bool>> = windows.iter().map(|it| vec![false; table_len(it)]).collect();
    let mut wide = vec![FxHashSet::default(); windows.len()];
    let (words, mut block) = (store.width(), Vec::new());
    for numbers in blocks {
        budget.poll()?;
        block.resize(numbers.len() * words, 0);
        with_width!(words, |width| {
            let nodes = numbers.clone().zip(block.chunks_exact_mut(words));
            nodes.for_each(|(number, node)| store.read(width, number, node));
        });
        for ((window, table), wide) in windows.iter().zip(&mut tables).zip(&mut wide) {
            let patterns = block.chunks_exact(words).map(|node| window.bits.read(node) as u32);
            match table.is_empty() {
                true => wide.extend(patterns),
                false => patterns.for_each(|pattern| table[pattern as usize] = true),
            }
        }
    }
    let list = |(table, wide): (Vec<bool>, FxHashSet<u32>)| {
        (0..table.len() as u32).filter(|&pattern| table[pattern as usize]).chain(wide).collect()
    };
    Ok(tables.into_iter().zip(wide).map(list).collect())
}
