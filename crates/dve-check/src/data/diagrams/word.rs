//! The language's 32-bit arithmetic on vectors of diagrams.

use biodivine_lib_bdd::Bdd;
use dve_model::{BinaryOp, Interval, Type, UnaryOp};

use super::logic::Logic;

/// A value that depends on the valuation. Wherever its evaluation does not fail it is within `bound`,
/// so only the bits that the bound leaves open are ever computed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Word {
    /// In two's complement, lowest first. The last is the sign, and stands for all higher bits.
    bits: Vec<Bdd>,
    pub(super) bound: Interval,
}

/// The bits that the values need besides their sign.
pub(super) fn magnitude_bits(values: Interval) -> usize {
    (i32::BITS - values.high.max(!values.low).leading_zeros()) as usize
}

impl Word {
    pub(super) fn bit(&self, at: usize) -> &Bdd {
        &self.bits[at.min(self.bits.len() - 1)]
    }

    fn sign(&self) -> &Bdd {
        self.bit(usize::MAX)
    }
}

impl Logic<'_> {
    /// Asks for the bits that `bound` leaves open, from the lowest up.
    pub(super) fn word(&self, bound: Interval, mut bit: impl FnMut(usize) -> Bdd) -> Word {
        let sign = magnitude_bits(bound);
        let bits = (0..=sign).map(|at| match bound.as_single() {
            Some(value) => self.constant(value >> at & 1 == 1),
            None if at == sign && bound.low >= 0 => self.constant(false),
            None => bit(at),
        });
        Word { bits: bits.collect(), bound }
    }

    pub(super) fn number(&self, value: i32) -> Word {
        self.word(Interval::single(value), |_| self.constant(false))
    }

    fn truth_value(&self, truth: Bdd) -> Word {
        let bound = truth.as_bool().map_or(Interval::TRUTH, |it| Interval::single(it.into()));
        self.word(bound, |_| truth.clone())
    }

    /// The same word, where it is known to be within `bound`.
    pub(super) fn narrow(&self, word: &Word, bound: Interval) -> Word {
        self.word(bound, |at| word.bit(at).clone())
    }

    pub(super) fn cast(&self, word: &Word, ty: Type) -> Word {
        self.narrow(word, if ty.range().covers(word.bound) { word.bound } else { ty.range() })
    }

    pub(super) fn is_nonzero(&self, word: &Word) -> Bdd {
        word.bits.iter().fold(self.constant(false), |any, bit| self.or(&any, bit))
    }

    pub(super) fn equal(&self, a: &Word, b: &Word) -> Bdd {
        let width = a.bits.len().max(b.bits.len());
        self.all((0..width).map(|at| self.iff(a.bit(at), b.bit(at))).collect())
    }

    fn less(&self, a: &Word, b: &Word) -> Bdd {
        let sign = a.bits.len().max(b.bits.len()) - 1;
        let below = (0..sign).fold(self.constant(false), |less, at| {
            self.majority(&self.not(a.bit(at)), b.bit(at), &less)
        });
        self.majority(a.sign(), &self.not(b.sign()), &below)
    }

    pub(super) fn is_outside(&self, word: &Word, range: Interval) -> Bdd {
        let mut outside = self.constant(false);
        if word.bound.low < range.low {
            outside = self.less(word, &self.number(range.low));
        }
        if word.bound.high > range.high {
            outside = self.or(&outside, &self.less(&self.number(range.high), word));
        }
        outside
    }

    pub(super) fn select_word(&self, condition: &Bdd, then: &Word, otherwise: &Word) -> Word {
        match condition.as_bool() {
            Some(truth) => if truth { then } else { otherwise }.clone(),
            None => self.word(then.bound.join(otherwise.bound), |at| {
                self.select(condition, then.bit(at), otherwise.bit(at))
            }),
        }
    }

    /// `items[index]`, wherever that exists.
    pub(super) fn choose(&self, index: &Word, mut items: Vec<Word>) -> Word {
        let mut at = 0;
        while items.len() > 1 {
            let pick =
                |pair: &[Word]| self.select_word(index.bit(at), &pair[pair.len() - 1], &pair[0]);
            items = items.chunks(2).map(pick).collect();
            at += 1;
        }
        items.pop().unwrap_or_else(|| self.number(0))
    }

    pub(super) fn unary_word(&self, op: UnaryOp, operand: &Word) -> Word {
        match op {
            UnaryOp::Negate => self.binary_word(BinaryOp::Subtract, &self.number(0), operand),
            UnaryOp::Complement => {
                self.word(operand.bound.unary(op), |at| self.not(operand.bit(at)))
            }
            UnaryOp::Not => self.truth_value(self.not(&self.is_nonzero(operand))),
        }
    }

    /// Where `op` fails with this right side.
    pub(super) fn faults(&self, op: BinaryOp, right: &Word) -> Bdd {
        match op {
            BinaryOp::Divide | BinaryOp::Remainder => self.not(&self.is_nonzero(right)),
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => self.is_outside(right, Interval::SHIFTS),
            _ => self.constant(false),
        }
    }

    /// `a op b`, wherever that does not fail.
    pub(super) fn binary_word(&self, op: BinaryOp, a: &Word, b: &Word) -> Word {
        use BinaryOp::*;
        let bound = a.bound.binary(op, b.bound).values;
        if let Some(value) = bound.as_single() {
            return self.number(value);
        }
        let width = magnitude_bits(bound) + usize::from(bound.low < 0);
        let low_bits = |word: &Word| (0..width).map(|at| word.bit(at).clone()).collect::<Vec<_>>();
        let of_bits = |bits: Vec<Bdd>| self.word(bound, |at| bits[at].clone());
        let truths = || (self.is_nonzero(a), self.is_nonzero(b));
        match op {
            Imply | Or | And => self.truth_value(match (op, truths()) {
                (Imply, (a, b)) => self.or(&self.not(&a), &b),
                (Or, (a, b)) => self.or(&a, &b),
                (_, (a, b)) => self.and(&a, &b),
            }),
            BitOr => self.word(bound, |at| self.or(a.bit(at), b.bit(at))),
            BitXor => self.word(bound, |at| self.xor(a.bit(at), b.bit(at))),
            BitAnd => self.word(bound, |at| self.and(a.bit(at), b.bit(at))),
            Equal => self.truth_value(self.equal(a, b)),
            NotEqual => self.truth_value(self.not(&self.equal(a, b))),
            Less => self.truth_value(self.less(a, b)),
            LessEqual => self.truth_value(self.not(&self.less(b, a))),
            Greater => self.truth_value(self.less(b, a)),
            GreaterEqual => self.truth_value(self.not(&self.less(a, b))),
            ShiftLeft => of_bits(self.shift(low_bits(a), b, |bits, at, by| {
                at.checked_sub(by).map_or_else(|| self.constant(false), |from| bits[from].clone())
            })),
            ShiftRight => {
                let from_above = |bits: &[Bdd], at: usize, by: usize| {
                    bits[(at + by).min(bits.len() - 1)].clone()
                };
                self.narrow(&Word { bits: self.shift(a.bits.clone(), b, from_above), bound }, bound)
            }
            Add => of_bits(self.add(&low_bits(a), &low_bits(b), self.constant(false)).0),
            Subtract => of_bits(self.subtract(&low_bits(a), &low_bits(b)).0),
            Multiply if a.bound.count() < b.bound.count() => self.binary_word(op, b, a),
            Multiply => of_bits(self.multiply(&low_bits(a), &low_bits(b))),
            Divide | Remainder => {
                let (quotient, remainder) = self.divide(&self.magnitude(a), &self.magnitude(b));
                let (mut bits, is_negative) = match op {
                    Divide => (quotient, self.xor(a.sign(), b.sign())),
                    _ => (remainder, a.sign().clone()),
                };
                bits.resize(width, self.constant(false));
                of_bits(self.negate_if(&is_negative, &bits))
            }
        }
    }

    /// A barrel shifter. `moved` gives one bit of a shift by a constant.
    fn shift(
        &self,
        bits: Vec<Bdd>,
        amount: &Word,
        moved: impl Fn(&[Bdd], usize, usize) -> Bdd,
    ) -> Vec<Bdd> {
        (0..magnitude_bits(Interval::SHIFTS)).fold(bits, |bits, stage| {
            let bit = |at| self.select(amount.bit(stage), &moved(&bits, at, 1 << stage), &bits[at]);
            (0..bits.len()).map(bit).collect()
        })
    }

    /// The sum of two vectors of one length, and the carry out of it.
    fn add(&self, a: &[Bdd], b: &[Bdd], mut carry: Bdd) -> (Vec<Bdd>, Bdd) {
        let sum = a.iter().zip(b).map(|(a, b)| {
            let sum = self.xor(&self.xor(a, b), &carry);
            carry = self.majority(a, b, &carry);
            sum
        });
        (sum.collect(), carry)
    }

    /// The difference, and where `a` is at least `b` if both are read without a sign.
    fn subtract(&self, a: &[Bdd], b: &[Bdd]) -> (Vec<Bdd>, Bdd) {
        let inverted: Vec<_> = b.iter().map(|bit| self.not(bit)).collect();
        self.add(a, &inverted, self.constant(true))
    }

    fn negate_if(&self, condition: &Bdd, bits: &[Bdd]) -> Vec<Bdd> {
        let flipped: Vec<_> = bits.iter().map(|bit| self.xor(bit, condition)).collect();
        self.add(&flipped, &vec![self.constant(false); bits.len()], condition.clone()).0
    }

    fn magnitude(&self, word: &Word) -> Vec<Bdd> {
        self.negate_if(word.sign(), &word.bits)
    }

    fn multiply(&self, a: &[Bdd], b: &[Bdd]) -> Vec<Bdd> {
        let mut product = vec![self.constant(false); a.len()];
        for (at, factor) in b.iter().enumerate().filter(|(_, bit)| !bit.is_false()) {
            let row: Vec<_> = a[..a.len() - at].iter().map(|bit| self.and(bit, factor)).collect();
            let (sum, _) = self.add(&product[at..], &row, self.constant(false));
            product.splice(at.., sum);
        }
        product
    }

    /// Long division without signs: the quotient and the remainder.
    fn divide(&self, dividend: &[Bdd], divisor: &[Bdd]) -> (Vec<Bdd>, Vec<Bdd>) {
        let divisor = [divisor, &[self.constant(false)]].concat();
        let mut remainder = vec![self.constant(false); divisor.len()];
        let mut quotient = dividend.to_vec();
        for digit in quotient.iter_mut().rev() {
            remainder.rotate_right(1);
            remainder[0] = digit.clone();
            let (reduced, fits) = self.subtract(&remainder, &divisor);
            let keep = |(reduced, whole)| self.select(&fits, reduced, whole);
            remainder = reduced.iter().zip(&remainder).map(keep).collect();
            *digit = fits;
        }
        (quotient, remainder)
    }
}
