//! Each operator on diagrams gives what the interpreter gives, edge values included.

use std::collections::BTreeMap;

use biodivine_lib_bdd::{Bdd, BddValuation};
use dve_model::{BinaryOp, Interval, Type, UnaryOp};
use fastrand::Rng;

use super::encoding::Encoding;
use super::logic::Logic;
use super::word::Word;
use crate::budget::Budget;
use crate::tests::seeds;
use crate::{Cancel, Settings};

const EDGES: [i32; 14] =
    [i32::MIN, -65536, -32768, -256, -32, -1, 0, 1, 31, 255, 32767, 46340, 1 << 30, i32::MAX];

/// A few values around an edge, or anywhere.
fn window(rng: &mut Rng) -> Interval {
    let middle = if rng.u8(0..5) == 0 { rng.i32(..) } else { EDGES[rng.usize(0..EDGES.len())] };
    Interval::new(middle.saturating_sub(rng.i32(0..4)), middle.saturating_add(rng.i32(0..4)))
}

/// Lends `test` two words over random windows, and each pair of their values with its bits.
fn with_operands(test: impl Fn(&Logic, [&Word; 2], &[([i32; 2], BddValuation)])) {
    let budget =
        Budget::new(&Settings { memory: Some(1 << 30), ..Settings::default() }, &Cancel::default());
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let ranges = BTreeMap::from([(0, window(rng)), (1, window(rng))]);
        let encoding = Encoding::new(&[vec![0, 1]], &ranges, |_| None).unwrap();
        let lanes = [&encoding.lanes[&0], &encoding.lanes[&1]];
        let values = |slot| ranges[&slot].low..=ranges[&slot].high;
        let points = values(0).flat_map(|a| values(1).map(move |b| [a, b])).map(|pair| {
            let mut valuation = BddValuation::all_false(encoding.variables.num_vars());
            let literals = lanes.iter().zip(pair).flat_map(|(lane, it)| lane.literals(it, false));
            literals.for_each(|(variable, value)| valuation.set_value(variable, value));
            (pair, valuation)
        });
        let points: Vec<_> = points.collect();
        let run = |logic: &Logic| {
            let care = logic.all(lanes.map(|lane| lane.within(logic, lane.range)).into());
            test(logic, lanes.map(|lane| lane.word(logic, &care)).each_ref(), &points);
        };
        Logic::compute(&encoding.variables, &budget, run).unwrap();
    }
}

fn value_of(word: &Word, point: &BddValuation) -> i32 {
    let value = (0..32).fold(0, |value, at| value | i32::from(word.bit(at).eval_in(point)) << at);
    assert!(word.bound.contains(value), "{value} is outside {}", word.bound);
    value
}

#[test]
fn binary_operators_agree_with_the_interpreter() {
    use BinaryOp::*;
    let all = [
        Imply,
        Or,
        And,
        BitOr,
        BitXor,
        BitAnd,
        Equal,
        NotEqual,
        Less,
        LessEqual,
        Greater,
        GreaterEqual,
        ShiftLeft,
        ShiftRight,
        Add,
        Subtract,
        Multiply,
        Divide,
        Remainder,
    ];
    with_operands(|logic, [a, b], points| {
        for op in all {
            let (result, faults): (Word, Bdd) = (logic.binary_word(op, a, b), logic.faults(op, b));
            for ([a, b], point) in points {
                let found = (!faults.eval_in(point)).then(|| value_of(&result, point));
                assert_eq!(found, op.apply(*a, *b).ok(), "{a} {op:?} {b}");
            }
        }
    });
}

#[test]
fn unary_operators_and_casts_agree_with_the_interpreter() {
    with_operands(|logic, [word, _], points| {
        for op in [UnaryOp::Negate, UnaryOp::Complement, UnaryOp::Not] {
            let result = logic.unary_word(op, word);
            for ([value, _], point) in points {
                assert_eq!(value_of(&result, point), op.apply(*value), "{op:?} {value}");
            }
        }
        for ty in [Type::Byte, Type::Int, Type::Word] {
            let (cast, overflows) = (logic.cast(word, ty), logic.is_outside(word, ty.range()));
            for ([value, _], point) in points {
                assert_eq!(value_of(&cast, point), ty.cast(*value), "{value} as {ty}");
                assert_eq!(overflows.eval_in(point), ty.cast(*value) != *value, "{value} in {ty}");
            }
        }
    });
}
