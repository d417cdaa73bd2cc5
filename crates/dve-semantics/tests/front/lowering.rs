use dve_model::*;
use dve_semantics::{Overrides, Sources, compile};
use expect_test::expect;

use crate::{END, SAMPLE, codes, job};

fn model(text: &str) -> Model {
    job(&Sources::of_model(text)).model
}

fn invariant(declarations: &str, condition: &str) -> Expr {
    let mut sources = Sources::of_model(format!("{declarations} {END}"));
    sources.overrides.invariants.push(condition.to_owned());
    match job(&sources).checks.pop().map(|check| check.goal) {
        Some(Goal::Invariant(condition)) => condition,
        other => panic!("{other:?}"),
    }
}

fn temporal(check: &Check) -> &Temporal {
    let Goal::Temporal(temporal) = &check.goal else { panic!("{check:?}") };
    temporal
}

fn formula(check: &Check) -> String {
    let Temporal { atoms, spec: Spec::Formula(formula) } = temporal(check) else {
        panic!("{check:?}")
    };
    formula.show(&|atom| atoms[atom].text.clone())
}

#[test]
fn the_sample_flattens_and_maps_back_to_its_text() {
    let lowered = compile(&Sources::of_model(SAMPLE)).lowered.unwrap();
    let (model, map) = (&lowered.job.model, &lowered.source_map);
    let mut out = String::new();
    for id in model.variable_ids() {
        out += &format!("{} «{}» {:?}\n", model[id].name, &SAMPLE[map[id].range], model[id].length);
    }
    for (channel, at) in model.channels.iter().zip(&map.channels) {
        out += &format!(
            "{} «{}» {:?} {}\n",
            channel.name, &SAMPLE[at.range], channel.fields, channel.capacity
        );
    }
    for id in model.transition_ids() {
        let guard = model[id]
            .guard
            .as_ref()
            .map_or(String::new(), |guard| format!(" if {}", model.show(guard)));
        let channel = model
            .sync_of(id)
            .map_or(String::new(), |it| format!(" on {}", model[it.channel()].name));
        let start = SAMPLE[map[id].range].split(" {").next().unwrap();
        out += &format!("{} «{start}»{guard}{channel}\n", model.show_transition(id));
    }
    for id in model.assertion_ids() {
        out += &format!("{} «{}»\n", model.show(&model[id].condition), &SAMPLE[map[id].range]);
    }
    for (check, at) in lowered.job.checks.iter().zip(&map.checks) {
        out += &format!("{} «{}»\n", check.name, &SAMPLE[at.range]);
    }
    expect![[r#"
        turn «turn» None
        flag «flag» Some(2)
        amount «amount» None
        P->j «j» None
        P->v «v» Some(2)
        P->got «got» None
        go «go» [] 0
        now «now» [Byte, Int] 0
        queue «queue» [Byte, Int] 4
        Q(0)->wake «wake» [] 0
        Q(1)->wake «wake» [] 0
        P: idle -> wait «idle -> wait» if flag[1] == 0 && !Q(0).a on queue
        P: wait -> cs «wait -> cs»
        P: wait -> cs «-> cs» on queue
        P: wait -> idle «-> idle» on go
        Q(0): a -> b «a -> b» if P->j < 1 on Q(1)->wake
        Q(0): b -> a «b -> a» on Q(0)->wake
        Q(1): a -> b «a -> b» if P->j < 2 on Q(0)->wake
        Q(1): b -> a «b -> a» on Q(1)->wake
        turn == 0 «cs: turn == 0»
        P->j > 0 «wait: j > 0»
        deadlock «system async property Never;»
        assertion «system async property Never;»
        runtime-error «system async property Never;»
        served «property ltl served "G (P.wait -> F P.cs)"»
        Never «Never»
    "#]]
    .assert_eq(&out);
}

#[test]
fn layout_and_comments_do_not_reach_the_job() {
    let text = SAMPLE.replace("F P.cs", "F {P->j + 1 < 3}");
    let spread = text.replace(' ', " /* */\u{A0} ").replace('\n', "\r\n\r");
    assert_eq!(
        job(&Sources::of_model(&text)),
        job(&Sources::of_model(format!("\u{FEFF}{spread}")))
    );
}

#[test]
fn constants_fold_with_the_documented_precedence() {
    for (text, value) in [
        ("1 || 0 && 0", 1),
        ("4 | 1 & 3", 5),
        ("1 << 1 + 1", 4),
        ("10 - 3 - 2", 5),
        ("0 imply 0 imply 0", 0),
        ("not 5 == 1", 0),
        ("-7 / 2", -3),
        ("2147483647 + true", i32::MIN),
        ("T[K] + T[2] + twice(1 + 2)", 14),
        ("0 && 1 / 0", 0),
    ] {
        let declarations = "const byte K = 1, T[3] = {7, 8}; expression twice(x) { x * 2 }";
        assert_eq!(invariant(declarations, text), Expr::Constant(value), "{text}");
    }
}

#[test]
fn named_expressions_take_expressions_and_capture_nothing() {
    let declarations =
        "byte i, v[2]; expression at(a, i) { a[i] } expression next(v) { at(v, i + 1) }";
    assert_eq!(invariant(declarations, "next(v)"), invariant(declarations, "v[i + 1]"));
    let text = "byte x; expression e() { x } process P { byte x; state a; init a; assert a: e(); } system async;";
    assert_eq!(model(text).processes[0].assertions[0].condition.variables(), [VariableId(0)]);
}

#[test]
fn checks_come_in_order_and_options_apply() {
    let mut sources = Sources {
        model: format!(
            "// dve: overflow=wrap deadlock=off\nproperty process N {{ state q; init q; accept q; }} property ltl p 'true' {END}"
        ),
        ltl: Some("#property true\nprose\n#property false".into()),
        overrides: Overrides {
            formulas: vec!["true".into()],
            invariants: vec!["1".into()],
            ..Overrides::default()
        },
    };
    let plain = job(&sources);
    let names: Vec<_> = plain.checks.iter().map(|check| check.name.as_str()).collect();
    assert_eq!(
        names,
        [
            "assertion",
            "runtime-error",
            "invariant-1",
            "p",
            "property-1",
            "property-2",
            "formula-1",
            "N"
        ]
    );
    assert_eq!((plain.model.overflow, plain.fair), (Overflow::Wrap, false));
    (sources.overrides.overflow, sources.overrides.fair) = (Some(Overflow::Error), true);
    assert_eq!((job(&sources).model.overflow, job(&sources).fair), (Overflow::Error, true));
    assert!(job(&Sources::of_model(format!("// dve: fair\n{END}"))).fair);
}

#[test]
fn overrides_replace_inputs() {
    let mut sources =
        Sources::of_model(format!("input int N = 3, a = 0..1, b, c; byte v[N]; {END}"));
    sources.overrides.inputs = ["N=9", "N=5", "a=7", "b=-2..4"].map(String::from).into();
    let variables = job(&sources).model.variables;
    let ranges = [Interval::single(7), Interval::new(-2, 4), Type::Int.range()];
    let initial: Vec<_> = variables.iter().map(|variable| variable.initial.clone()).collect();
    assert_eq!((&initial[..3], variables[3].length), (&ranges.map(Initial::Input)[..], Some(5)));
}

#[test]
fn formulas_group_as_documented_and_share_their_atoms() {
    let mut sources = Sources::of_model(format!("byte a, b, c; {END}"));
    sources.ltl = Some("#define c (c > 1)\n#define both c && b".into());
    let texts = ["a -> b <-> a + b ^ a * b U a W !b", "[]<>a<2 V O{a  <  2}", "c && both"];
    sources.overrides.formulas = texts.map(String::from).into();
    let job = job(&sources);
    assert_eq!(formula(&job.checks[3]), "a -> (b <-> ((a || b) ^ (a && (b U (a W !b)))))");
    assert_eq!(formula(&job.checks[4]), "G F {a < 2} R X {a < 2}");
    assert_eq!([3, 4].map(|at| temporal(&job.checks[at]).atoms.len()), [2, 1]);
    let defined: Vec<_> =
        temporal(&job.checks[5]).atoms.iter().map(|it| job.model.show(&it.condition)).collect();
    assert_eq!(defined, ["c > 1", "c && b"]);
}

#[test]
fn a_property_process_becomes_a_claim() {
    let text = "byte x; process N { state p, q; init q; accept genbuchi (p), (p, q);
        trans p -> q { guard x; }, -> p { guard N.p; }, q -> p { guard x; }, -> q {}; }
        process P { state a; init a; } system async property N;";
    let job = job(&Sources::of_model(text));
    let Temporal { atoms, spec: Spec::Never(claim) } = temporal(&job.checks[3]) else { panic!() };
    let edges: Vec<_> = claim.edges.iter().map(|edge| (edge.from, edge.to, edge.guard)).collect();
    assert_eq!(edges, [(0, 1, Some(0)), (0, 0, Some(1)), (1, 0, Some(0)), (1, 1, None)]);
    assert_eq!((claim.initial, &claim.accepting), (1, &vec![vec![0], vec![0, 1]]));
    assert_eq!((atoms[0].text.as_str(), &atoms[1].condition), ("{x}", &Expr::Constant(1)));
    assert_eq!(job.model.processes.len(), 1);
}

#[test]
fn an_untyped_buffer_carries_whole_values() {
    let text = "channel c[2]; process P { state a; init a; trans a -> a { sync c!{1, 2}; }; } system async;";
    assert_eq!(model(text).channels[0].fields, [Type::Word; 2]);
}

#[test]
fn initialisers_read_globals_and_earlier_locals() {
    let model = model(
        "process P { byte x = late + 1; state a, b; init b; } byte late = 4; byte copy = P->x + P.b;
        process Q { byte y = copy + 1; state a; init a; } system async;",
    );
    let interpreter = Interpreter::new(&model);
    let state = interpreter.initial(&[]).unwrap();
    let value =
        |id: VariableId| (model[id].name.as_str(), state[interpreter.layout().variable(id).start]);
    let values: Vec<_> = model.variable_ids().map(value).collect();
    assert_eq!(values, [("late", 4), ("P->x", 5), ("copy", 6), ("Q->y", 7)]);
}

#[test]
fn a_global_reads_an_earlier_local_through_named_expressions_too() {
    let with = |value: &str| {
        model(&format!(
            "expression inner() {{ P->x }} expression outer() {{ inner() + 1 }}
            process P {{ byte x = 4; state a; init a; }} byte copy = {value}; system async;"
        ))
    };
    assert_eq!(with("outer()"), with("P->x + 1"));
}

#[test]
fn the_models_in_the_manual_are_clean() {
    let blocks = include_str!("../../../../docs/language.md").split("```dve\n").skip(1);
    let found: Vec<_> =
        blocks.map(|block| codes(&Sources::of_model(block.split("```").next().unwrap()))).collect();
    assert_eq!(found, [[], []]);
}
