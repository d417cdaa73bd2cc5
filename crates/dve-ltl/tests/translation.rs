use dve_ltl::{Automaton, Connective, Formula, Lasso, Modality, Strength};
use fastrand::Rng;

use Connective::*;
use Modality::*;

const ATOMS: usize = 3;

fn random_formula(rng: &mut Rng, depth: u32) -> Formula {
    match rng.u32(0..if depth == 0 { 1 } else { 8 }) {
        0 if rng.u32(0..12) == 0 => Formula::Constant(rng.bool()),
        0 => Formula::Atom(rng.usize(0..ATOMS)),
        1..4 => {
            let modality = rng.choice([Not, Next, Eventually, Always]).unwrap();
            Formula::unary(modality, random_formula(rng, depth - 1))
        }
        _ => {
            let all = [And, Or, Xor, Implies, Iff, Until, WeakUntil, Release];
            let connective = rng.choice(all).unwrap();
            Formula::binary(
                connective,
                random_formula(rng, depth - 1),
                random_formula(rng, depth - 1),
            )
        }
    }
}

fn random_lasso(rng: &mut Rng) -> Lasso {
    let length = rng.usize(1..7);
    let letters = (0..length).map(|_| (0..ATOMS).map(|_| rng.bool()).collect()).collect();
    Lasso { letters, start: rng.usize(0..length) }
}

/// The textbook definition, by looking ahead, as a judge for the fixpoints.
fn by_definition(formula: &Formula, word: &Lasso, at: usize) -> bool {
    let (length, start) = (word.letters.len(), word.start);
    let at = if at < length { at } else { start + (at - start) % (length - start) };
    let holds = |formula: &Formula, at| by_definition(formula, word, at);
    let mut future = at..at + length;
    match formula {
        Formula::Constant(value) => *value,
        Formula::Atom(atom) => word.letters[at][*atom],
        Formula::Unary(Not, a) => !holds(a, at),
        Formula::Unary(Next, a) => holds(a, at + 1),
        Formula::Unary(Eventually, a) => future.any(|it| holds(a, it)),
        Formula::Unary(Always, a) => future.all(|it| holds(a, it)),
        Formula::Binary(And, a, b) => holds(a, at) && holds(b, at),
        Formula::Binary(Or, a, b) => holds(a, at) || holds(b, at),
        Formula::Binary(Xor, a, b) => holds(a, at) != holds(b, at),
        Formula::Binary(Implies, a, b) => !holds(a, at) || holds(b, at),
        Formula::Binary(Iff, a, b) => holds(a, at) == holds(b, at),
        Formula::Binary(Until, a, b) => {
            future.any(|it| holds(b, it) && (at..it).all(|it| holds(a, it)))
        }
        Formula::Binary(WeakUntil, a, b) => {
            future.all(|it| holds(a, it) || (at..=it).any(|it| holds(b, it)))
        }
        Formula::Binary(Release, a, b) => {
            future.all(|it| holds(b, it) || (at..it).any(|it| holds(a, it)))
        }
    }
}

#[test]
fn automata_agree_with_direct_evaluation() {
    let mut accepted = 0;
    for seed in 0..4000 {
        let mut rng = Rng::with_seed(seed);
        let formula = random_formula(&mut rng, 4);
        let automaton = Automaton::of(&formula).unwrap();
        for _ in 0..25 {
            let word = random_lasso(&mut rng);
            let expected = by_definition(&formula, &word, 0);
            let text = || formula.show(&|atom| format!("p{atom}"));
            assert_eq!(formula.holds_on(&word), expected, "{} on {word:?}", text());
            assert_eq!(automaton.accepts(&word), expected, "{} on {word:?}", text());
            accepted += u32::from(expected);
        }
    }
    assert!((30_000..70_000).contains(&accepted), "lopsided sample: {accepted}");
}

fn recurs(atom: usize) -> Formula {
    Formula::unary(Always, Formula::unary(Eventually, Formula::Atom(atom)))
}

fn shape(formula: Formula) -> (usize, Vec<Strength>) {
    let automaton = Automaton::of(&formula).unwrap();
    let strengths = automaton.accepting_components().iter().map(|it| it.strength).collect();
    (automaton.edges.len(), strengths)
}

#[test]
fn the_usual_patterns_get_small_automata() {
    let negated = |formula| Formula::unary(Not, formula);
    let always = |formula| Formula::unary(Always, formula);
    let answered =
        Formula::binary(Implies, Formula::Atom(0), Formula::unary(Eventually, Formula::Atom(1)));
    assert_eq!(shape(negated(always(Formula::Atom(0)))), (2, vec![Strength::Terminal]));
    assert_eq!(shape(negated(always(answered))), (2, vec![Strength::Weak]));
    assert_eq!(shape(negated(recurs(0))), (2, vec![Strength::Weak]));
    let fairness = (0..8).map(recurs).reduce(|a, b| Formula::binary(And, a, b)).unwrap();
    assert_eq!(shape(fairness), (1, vec![Strength::Strong]));
    assert_eq!(shape(Formula::binary(And, recurs(0), negated(recurs(0)))), (1, vec![]));
}

#[test]
fn an_exponential_automaton_is_refused() {
    let visits = (0..40).map(|atom| Formula::unary(Eventually, Formula::Atom(atom)));
    let all = visits.reduce(|a, b| Formula::binary(And, a, b)).unwrap();
    assert!(Automaton::of(&all).unwrap_err().to_string().contains("past the limit"));
}
