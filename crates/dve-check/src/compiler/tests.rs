//! Compiled code against the plain interpreter, successor by successor.

use std::collections::BTreeSet;

use dve_model::{Goal, Odometer, TransitionId};

use super::Code;
use crate::budget::Budget;
use crate::machine::{Expansion, Machine, Runner, Tag};
use crate::tests::random_model::random_model;
use crate::tests::{job, seeds};
use crate::{Cancel, Settings};

type Successors = Vec<(Vec<TransitionId>, Option<Vec<i32>>)>;

/// Compares up to `limit` states, and returns how many steps succeeded and how many failed.
fn compare(text: &str, limit: usize) -> [usize; 2] {
    let job = job(text);
    let atoms = job
        .checks
        .iter()
        .flat_map(|it| if let Goal::Temporal(it) = &it.goal { it.atoms.as_slice() } else { &[] });
    let machine =
        Machine::new(&job.model, atoms.map(|atom| atom.condition.clone()).collect(), false);
    let budget =
        Budget::new(&Settings { memory: Some(1 << 30), ..Settings::default() }, &Cancel::default());
    let code = Code::compile(&machine.blueprint(), &Cancel::default()).expect("the model compiles");
    let mut runner = Runner::new(&machine, &budget).with_code(&code);
    let (mut compiled, mut interpreted) =
        (Expansion::new(&machine, &budget).unwrap(), Expansion::new(&machine, &budget).unwrap());

    let interpreter = &machine.interpreter;
    let (mut inputs, mut pending) =
        (Odometer::new(interpreter.inputs().map(|it| it.1)), Vec::new());
    while let Some(inputs) = inputs.advance() {
        pending.push(interpreter.initial(inputs).unwrap());
    }
    let (mut seen, mut counts) = (BTreeSet::new(), [0, 0]);
    while let Some(state) = pending.pop().filter(|_| seen.len() < limit) {
        if !seen.insert(state.clone()) {
            continue;
        }
        let mut expected = Successors::new();
        for step in interpreter.steps(&state) {
            let (mut choices, mut target) = (interpreter.choices(&step), Vec::new());
            while let Some(choices) = choices.advance() {
                let taken = interpreter.take(&state, &step, choices, &mut target);
                expected.push((step.clone(), taken.ok().map(|()| target.clone())));
            }
        }
        let packed = machine.pack(&state);
        runner.expand(&packed, &mut compiled).unwrap();
        runner.interpret(&packed, &mut interpreted).unwrap();
        let successor = |record: &[u64]| {
            let (words, tag) = (&record[..packed.len()], Tag(record[packed.len()]));
            let target = (!tag.is_failed()).then(|| machine.unpack(words));
            assert!(
                target.as_ref().is_none_or(|it| machine.pack(it) == words),
                "stray bits\n{text}"
            );
            (runner.steps.step(tag), target)
        };
        let mut found: Successors =
            compiled.records.chunks_exact(packed.len() + 1).map(successor).collect();
        found.sort();
        expected.sort();
        assert_eq!(found, expected, "in {state:?} of\n{text}");
        assert_eq!(compiled.signs[..], interpreted.signs[..], "in {state:?} of\n{text}");
        expected.iter().for_each(|(_, target)| counts[usize::from(target.is_none())] += 1);
        pending.extend(expected.into_iter().filter_map(|(_, target)| target));
    }
    counts
}

#[test]
fn random_models() {
    let counts: Vec<_> =
        seeds(250).map(|seed| compare(&random_model(seed, seed % 3 == 0), 200)).collect();
    let total = |kind: usize| counts.iter().map(|it| it[kind]).sum::<usize>();
    assert!(total(0) > 5000 && total(1) > 200, "a thin sample: {} and {}", total(0), total(1));
}

#[test]
fn arrays_and_buffers_that_span_words() {
    for cells in [7, 23, 400] {
        let text = format!(
            "int v[{cells}], at; byte n; channel {{int, byte}} q[{cells}];
            process Fill {{ state s; init s; trans
              s -> s {{ sync q!{{(n - 9) * 70, n}}; effect n = (n + 1) % 60; }}; }}
            process Drain {{ byte b; state s; init s; trans
              s -> s {{ guard n % 8 != 5; sync q?{{v[at], b}}; effect at = (at + b) % {cells}, v[b % 7] = v[at] / 2; }}; }}
            system async;"
        );
        assert!(compare(&text, 1500)[0] > 1000);
    }
}

#[test]
fn every_operator_on_edge_values() {
    let operators = "imply || && | ^ & == != < <= > >= << >> + - * / %".split(' ');
    let effects = operators.map(|op| {
        format!(
            "s -> t {{ effect low = edge(a) {op} edge(b), high = (edge(a) {op} edge(b)) >> 16; }}"
        )
    });
    let text = format!(
        "// dve: overflow=wrap
        const int top[10] = {{0, 0, 0, 0, 0, -1, -1, 32767, -32768, 1}};
        const int bottom[10] = {{0, 1, 7, 31, 32, -1, -7, -1, 0, 0}};
        expression edge(i) {{ top[i] << 16 | (bottom[i] & 65535) }}
        input byte a = 0..9, b = 0..9; int low, high;
        process P {{ state s, t; init s; trans {}; }}
        system async;",
        effects.collect::<Vec<_>>().join(",\n")
    );
    let [succeeded, failed] = compare(&text, usize::MAX);
    assert_eq!((succeeded + failed, failed), (1900, 2 * 10 + 2 * 60));
}

#[test]
fn many_states_in_several_functions() {
    let states: Vec<_> = (0..600).map(|at| format!("s{at}")).collect();
    let transitions = (0..600).map(|at| {
        let sync = ["", "sync c?x;", "sync c!x;"][at % 3];
        format!("s{at} -> s{} {{ {sync} effect x = (x + {at}) % 3; }}", (at + 1) % 600)
    });
    let text = format!(
        "channel c;
        process P {{ byte x; state {}; init s0; commit s3, s69, s300; trans {}; }}
        process Q {{ byte y; state s; init s; trans s -> s {{ sync c!y; }}, s -> s {{ sync c?y; }}; }}
        system async;",
        states.join(", "),
        transitions.collect::<Vec<_>>().join(",\n")
    );
    assert!(compare(&text, 2000)[0] >= 600);
}
