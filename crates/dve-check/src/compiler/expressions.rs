//! Code for expressions. Each value carries its range, and a check that cannot fail is left out.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I16, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use dve_model::{BinaryOp, Expr, Interval, Overflow, Place, Type, UnaryOp, VariableId};

use super::emitter::{Cell, Emitter, Packed};
use super::plan::weight;

/// A right side this small is cheaper to evaluate than a mispredicted branch around it.
const MAX_EAGER_WEIGHT: usize = 24;

/// A 32-bit value, or an 8-bit 0 or 1.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub(super) value: Value,
    pub(super) range: Interval,
}

/// The state that an expression reads, and where to go if it cannot be evaluated.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub(super) state: Packed,
    pub(super) fail: Block,
}

impl Emitter<'_> {
    fn is_flag(&self, operand: Operand) -> bool {
        self.builder.func.dfg.value_type(operand.value) == I8
    }

    pub(super) fn number(&mut self, operand: Operand) -> Value {
        if self.is_flag(operand) {
            self.builder.ins().uextend(I32, operand.value)
        } else {
            operand.value
        }
    }

    fn flag(&mut self, operand: Operand) -> Value {
        if self.is_flag(operand) {
            operand.value
        } else {
            self.compare(IntCC::NotEqual, operand.value, 0)
        }
    }

    pub(super) fn negate(&mut self, flag: Value) -> Value {
        let zero = self.builder.ins().iconst(I8, 0);
        self.builder.ins().icmp(IntCC::Equal, flag, zero)
    }

    /// Whether `expr` is not 0, in 8 bits.
    pub(super) fn truth(&mut self, scope: Scope, expr: &Expr) -> Value {
        let operand = self.evaluate(scope, expr);
        self.flag(operand)
    }

    pub(super) fn evaluate(&mut self, scope: Scope, expr: &Expr) -> Operand {
        match expr {
            Expr::Constant(value) => {
                Operand { value: self.int(*value), range: Interval::single(*value) }
            }
            Expr::Read(place) => {
                let cell = self.locate(scope, place);
                Operand {
                    value: self.read(scope.state, cell),
                    range: self.blueprint.ranges.variable(place.variable),
                }
            }
            Expr::Lookup(table, index) => {
                let (values, index) = (&self.tables[table.0], self.evaluate(scope, index));
                let index = self.number(index);
                let is_valid = self.compare(IntCC::UnsignedLessThan, index, values.len() as i32);
                self.require(is_valid, scope.fail);
                let (index, size) = (self.builder.ins().uextend(I64, index), self.word(4));
                let (offset, base) =
                    (self.builder.ins().imul(index, size), self.word(values.as_ptr() as u64));
                let address = self.builder.ins().iadd(base, offset);
                let range = values.iter().copied().map(Interval::single).reduce(Interval::join);
                let value = self.builder.ins().load(I32, MemFlagsData::trusted(), address, 0);
                Operand { value, range: range.unwrap_or(Interval::ZERO) }
            }
            Expr::InState(process, state) => {
                let current = self.state_of(scope.state, *process);
                Operand {
                    value: self.compare(IntCC::Equal, current, state.0 as i32),
                    range: Interval::TRUTH,
                }
            }
            Expr::Unary(op, operand) => {
                let operand = self.evaluate(scope, operand);
                let input =
                    if *op == UnaryOp::Not { self.flag(operand) } else { self.number(operand) };
                let value = match op {
                    UnaryOp::Negate => self.builder.ins().ineg(input),
                    UnaryOp::Complement => self.builder.ins().bnot(input),
                    UnaryOp::Not => self.negate(input),
                };
                Operand { value, range: operand.range.unary(*op) }
            }
            Expr::Chain(first, rest) => {
                let first = self.evaluate(scope, first);
                rest.iter().fold(first, |left, (op, right)| {
                    if op.is_logical() {
                        return self.logical(scope, left, *op, right);
                    }
                    let right = self.evaluate(scope, right);
                    let value = self.arithmetic(scope, left, *op, right);
                    Operand { value, range: left.range.binary(*op, right.range).values }
                })
            }
        }
    }

    fn logical(&mut self, scope: Scope, left: Operand, op: BinaryOp, right: &Expr) -> Operand {
        let left = self.flag(left);
        let left = if op == BinaryOp::Imply { self.negate(left) } else { left };
        let blueprint = self.blueprint;
        let is_eager = weight(right) <= MAX_EAGER_WEIGHT
            && !blueprint.ranges.bound(&blueprint.model, right).may_fail;
        let value = if is_eager {
            let right = self.truth(scope, right);
            if op == BinaryOp::And {
                self.builder.ins().band(left, right)
            } else {
                self.builder.ins().bor(left, right)
            }
        } else {
            let (result, done) = (self.builder.declare_var(I8), self.block());
            self.builder.def_var(result, left);
            if op == BinaryOp::And {
                self.require(left, done)
            } else {
                self.leave_if(left, done)
            }
            let right = self.truth(scope, right);
            self.builder.def_var(result, right);
            self.jump_then(done, done);
            self.builder.use_var(result)
        };
        Operand { value, range: Interval::TRUTH }
    }

    fn arithmetic(&mut self, scope: Scope, left: Operand, op: BinaryOp, right: Operand) -> Value {
        let (a, b) = (self.number(left), self.number(right));
        if matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight) {
            self.require_within(scope, right, Interval::SHIFTS);
        }
        let comparison = match op {
            BinaryOp::Equal => IntCC::Equal,
            BinaryOp::NotEqual => IntCC::NotEqual,
            BinaryOp::Less => IntCC::SignedLessThan,
            BinaryOp::LessEqual => IntCC::SignedLessThanOrEqual,
            BinaryOp::Greater => IntCC::SignedGreaterThan,
            BinaryOp::GreaterEqual => IntCC::SignedGreaterThanOrEqual,
            BinaryOp::BitOr => return self.builder.ins().bor(a, b),
            BinaryOp::BitXor => return self.builder.ins().bxor(a, b),
            BinaryOp::BitAnd => return self.builder.ins().band(a, b),
            BinaryOp::ShiftLeft => return self.builder.ins().ishl(a, b),
            BinaryOp::ShiftRight => return self.builder.ins().sshr(a, b),
            BinaryOp::Add => return self.builder.ins().iadd(a, b),
            BinaryOp::Subtract => return self.builder.ins().isub(a, b),
            BinaryOp::Multiply => return self.builder.ins().imul(a, b),
            BinaryOp::Divide | BinaryOp::Remainder => return self.divide(scope, left, op, right),
            BinaryOp::Imply | BinaryOp::Or | BinaryOp::And => unreachable!("these short-circuit"),
        };
        self.builder.ins().icmp(comparison, a, b)
    }

    fn divide(&mut self, scope: Scope, left: Operand, op: BinaryOp, right: Operand) -> Value {
        let (mut a, mut b) = (self.number(left), self.number(right));
        if right.range.contains(0) {
            self.require(b, scope.fail);
        }
        // The least number divided by -1 wraps, which the processor would refuse in 32 bits.
        let may_wrap = left.range.contains(i32::MIN) && right.range.contains(-1);
        if may_wrap {
            (a, b) = (self.builder.ins().sextend(I64, a), self.builder.ins().sextend(I64, b));
        }
        let result = match (op, left.range.low >= 0 && right.range.low >= 0) {
            (BinaryOp::Divide, true) => self.builder.ins().udiv(a, b),
            (BinaryOp::Divide, false) => self.builder.ins().sdiv(a, b),
            (_, true) => self.builder.ins().urem(a, b),
            (_, false) => self.builder.ins().srem(a, b),
        };
        if may_wrap { self.builder.ins().ireduce(I32, result) } else { result }
    }

    fn require_within(&mut self, scope: Scope, operand: Operand, allowed: Interval) {
        if !allowed.covers(operand.range) {
            let value = self.number(operand);
            let above_low = self.add(value, -allowed.low);
            let is_within =
                self.compare(IntCC::UnsignedLessThan, above_low, allowed.count() as i32);
            self.require(is_within, scope.fail);
        }
    }

    pub(super) fn locate(&mut self, scope: Scope, place: &Place) -> Cell {
        let slots = self.blueprint.layout.variable(place.variable);
        let (first, cells) = (self.field(slots.start), slots.len());
        let Some(index) = &place.index else { return Cell::Fixed(first) };
        let (index, valid) = (self.evaluate(scope, index), Interval::indices(cells));
        if let Some(cell) = index.range.as_single().filter(|&cell| valid.contains(cell)) {
            return Cell::Fixed(first.cell(cell as usize));
        }
        // An index that picks a word of memory is checked even where the analysis vouches for it.
        let range = if first.spans_words(cells) { Interval::ANY } else { index.range };
        self.require_within(scope, Operand { range, ..index }, valid);
        let index = self.number(index);
        self.indexed(first, cells, index)
    }

    pub(super) fn cast(&mut self, operand: Operand, ty: Type) -> Value {
        let value = self.number(operand);
        match ty {
            Type::Byte if !ty.range().covers(operand.range) => {
                let low = self.builder.ins().ireduce(I8, value);
                self.builder.ins().uextend(I32, low)
            }
            Type::Int if !ty.range().covers(operand.range) => {
                let low = self.builder.ins().ireduce(I16, value);
                self.builder.ins().sextend(I32, low)
            }
            _ => value,
        }
    }

    pub(super) fn assign(
        &mut self,
        scope: Scope,
        variable: VariableId,
        cell: Cell,
        operand: Operand,
    ) {
        let model = &self.blueprint.model;
        let value = match model.overflow {
            Overflow::Wrap => self.cast(operand, model[variable].ty),
            Overflow::Error => {
                self.require_within(scope, operand, model[variable].ty.range());
                self.number(operand)
            }
        };
        self.write(scope.state, cell, value);
    }
}
