use dve_model::Interval;
use dve_semantics::*;
use expect_test::expect;

use crate::{SAMPLE, job};

fn snapshot(model: &str, ltl: &str) -> Snapshot {
    Database::new(Sources { ltl: Some(ltl.into()), ..Sources::of_model(model) }).snapshot()
}

fn offset(text: &str, before: &str) -> TextSize {
    TextSize::of(&text[..text.find(before).unwrap()])
}

#[test]
fn a_broken_model_is_indexed_with_its_formulas() {
    let model = "byte x channel c; expression e(n) { n + x }
        process T(key i) { byte y; state s, t; init s; commit t;
          trans s -> t { guard e(i) < ; sync c?y; effect x = T(0)->y }, t -> s { sync c!; }
        for (k : 0..1) { process T(k); }
        property ltl p 'GFx U (T(0).t'";
    let snapshot = snapshot(model, "#define d x > 0\n#property Gd");
    let index = snapshot.index();
    let mut out = String::new();
    for definition in index.definitions() {
        out += &format!("{}, {}:", definition.name, definition.kind.describe());
        for Reference { location, access, .. } in index.references_to(definition.id) {
            assert_eq!(snapshot.text(location.source)[location.range], definition.name);
            assert_eq!(
                index.name_at(location.source, location.range.start()),
                Some((location.range, definition))
            );
            out += &format!(
                " {access:?}{}",
                if location.source == Source::Ltl { "(ltl)" } else { "" }
            );
        }
        out += "\n";
    }
    expect![[r#"
        x, a variable: Read Write Read Read(ltl)
        c, a channel: Receive Send
        e, a named expression: Read
        n, a parameter: Read
        T, a template: Mention Mention Mention
        i, a parameter: Read
        y, a variable: Write Read
        s, a state: Write Read Write
        t, a state: Mention Write Read Read
        k, a loop variable: Read
        p, a property:
        d, a `#define`: Read(ltl)
    "#]]
    .assert_eq(&out);
}

#[test]
fn the_nearest_name_comes_first() {
    let model =
        "byte x; process P { byte x, y; state s; init s; } property ltl p 'G x' system async;";
    let snapshot = snapshot(model, "#define x 1");
    let visible = |before| {
        let definitions = snapshot.index().visible_at(Source::Model, offset(model, before));
        let names =
            definitions.iter().map(|it| format!("{}{}", it.name, it.owner.map_or("", |_| "'")));
        (names.collect::<Vec<_>>().join(" "), definitions[0].location.source)
    };
    assert_eq!(visible("init"), ("x' y' s' x P".into(), Source::Model));
    assert_eq!(visible("G x"), ("x x P".into(), Source::Ltl));
}

#[test]
fn values_are_known_in_a_broken_model() {
    let text = SAMPLE.replace("system async property Never;", "byte ;");
    let snapshot = snapshot(&text, "");
    let meanings = |before| {
        let (_, definition) =
            snapshot.index().name_at(Source::Model, offset(&text, before)).unwrap();
        snapshot.meanings(definition.id)
    };
    assert_eq!(meanings("N = 2"), [Meaning { instance: None, value: Value::Constant(2) }]);
    let Value::Variable { input, .. } = meanings("amount")[0].value else { panic!() };
    assert_eq!(input, Some(Interval::new(-5, 10000)));
    let key = |at| Meaning { instance: Some(format!("Q({at})")), value: Value::Constant(at) };
    assert_eq!(meanings("i, limit"), [key(0), key(1)]);
}

#[test]
fn renaming_by_the_index_changes_only_the_name() {
    let snapshot = snapshot(SAMPLE, "");
    let index = snapshot.index();
    let original = format!("{:?}", job(&Sources::of_model(SAMPLE)));
    for definition in index.definitions() {
        let locations =
            index.references_to(definition.id).map(|it| it.location).chain([definition.location]);
        let mut edits: Vec<_> =
            locations.map(|it| Edit { range: it.range, text: "renamed".into() }).collect();
        edits.sort_by_key(|edit| edit.range.start());
        let text = Fix { title: String::new(), edits }.apply(SAMPLE);
        let renamed = format!("{:?}", job(&Sources::of_model(text)));
        assert_eq!(renamed.replace("renamed", &definition.name), original);
    }
}
