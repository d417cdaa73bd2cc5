//! States packed into 64-bit words, each slot in as few bits as its range needs.
//!
//! No field straddles two words, and the cells of an array are evenly spaced, so generated code reaches
//! any of them with a shift and a mask.

use std::cmp::Reverse;

use dve_model::{ChannelId, Interval, Layout, Model, Ranges};

/// Where one slot lives. It holds its value less `offset`; with no bits, the value is `offset`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Field {
    pub(crate) word: usize,
    pub(crate) shift: u32,
    pub(crate) bits: u32,
    pub(crate) offset: i32,
}

impl Field {
    /// The field's bits, in place.
    #[inline]
    pub(crate) fn mask(self) -> u64 {
        ((1 << self.bits) - 1) << self.shift
    }

    /// `value` as the field holds it, in place.
    #[inline]
    pub(crate) fn encode(self, value: i32) -> u64 {
        (u64::from(value.wrapping_sub(self.offset) as u32) << self.shift) & self.mask()
    }

    #[inline]
    pub(crate) fn decode(self, word: u64) -> i32 {
        (((word & self.mask()) >> self.shift) as i32).wrapping_add(self.offset)
    }

    #[inline]
    pub(crate) fn read(self, packed: &[u64]) -> i32 {
        self.decode(packed[self.word])
    }

    #[inline]
    pub(crate) fn write(self, packed: &mut [u64], value: i32) {
        packed[self.word] = packed[self.word] & !self.mask() | self.encode(value);
    }

    /// Whether the array that starts with this field is longer than a word.
    pub(crate) fn spans_words(self, cells: usize) -> bool {
        self.cell(cells - 1).word != self.word
    }

    /// Cell `index` of the array that starts with this field. An array that is longer than a word starts
    /// at a shift of 0.
    pub(crate) fn cell(self, index: usize) -> Field {
        let Some(per_word) = 64_usize.checked_div(self.bits as usize) else { return self };
        let shift = self.shift + (index % per_word) as u32 * self.bits;
        Field { word: self.word + index / per_word, shift, ..self }
    }
}

/// Slots that are laid out as one array.
pub(crate) struct Group {
    pub(crate) slots: Vec<usize>,
    pub(crate) values: Interval,
}

impl Group {
    /// The groups of a model: each process, variable and buffer length, and each field of each buffer.
    pub(crate) fn all(model: &Model, layout: &Layout, ranges: &Ranges) -> Vec<Group> {
        let mut groups = Vec::new();
        for id in model.process_ids() {
            let values = Interval::indices(model[id].states.len());
            groups.push(Group { slots: vec![layout.process(id)], values });
        }
        for id in model.variable_ids() {
            groups
                .push(Group { slots: layout.variable(id).collect(), values: ranges.variable(id) });
        }
        for (id, channel) in model.channels.iter().enumerate().filter(|(_, it)| it.capacity > 0) {
            let (id, width) = (ChannelId(id), channel.fields.len());
            let values = Interval::indices(channel.capacity + 1);
            groups.push(Group { slots: vec![layout.buffer_length(id)], values });
            for field in 0..width {
                let slots = layout.buffer(id).skip(field).step_by(width).collect();
                let sent = ranges.message(id, field).unwrap_or(Interval::ZERO);
                groups.push(Group { slots, values: sent.join(Interval::ZERO) });
            }
        }
        groups
    }

    /// The first field, yet to be placed. An offset costs an addition, so it is used only to save bits.
    fn shape(&self) -> Field {
        let bits_from = |low: i32| u32::BITS - self.values.high.abs_diff(low).leading_zeros();
        let low = self.values.low;
        let offset = if low > 0 && bits_from(low) == bits_from(0) { 0 } else { low };
        Field { word: 0, shift: 0, bits: bits_from(offset), offset }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Packing {
    /// One for each slot. A slot that is in no group is always 0.
    pub(crate) fields: Vec<Field>,
    /// At least 1.
    pub(crate) words: usize,
}

impl Packing {
    pub(crate) fn new(slots: usize, mut groups: Vec<Group>) -> Packing {
        let size = |group: &Group| group.shape().bits as usize * group.slots.len();
        groups.sort_by_key(|group| Reverse(size(group)));
        let mut packing = Packing { fields: vec![Field::default(); slots], words: 0 };
        // For each number of free bits, the words that have as many.
        let mut free: Vec<Vec<usize>> = vec![Vec::new(); 65];
        for group in groups {
            let mut first = group.shape();
            if first.bits > 0 {
                let fitting = (size(&group)..64).find_map(|room| Some((free[room].pop()?, room)));
                let (word, room) = fitting.unwrap_or((packing.words, 64));
                (first.word, first.shift) = (word, 64 - room as u32);
                let last = first.cell(group.slots.len() - 1);
                packing.words = packing.words.max(last.word + 1);
                free[(64 - last.shift - last.bits) as usize].push(last.word);
            }
            for (index, &slot) in group.slots.iter().enumerate() {
                packing.fields[slot] = first.cell(index);
            }
        }
        packing.words = packing.words.max(1);
        packing
    }

    /// Packs as many slots as `state` has. The others become their offset.
    pub(crate) fn pack(&self, state: &[i32], packed: &mut [u64]) {
        packed[..self.words].fill(0);
        for (field, &value) in self.fields.iter().zip(state) {
            debug_assert_eq!(
                field.decode(field.encode(value)),
                value,
                "a value is out of its range"
            );
            packed[field.word] |= field.encode(value);
        }
    }

    pub(crate) fn unpack(&self, packed: &[u64], state: &mut [i32]) {
        for (field, value) in self.fields.iter().zip(state) {
            *value = field.read(packed);
        }
    }
}
