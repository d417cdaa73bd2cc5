//! Formulas and `.ltl` files, over one fixed model.

use dve_ltl::{Automaton, Lasso};
use dve_model::{Goal, Kind, Spec, Temporal};
use dve_semantics::{Overrides, Sources};
use dve_syntax::{Declared, SyntaxKind};

use crate::lowering::compiled;
use crate::trees::parsed;

/// Some of its names look like operators.
const MODEL: &str = "byte a, b, x, p1, Full, X, v[2]; expression f(n) { n + 1 }
    process R { byte j; state s, GF; init s; }
    process Worker(key i) { state s; init s; } process Worker(0); system async;";

/// Larger formulas can take too long to translate.
const MAX_TEXT_TO_TRANSLATE: usize = 100;

fn declared(name: &str) -> Option<Declared> {
    match name {
        "R" | "Worker" => Some(Declared::Process),
        "a" | "b" | "x" | "p1" | "Full" | "X" | "v" | "f" => Some(Declared::Other),
        _ => None,
    }
}

/// The parser of formulas. One that is valid means the same when written back, and as an automaton.
pub fn formula(text: &str) {
    let parse = parsed(text, |text| dve_syntax::parse_formula(text, &declared));
    let Some(Temporal { atoms, spec: Spec::Formula(formula) }) = property(text) else { return };
    assert_eq!(parse.errors, [], "a formula with a syntax error is checked");

    // Parentheses add levels, and a name that is an operator needs braces to stand alone.
    let written = formula.show(&|atom| format!("{{{}}}", atoms[atom].text.replace(['{', '}'], "")));
    if written.len() > MAX_TEXT_TO_TRANSLATE {
        return;
    }
    let again = property(&written).map(|it| it.spec);
    assert_eq!(again, Some(Spec::Formula(formula.clone())), "as `{written}`");

    let Ok(automaton) = Automaton::of(&formula) else { return };
    let mut random = fastrand::Rng::with_seed(text.len() as u64);
    for length in 1..=5 {
        let letters = (0..length).map(|_| atoms.iter().map(|_| random.bool()).collect()).collect();
        let word = Lasso { letters, start: random.usize(..length) };
        assert_eq!(automaton.accepts(&word), formula.holds_on(&word), "on {word:?}");
    }
}

fn property(formula: &str) -> Option<Temporal> {
    let overrides = Overrides { formulas: vec![formula.to_owned()], ..Overrides::default() };
    let lowered = compiled(&Sources { overrides, ..Sources::of_model(MODEL) })?;
    match &lowered.job.checks.last()?.goal {
        Goal::Temporal(temporal) => Some(temporal.clone()),
        _ => panic!("the formula is dropped"),
    }
}

/// The parser of `.ltl` files. No property goes unchecked without an error.
pub fn ltl_file(text: &str) {
    let parse = parsed(text, dve_syntax::parse_ltl_file);
    let read = parse.syntax().children().filter(|it| it.kind() == SyntaxKind::PropertyLine).count();
    if !text.contains('\\') {
        let lines = text.split(['\r', '\n']).filter(|it| it.trim_start().starts_with("#property "));
        assert!(read >= lines.count(), "a property is taken for prose");
    }
    let sources = Sources { ltl: Some(text.to_owned()), ..Sources::of_model(MODEL) };
    if let Some(lowered) = compiled(&sources) {
        let checked = lowered.job.checks.iter().filter(|it| it.goal.kind() == Kind::Ltl);
        assert_eq!(checked.count(), read, "a property is dropped");
    }
}
