//! Cranelift instructions for the fields of a packed state.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64, I64X2};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::FunctionBuilder;
use dve_model::ProcessId;

use super::Blueprint;
use crate::packing::Field;

/// Longer states are copied by a call.
const MAX_WORDS_COPIED_INLINE: usize = 48;

/// The address of a packed state.
#[derive(Clone, Copy)]
pub(super) struct Packed {
    pub(super) address: Value,
    /// The source state never changes, so equal loads from it can be merged.
    pub(super) is_source: bool,
}

/// Where a value lives.
#[derive(Clone, Copy)]
pub(super) enum Cell {
    Fixed(Field),
    /// A cell of the array that starts with the field: so many bytes further on, at that shift.
    Indexed {
        first: Field,
        bytes: Option<Value>,
        shift: Value,
    },
}

pub(super) struct Emitter<'a> {
    pub(super) builder: FunctionBuilder<'a>,
    pub(super) blueprint: &'a Blueprint,
    pub(super) tables: &'a [Box<[i32]>],
    pub(super) target: TargetFrontendConfig,
}

impl Emitter<'_> {
    pub(super) fn int(&mut self, value: i32) -> Value {
        self.builder.ins().iconst(I32, i64::from(value as u32))
    }

    pub(super) fn word(&mut self, value: u64) -> Value {
        self.builder.ins().iconst(I64, value as i64)
    }

    pub(super) fn compare(&mut self, condition: IntCC, value: Value, constant: i32) -> Value {
        let constant = self.int(constant);
        self.builder.ins().icmp(condition, value, constant)
    }

    pub(super) fn add(&mut self, value: Value, constant: i32) -> Value {
        if constant == 0 {
            return value;
        }
        let constant = self.int(constant);
        self.builder.ins().iadd(value, constant)
    }

    pub(super) fn mask(&mut self, word: Value, mask: u64) -> Value {
        let mask = self.word(mask);
        self.builder.ins().band(word, mask)
    }

    pub(super) fn block(&mut self) -> Block {
        self.builder.create_block()
    }

    pub(super) fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.builder.set_cold_block(block);
        block
    }

    /// Ends the current block with a jump to `to`, and goes on in `next`.
    pub(super) fn jump_then(&mut self, to: Block, next: Block) {
        self.builder.ins().jump(to, &[]);
        self.builder.switch_to_block(next);
    }

    /// Goes on only if `condition` is not 0.
    pub(super) fn require(&mut self, condition: Value, otherwise: Block) {
        let next = self.block();
        self.builder.ins().brif(condition, next, &[], otherwise, &[]);
        self.builder.switch_to_block(next);
    }

    /// Goes on only if `condition` is 0.
    pub(super) fn leave_if(&mut self, condition: Value, to: Block) {
        let next = self.block();
        self.builder.ins().brif(condition, to, &[], next, &[]);
        self.builder.switch_to_block(next);
    }

    pub(super) fn load(&mut self, state: Packed, word: usize) -> Value {
        let flags = MemFlagsData::trusted();
        let flags = if state.is_source { flags.with_readonly().with_can_move() } else { flags };
        self.builder.ins().load(I64, flags, state.address, 8 * word as i32)
    }

    pub(super) fn store(&mut self, address: Value, word: usize, value: Value) {
        self.builder.ins().store(MemFlagsData::trusted(), value, address, 8 * word as i32);
    }

    pub(super) fn copy_state(&mut self, source: Packed, to: Value) {
        let words = self.blueprint.packing.words;
        if words > MAX_WORDS_COPIED_INLINE {
            let bytes = self.word(8 * words as u64);
            return self.builder.call_memcpy(self.target, to, source.address, bytes);
        }
        let pairs = if words > 4 { words / 2 } else { 0 };
        let unaligned = MemFlagsData::new().with_notrap();
        for offset in (0..pairs).map(|pair| 16 * pair as i32) {
            let pair = self.builder.ins().load(I64X2, unaligned, source.address, offset);
            self.builder.ins().store(unaligned, pair, to, offset);
        }
        for word in 2 * pairs..words {
            let value = self.load(source, word);
            self.store(to, word, value);
        }
    }

    pub(super) fn field(&self, slot: usize) -> Field {
        self.blueprint.packing.fields[slot]
    }

    /// Cell `index`, which is below `cells`, of the array that starts with `first`.
    pub(super) fn indexed(&mut self, first: Field, cells: usize, index: Value) -> Cell {
        if first.bits == 0 {
            return Cell::Fixed(first);
        }
        let (mut index, mut bytes) = (index, None);
        if first.spans_words(cells) {
            let per_word = self.int((64 / first.bits) as i32);
            let word = self.builder.ins().udiv(index, per_word);
            let before = self.builder.ins().imul(word, per_word);
            index = self.builder.ins().isub(index, before);
            let (word, three) = (self.builder.ins().uextend(I64, word), self.int(3));
            bytes = Some(self.builder.ins().ishl(word, three));
        }
        let bits = self.int(first.bits as i32);
        let shift = self.builder.ins().imul(index, bits);
        Cell::Indexed { first, bytes, shift: self.add(shift, first.shift as i32) }
    }

    /// The field, the state moved on so that the field's word is the cell's, and the cell's shift.
    fn resolve(&mut self, state: Packed, cell: Cell) -> (Field, Packed, Value) {
        match cell {
            Cell::Fixed(field) => (field, state, self.int(field.shift as i32)),
            Cell::Indexed { first, bytes: None, shift } => (first, state, shift),
            Cell::Indexed { first, bytes: Some(bytes), shift } => {
                // This load must stay behind the check of its index.
                let address = self.builder.ins().iadd(state.address, bytes);
                (first, Packed { address, is_source: false }, shift)
            }
        }
    }

    pub(super) fn read(&mut self, state: Packed, cell: Cell) -> Value {
        let (field, state, shift) = self.resolve(state, cell);
        if field.bits == 0 {
            return self.int(field.offset);
        }
        let word = self.load(state, field.word);
        let shifted = self.builder.ins().ushr(word, shift);
        let (low, mask) =
            (self.builder.ins().ireduce(I32, shifted), self.int(ones(field.bits) as i32));
        let raw = self.builder.ins().band(low, mask);
        self.add(raw, field.offset)
    }

    /// The range analysis has made the field wide enough for `value`.
    pub(super) fn write(&mut self, state: Packed, cell: Cell, value: Value) {
        let (field, state, shift) = self.resolve(state, cell);
        if field.bits == 0 {
            return;
        }
        let raw = self.add(value, field.offset.wrapping_neg());
        let raw = self.builder.ins().uextend(I64, raw);
        let placed = self.builder.ins().ishl(raw, shift);
        let word = self.load(state, field.word);
        let cleared = match cell {
            Cell::Fixed(field) => self.mask(word, !field.mask()),
            Cell::Indexed { .. } => {
                let ones = self.word(ones(field.bits));
                let mask = self.builder.ins().ishl(ones, shift);
                let kept = self.builder.ins().bnot(mask);
                self.builder.ins().band(word, kept)
            }
        };
        let word = self.builder.ins().bor(cleared, placed);
        self.store(state.address, field.word, word);
    }

    /// Moves each cell of an array one place to the front, and makes the last one 0.
    pub(super) fn shift_cells(&mut self, state: Packed, first: Field, cells: usize) {
        let Some(per_word) = 64_usize.checked_div(first.bits as usize) else { return };
        for start in (0..cells).step_by(per_word) {
            let end = cells.min(start + per_word);
            let (low, high) = (first.cell(start), first.cell(end - 1));
            let moved_bits = ones(high.shift - low.shift) << low.shift;
            let (word, by) = (self.load(state, low.word), self.int(first.bits as i32));
            let shifted = self.builder.ins().ushr(word, by);
            let (moved, others) = (self.mask(shifted, moved_bits), self.mask(word, !moved_bits));
            let word = self.builder.ins().bor(moved, others);
            self.store(state.address, low.word, word);
            let incoming = if end < cells {
                self.read(state, Cell::Fixed(first.cell(end)))
            } else {
                self.int(0)
            };
            self.write(state, Cell::Fixed(high), incoming);
        }
    }

    pub(super) fn state_of(&mut self, state: Packed, process: ProcessId) -> Value {
        self.read(state, Cell::Fixed(self.field(self.blueprint.layout.process(process))))
    }

    /// 1 if the process is in one of the states, and 0 otherwise, with no branch.
    pub(super) fn is_in_any(
        &mut self,
        state: Packed,
        process: ProcessId,
        states: impl Iterator<Item = usize>,
    ) -> Value {
        let mut masks = vec![0_u64; self.blueprint.model[process].states.len().div_ceil(64)];
        states.for_each(|it| masks[it / 64] |= 1 << (it % 64));
        let (current, mut mask) = (self.state_of(state, process), self.word(masks[0]));
        for (group, &bits) in masks.iter().enumerate().skip(1) {
            let is_past =
                self.compare(IntCC::UnsignedGreaterThanOrEqual, current, 64 * group as i32);
            let bits = self.word(bits);
            mask = self.builder.ins().select(is_past, bits, mask);
        }
        let shifted = self.builder.ins().ushr(mask, current);
        self.mask(shifted, 1)
    }
}

fn ones(bits: u32) -> u64 {
    (1 << bits) - 1
}
