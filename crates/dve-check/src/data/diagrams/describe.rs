//! Puts a set of initial inputs into words.

use std::collections::BTreeMap;

use biodivine_lib_bdd::{Bdd, BddPointer, BddVariable};
use dve_model::{FailingInputs, InputValues, Interpreter, Interval, ValueSet};
use num_bigint::BigUint;

use super::encoding::{Encoding, Lane};
use super::logic::{Builder, Logic};
use crate::budget::{Budget, Result};

/// What is still short: so many cases joined by "or", in so many characters.
const MAX_CASES: usize = 6;
const MAX_CHARS: usize = 240;
/// What a summary shows.
const MAX_BOUNDS: usize = 8;
const SHOWN_EXAMPLES: usize = 3;
/// Enough to choose from.
const EXAMPLES: usize = 8;

struct Input<'a> {
    name: String,
    range: Interval,
    lane: &'a Lane,
}

/// `rows` holds a value for each of the interpreter's inputs, for one member after the other.
pub(crate) fn describe_listed(
    interpreter: &Interpreter,
    rows: &[i32],
    budget: &Budget,
) -> Result<FailingInputs> {
    let ranges: BTreeMap<_, _> = interpreter.inputs().collect();
    let slots: Vec<usize> = ranges.keys().copied().collect();
    let encoding = Encoding::new(std::slice::from_ref(&slots), &ranges, |_| None)?;
    let mut levels = encoding.levels(slots.iter().copied());
    levels.iter_mut().for_each(|level| level.1 = slots.partition_point(|&slot| slot < level.1));
    let mut memory = budget.reservation();
    memory.grow(rows.len() / slots.len().max(1) * size_of::<&[i32]>())?;
    let mut rows: Vec<&[i32]> = rows.chunks(slots.len().max(1)).collect();
    Logic::compute(&encoding.variables, budget, |logic| {
        let mut builder = Builder::new(logic);
        let root = tree_of(logic, &mut builder, &mut rows, &levels);
        describe(logic, &encoding, interpreter, &builder.finish(logic, root))
    })
}

fn tree_of(
    logic: &Logic,
    builder: &mut Builder,
    rows: &mut [&[i32]],
    levels: &[(BddVariable, usize, usize)],
) -> BddPointer {
    let (Some((&(variable, column, bit), below)), true) =
        (levels.split_first(), !rows.is_empty() && logic.tick(1))
    else {
        return BddPointer::from_bool(!rows.is_empty());
    };
    let mut zeros = 0;
    for at in 0..rows.len() {
        if rows[at][column] >> bit & 1 == 0 {
            rows.swap(at, zeros);
            zeros += 1;
        }
    }
    let (low, high) = rows.split_at_mut(zeros);
    let [low, high] = [low, high].map(|rows| tree_of(logic, builder, rows, below));
    builder.branch(variable, low, high)
}

/// `set` depends on the inputs alone.
pub(super) fn describe(
    logic: &Logic,
    encoding: &Encoding,
    interpreter: &Interpreter,
    set: &Bdd,
) -> FailingInputs {
    let model = interpreter.model();
    let names = model.input_cells().map(|(id, cell, _)| model.cell_name(id, cell));
    let input = |((slot, range), name)| Input { name, range, lane: &encoding.lanes[&slot] };
    let inputs: Vec<Input> = interpreter.inputs().zip(names).map(input).collect();
    let values = inputs.iter().map(|it| InputValues {
        name: it.name.clone(),
        range: (it.range.low, it.range.high),
        failing: it.lane.values(logic, set),
    });
    let values: Vec<_> = values.collect();
    let (mut examples, mut rest) = (Vec::new(), set.clone());
    while let Some(assignment) = encoding.first(&rest).filter(|_| examples.len() < EXAMPLES) {
        let example: Vec<i32> = inputs.iter().map(|it| it.lane.decode(&assignment)).collect();
        let literals =
            inputs.iter().zip(&example).flat_map(|(it, &value)| it.lane.literals(value, false));
        rest = logic.and_not(&rest, &logic.cube(literals));
        examples.push(example);
    }
    let count = encoding.count(set, interpreter.inputs().map(|(slot, _)| slot));
    let total: BigUint = inputs.iter().map(|it| BigUint::from(it.range.count())).product();
    let exact = match count == total {
        true => bounds(&values),
        false => cases(logic, &inputs, set).and_then(join_cases).unwrap_or_default(),
    };
    let is_summary = exact.is_empty();
    FailingInputs {
        count: count.to_string(),
        total: total.to_string(),
        description: if is_summary { summary(&values, &examples) } else { exact },
        is_summary,
        inputs: values,
        examples,
    }
}

/// The set as a union of boxes, each a list of constraints, if a few short ones make it up.
fn cases(logic: &Logic, inputs: &[Input], set: &Bdd) -> Option<Vec<Vec<String>>> {
    let mut cases = vec![(Vec::new(), set.clone())];
    for Input { name, range, lane } in inputs {
        let mut longer = Vec::new();
        for (constraints, mut rest) in cases {
            // Values of this input that leave the same values to the later ones make one case.
            while let Some(&(value, _)) = lane.values(logic, &rest).runs.first() {
                let is_own = |variable| lane.owns(variable);
                let later =
                    logic.and_exists(&rest, &logic.cube(lane.literals(value, false)), &is_own);
                let unlike = logic.exists(&logic.xor(&rest, &later), &|it| !is_own(it));
                rest = logic.and(&rest, &unlike);
                let values = lane.values(logic, &logic.not(&unlike));
                let mut constraints: Vec<String> = constraints.clone();
                if values.count() < range.count() {
                    constraints.push(constraint(name, &values)?);
                }
                longer.push((constraints, later));
                (longer.len() <= MAX_CASES).then_some(())?;
            }
        }
        cases = longer;
    }
    Some(cases.into_iter().map(|(constraints, _)| constraints).collect())
}

fn join_cases(cases: Vec<Vec<String>>) -> Option<String> {
    let cases: Vec<_> = cases.iter().map(|constraints| constraints.join(" and ")).collect();
    Some(cases.join(", or ")).filter(|text| text.chars().count() <= MAX_CHARS)
}

fn constraint(name: &str, values: &ValueSet) -> Option<String> {
    Some(match values.runs[..] {
        [(low, high)] if low == high => format!("{name} = {low}"),
        [_] => format!("{name} ∈ {values}"),
        _ => format!("{name} ∈ {{{}}}", values.short()?),
    })
}

fn first_few(mut items: Vec<String>, separator: &str) -> String {
    if items.len() > MAX_BOUNDS {
        items.splice(MAX_BOUNDS.., ["…".to_owned()]);
    }
    items.join(separator)
}

fn bounds(inputs: &[InputValues]) -> String {
    let bound = |InputValues { name, failing, .. }: &InputValues| {
        let runs = vec![(failing.runs.first()?.0, failing.runs.last()?.1)];
        constraint(name, &ValueSet { runs })
    };
    first_few(inputs.iter().filter_map(bound).collect(), " and ")
}

fn summary(inputs: &[InputValues], examples: &[Vec<i32>]) -> String {
    let show = |example: &Vec<i32>| {
        let values = inputs.iter().zip(example).map(|(it, value)| format!("{} = {value}", it.name));
        first_few(values.collect(), ", ")
    };
    let examples: Vec<_> = examples.iter().take(SHOWN_EXAMPLES).map(show).collect();
    format!("in summary, within {}, such as {}", bounds(inputs), examples.join("; "))
}
