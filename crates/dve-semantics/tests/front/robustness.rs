use dve_semantics::{Database, Diagnostic, Fix, Sources, TextRange, compile};
use dve_syntax::{SyntaxElement, parse_model};

use crate::SAMPLE;

fn tokens(text: &str) -> Vec<TextRange> {
    let all =
        parse_model(text).syntax().descendants_with_tokens().filter_map(SyntaxElement::into_token);
    all.filter(|token| !token.kind().is_trivia()).map(|token| token.text_range()).collect()
}

#[test]
fn a_syntax_error_causes_no_other_error() {
    let mut cascades = String::new();
    for range in tokens(SAMPLE) {
        let text = Fix::replace(range, " ").apply(SAMPLE);
        let diagnostics = compile(&Sources::of_model(&text)).diagnostics;
        // Without its name, a declaration really does leave its uses undeclared.
        let others = diagnostics.iter().filter(|it| text[it.location.range] != SAMPLE[range]);
        if !parse_model(&text).errors.is_empty() && others.count() > 1 {
            let line = SAMPLE[..range.start().into()].lines().last().unwrap_or("");
            let messages: Vec<_> = diagnostics.iter().map(|it| &it.message).collect();
            cascades += &format!("{line} «{}»: {messages:?}\n", &SAMPLE[range]);
        }
    }
    assert!(cascades.is_empty(), "{cascades}");
}

fn mutate(random: &mut fastrand::Rng, text: &str) -> String {
    let ranges = tokens(text);
    let [target, other] = [(); 2].map(|()| ranges[random.usize(..ranges.len())]);
    let same_class = |it: &&TextRange| {
        let class = |range: TextRange| text[range].chars().all(char::is_alphanumeric);
        class(**it) == class(target)
            && dve_syntax::is_name(&text[**it]) == dve_syntax::is_name(&text[target])
    };
    let similar: Vec<_> = ranges.iter().filter(same_class).collect();
    let replacement = match random.usize(..8) {
        0 => "",
        1 => &text[other],
        2 => ["0", "-1", "70000", "1 / 0", "Q(7).a", "Never.q", "P->j", "é"][random.usize(..8)],
        _ => &text[*similar[random.usize(..similar.len())]],
    };
    Fix::replace(target, replacement).apply(text)
}

#[test]
fn random_edits_give_what_a_fresh_start_gives() {
    let mut random = fastrand::Rng::with_seed(2);
    let ltl = "#define busy P . wait || turn > 0\n#property G ( busy -> F { right ( 1 , N ) } )";
    let mut db = Database::new(Sources::default());
    let mut jobs = 0;
    for round in 0..600 {
        let model = (0..=round % 3).fold(SAMPLE.to_owned(), |text, _| mutate(&mut random, &text));
        let ltl = if round % 5 == 0 { mutate(&mut random, ltl) } else { ltl.to_owned() };
        db.set_model(model);
        db.set_ltl(Some(ltl));
        let snapshot = db.snapshot();
        let sources = snapshot.sources();
        let fresh = compile(&sources);
        assert_eq!(snapshot.diagnostics(), fresh.diagnostics, "{}", sources.model);
        assert_eq!(snapshot.lowered().map(|it| &**it), fresh.lowered.as_ref());
        assert_eq!(
            fresh.lowered.is_none(),
            fresh.diagnostics.iter().any(Diagnostic::is_error),
            "{}",
            sources.model
        );
        jobs += usize::from(fresh.lowered.is_some());

        for diagnostic in &fresh.diagnostics {
            let text = sources.text(diagnostic.location.source);
            diagnostic.fixes.iter().for_each(|fix| assert_ne!(fix.apply(text), text));
        }
        let index = snapshot.index();
        index.definitions().iter().for_each(|definition| drop(snapshot.meanings(definition.id)));
        for reference in index.references() {
            let text = &sources.text(reference.location.source)[reference.location.range];
            assert_eq!(text, index.definition(reference.target).name);
        }
    }
    assert!(jobs > 10, "too few edits leave a valid model: {jobs}");
}
