//! Runs each oracle a little, so that none rots between two fuzzing runs.

use dve_oracles::{formatter, formula, lowering, ltl_file, model, mutate};

const SAMPLE: &str = include_str!("../../../crates/dve-syntax/tests/sample.dve");

#[test]
fn edited_models_pass() {
    let examples =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples")).unwrap();
    let paths = examples.map(|it| it.unwrap().path()).filter(|it| it.extension().unwrap() == "dve");
    let (mut valid, mut broken) = (0, 0);
    for text in paths.map(|it| std::fs::read_to_string(it).unwrap()).chain([SAMPLE.to_owned()]) {
        for seed in 0..20 {
            let edited = mutate(&text, seed);
            [model, formatter, lowering].iter().for_each(|oracle| oracle(&edited));
            let job = dve_semantics::compile(&dve_semantics::Sources::of_model(edited)).lowered;
            *if job.is_some() { &mut valid } else { &mut broken } += 1;
        }
    }
    assert!(valid > 20 && broken > 20, "a lopsided sample: {valid} valid, {broken} broken");
}

#[test]
fn every_prefix_of_a_property_passes() {
    let text = "GFWorker(0).s -> (a R R.GF) U {R->j < f(1)} ^ [](x < 3)";
    (0..=text.len()).for_each(|end| formula(&text[..end]));
    let text = "Prose.\n#define d v[1] \\\n > 0\n#property G d\n #property F b";
    (0..=text.len()).for_each(|end| ltl_file(&text[..end]));
}
