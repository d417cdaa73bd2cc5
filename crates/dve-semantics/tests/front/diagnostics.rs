use std::collections::BTreeSet;

use dve_semantics::Code::{self, *};
use dve_semantics::{Diagnostic, Overrides, Source, Sources, compile};
use expect_test::expect;

use crate::{END, codes};

/// Each text gets just this diagnostic, on the part in «». One with no `system` line gets an ending,
/// and `@` stands for the start of a process with one state.
const CASES: &[(Code, &str)] = &[
    (Syntax, "byte x = «;»"),
    (Syntax, "for (i : 0..1) { «process» T { state a; init a; } }"),
    (MissingSemicolon, "byte «x» byte y = x;"),
    (MissingSystem, "@ «}» // system"),
    (AssignmentInCondition, "byte x; @ trans a -> a { guard x «=» 1; }; }"),
    (ChannelTypeOrder, "channel c «{byte}» [2]; @ trans a -> a { sync c!1; }; }"),
    (ClauseOrder, "byte x; @ trans a -> a { effect x = 1; «guard» x; }; }"),
    (NeedsBraces, "byte x, y; property ltl p 'G («x + y < 3»)'"),
    (NeedsBraces, "@ byte x; } property ltl p 'G («P->x < 3»)'"),
    (TypographicCharacter, "byte x; property ltl p 'x «→» x'"),
    (UnknownCharacter, "byte x «`»;"),
    (UnclosedComment, "byte y = x; «/*» byte x;"),
    (UnclosedString, "byte x; property ltl p «'G x»\n"),
    (OtherLanguage, "active «proctype» P() { skip }"),
    (LiteralTooLarge, "int x = «2147483648» - 2147483647;"),
    (UnknownName, "byte x = «y»;"),
    (UnknownName, "byte busy; property ltl p 'GF«bsuy»'"),
    (Syntax, "«zero»() { 0 } property ltl p 'GFzero'"),
    (UnknownName, "process T(key i) { state a; init a; trans a -> a { guard «j»; }; }"),
    (UnknownName, "@ } property ltl p 'G {P->«x»}'"),
    (UnknownName, "@ byte x; } expression e() { «x» }"),
    (UnknownName, "process T(key i) { state a; init a; } process «U»(1); property ltl p 'T(1).a'"),
    (UnknownState, "@ trans a -> «b» {}, -> a {}; }"),
    (
        UnknownInstance,
        "process T(key i) { state a; init a; assert a: «T(i + 1)».a; } for (i : 0..2) { process T(2 * i); }",
    ),
    (DuplicateName, "byte x; channel «x»;"),
    (DuplicateName, "@ state «a»; }"),
    (
        DuplicateName,
        "process T(key i, n) { state a; init a; } for (n : 0..5) { «process T(0, n);» }",
    ),
    (DuplicateResult, "property ltl p 'true' property ltl «p» 'true'"),
    (DuplicateResult, "property ltl «deadlock» 'true'"),
    (WrongKind, "channel c; byte x = «c»;"),
    (WrongKind, "byte c; @ trans a -> a { sync «c»!; }; }"),
    (WrongKind, "@ } process «P»(1);"),
    (ArgumentCount, "expression e(a) { a } byte x = «e»(1, 2);"),
    (ArgumentCount, "process T(key i) { state a; init a; } process T(0); property ltl p '«T».a'"),
    (NotAnArray, "byte x, y = «x»[0];"),
    (NotAnArray, "expression e(v) { v[0] } byte x, y = «e(x)»;"),
    (RecursiveDefinition, "expression a() { b() } expression b() { «a»() + 1 } byte x = a();"),
    (RecursiveDefinition, "const byte A = B, «B» = A; byte v[A];"),
    (AssignsConstant, "input byte N = 1; @ trans a -> a { effect «N» = 2; }; }"),
    (AssignsConstant, "const byte K = 1; channel c; @ trans a -> a { sync c?«K»; }; }"),
    (AssignsRemote, "@ byte x; trans a -> a { effect «P->x» = 2; }; }"),
    (MessageArity, "channel c; @ trans a -> a { sync c!1; }, -> a { «sync c?;» }; }"),
    (InitialState, "process «P» { state a; }"),
    (InitialState, "process «P» { init a; trans a -> a {}; }"),
    (InitialState, "@ «init a;» }"),
    (MissingSource, "@ trans «->» a {}, -> a {}; }"),
    (MisplacedInput, "byte x; @ trans a -> a { effect x = 1 + «input(0..1)»; }; }"),
    (NotConstant, "input byte n = 1..2; byte v[«n»], w = v[0];"),
    (NotConstant, "@ } const byte K = «P.a»;"),
    (ConstantFault, "const byte K = «1 / 0»; byte v[K];"),
    (BadSize, "byte v[«0»];"),
    (BadSize, "channel {byte} c[«-1»];"),
    (EmptyRange, "byte x; @ trans a -> a { effect x = input(«2..1»); }; }"),
    (RangeOutsideType, "input byte a = «-1..3»;"),
    (InitialiserShape, "byte a = «0..3»;"),
    (InitialiserShape, "byte v[2] = «1»;"),
    (InitialiserShape, "byte x = «{1}»;"),
    (InitialiserOrder, "byte x = «a»; input byte a;"),
    (InitialiserFault, "// dve: overflow=wrap\ninput byte a; byte x = «a + 1», y = x + 1;"),
    (InitialiserFault, "input byte a; byte x = «9 / (a - 77) * 0»;"),
    (InitialiserFault, "const byte K = «256»;"),
    (PropertyProcess, "byte x; property @ accept a; trans a -> a { «effect» x = 1; }; }"),
    (PropertyState, "property @ accept a; } property ltl p 'G «P.a»'"),
    (Unsupported, "property @ accept «rabin» (a; a); }"),
    (Unsupported, "property @ accept «muller» (a), (a); }"),
    (Unsupported, "@ trans a «=> { a: 1, a: 3 }»; }"),
    (BadOption, "// dve: «overflow=warp»\n"),
    (CertainFault, "byte x; @ trans a -> a { effect «x = 300»; }; }"),
    (CertainFault, "byte x; @ trans a -> a { guard «x << 32»; }; }"),
    (
        CertainFault,
        "byte v[2]; process T(key i) { state a; init a; assert a: «v[i]»; } for (i : 0..5) { process T(i); }",
    ),
    (SurplusInitialisers, "byte v[1] = {1, «2, 3»};"),
    (ArrayWithoutIndex, "byte v[2], x = «v»;"),
    (HidesGlobal, "byte x; @ byte «x»; }"),
    (DivinePrecedence, "byte a, x = a && a || «a && a»;"),
    (DivinePrecedence, "byte a, x = a ^ «a & a»;"),
    (DivinePrecedence, "byte a; property ltl p 'a -> «a -> a»'"),
    (DivinePrecedence, "byte a; property ltl p 'a U a && «a U a»'"),
    (IgnoredInSync, "@ «commit» a; } system sync;"),
    (IgnoredInSync, "channel c; @ trans a -> a { «sync» c!; }; } system sync;"),
    (IgnoredAccept, "@ «accept» a; }"),
    (NeverAccepts, "property process «N» { state a; init a; }"),
    (EmptyLoop, "process T(key i) { state a; init a; } for (i : «1..0») { process T(i); }"),
    (NoProcess, "«system» async;"),
    (UnknownOption, "// dve: «fiar»\n"),
];

fn complete(text: &str) -> String {
    let text = text.replace('@', "process P { state a; init a;");
    if text.contains("system") { text } else { format!("{text} {END}") }
}

fn marked(text: &str, diagnostic: &Diagnostic) -> String {
    let range = diagnostic.location.range;
    let (before, after) = (&text[..range.start().into()], &text[range.end().into()..]);
    format!("{before}«{}»{after}", &text[range])
}

#[test]
fn each_mistake_gets_one_diagnostic_in_its_place() {
    let mut misses = String::new();
    for &(code, case) in CASES {
        let expected = complete(case);
        let text = expected.replace(['«', '»'], "");
        let compilation = compile(&Sources::of_model(&text));
        let found: Vec<_> =
            compilation.diagnostics.iter().map(|it| (it.code, marked(&text, it))).collect();
        if found != [(code, expected)] {
            misses += &format!("{code} in {case}: {found:?}\n");
        }
        assert_eq!(
            compilation.lowered.is_none(),
            compilation.diagnostics.iter().any(Diagnostic::is_error)
        );
    }
    assert!(misses.is_empty(), "{misses}");
}

#[test]
fn every_code_has_a_case_and_a_line_in_the_manual() {
    let mut tested: BTreeSet<_> = CASES.iter().map(|case| case.0).collect();
    tested.extend(dve_oracles::extremes::past_the_limits().iter().map(|case| case.code));
    tested.extend(codes(&Sources::of_model("byte;".repeat(200))));
    tested.extend(codes(&Sources { ltl: Some(String::new()), ..Sources::of_model(END) }));
    tested.extend(codes(&with_mistakes_everywhere()));
    // The tests of the lints run their examples in the manual.
    tested.extend(Code::ALL.iter().filter(|code| code.is_lint()));
    assert_eq!(Vec::from_iter(tested), Code::ALL);

    let manual = include_str!("../../../../docs/diagnostics.md");
    let rows: Vec<_> = manual.lines().filter(|line| line.starts_with("| `")).collect();
    let table: Vec<_> =
        Code::ALL.iter().map(|code| format!("| `{code}` | {} |", code.summary())).collect();
    assert_eq!(rows, table);
}

#[test]
fn harmless_look_alikes_get_nothing() {
    for case in [
        "byte a, x = a && a || a, y = a & a | a, z = a || (a && a);",
        "byte a; property ltl p 'a U a && a -> (a -> a)' property ltl q 'a <-> a <-> a'",
        "byte a; @ trans a -> a { effect a = 1; }; }",
        "// dve: overflow=wrap\nbyte x; @ trans a -> a { effect x = 300; }; }",
        "input byte a; byte x = a - a, y = a / 2 + a / 2;",
        "byte v[N]; const byte N = twice(M); expression twice(x) { 2 * x } const byte M = 2;",
        "process T(key i) { state a; init a; assert a: i == 0 || T(i - 1).a; } for (i : 0..2) { process T(i); }",
        "expression input(x) { x } byte key, for = input(input(key));",
    ] {
        assert_eq!(codes(&Sources::of_model(complete(case))), [], "{case}");
    }
}

#[test]
fn an_ltl_file_that_adds_nothing_gets_a_warning() {
    for (model, ltl, expected) in [
        ("", "", &[NoProperty][..]),
        ("", "G F Z.z", &[NoProperty]),
        ("", "#define on Z.z\n#define off !on", &[NoProperty]),
        ("", "#propery G Z.z", &[UnknownDirective]),
        ("", "#property G Z.z", &[]),
        ("property ltl p 'G on'", "#define on Z.z", &[]),
        ("// dve: allow-file=no-property\n", "Notes.", &[]),
    ] {
        let sources = Sources { ltl: Some(ltl.into()), ..Sources::of_model(complete(model)) };
        assert_eq!(codes(&sources), expected, "{ltl}");
    }
}

#[test]
fn fixes_remove_their_diagnostic() {
    for (broken, fixed) in [
        ("byte count, x = cuont;", "byte count, x = count;"),
        ("byte a = 0..3;", "input byte a = 0..3;"),
        ("byte v[2], x = v;", "byte v[2], x = v[0];"),
        ("byte a; property ltl p 'a || a && a'", "byte a; property ltl p 'a || (a && a)'"),
        ("@ byte x; } property ltl p 'G P->x == 1'", "@ byte x; } property ltl p 'G {P->x == 1}'"),
    ] {
        let text = complete(broken);
        let diagnostics = compile(&Sources::of_model(&text)).diagnostics;
        assert_eq!(diagnostics[0].fixes[0].apply(&text), complete(fixed));
        assert_eq!(codes(&Sources::of_model(complete(fixed))), []);
    }
}

#[test]
fn a_syntax_error_does_not_hide_mistakes_in_other_items() {
    let text = complete("byte x = ; @ trans a -> b { guard x; }; }");
    assert_eq!(codes(&Sources::of_model(text)), [Syntax, UnknownState]);
}

fn with_mistakes_everywhere() -> Sources {
    let texts = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect();
    Sources {
        model: "input byte N = 2, amount = 0..9; byte x;
            process P { state idle, wait; init idle; trans idle -> wiat { guard idle; }; } system async;".into(),
        ltl: Some("#define busy P.wait\n#propery G busy\n#property F bussy".into()),
        overrides: Overrides {
            inputs: texts(&["N=1..2", "N=256", "amont=1", "amount=5..1", "amount=x", "x=1", "N"]),
            formulas: texts(&["G x", "G (x"]),
            invariants: texts(&["busy", "P"]),
            ..Overrides::default()
        },
    }
}

#[test]
fn messages_name_the_source_the_cause_and_the_cure() {
    let sources = with_mistakes_everywhere();
    let lines = compile(&sources).diagnostics.into_iter().map(|it| {
        let source: Source = it.location.source;
        format!("{source:?} «{}» {}\n", &sources.text(source)[it.location.range], it.message)
    });
    expect![[r#"
        Model «wiat» no state `wiat` in `P`; did you mean `wait`?
        Model «idle» `idle` is not declared; to test for the state, write `P.idle`
        Ltl «#propery» this line is prose, and is ignored; did you mean `#property`?
        Ltl «bussy» `bussy` is not declared; did you mean `busy`?
        Formula(1) «x» expected `)`, found the end of the text
        Invariant(0) «busy» `busy` is not declared; a `#define` is for formulas only
        Invariant(1) «P» `P` is a process, not a value; test a state with `P.state`, or read a local with `P->x`
        Input(0) «N=1..2» `-D N=1..2`: `N` is declared with one value, so it is a constant and takes no range
        Input(1) «N=256» `-D N=256`: 256 does not fit `N` (byte, 0..255)
        Input(2) «amont=1» `-D amont=1`: the model has no global input `amont`; did you mean `amount`?
        Input(3) «amount=5..1» `-D amount=5..1`: the range 5..1 is empty; the lower bound comes first
        Input(4) «amount=x» `-D amount=x`: `x` is not a whole number within 0..255
        Input(5) «x=1» `-D x=1`: `x` is a variable; only an `input` can be replaced
        Input(6) «N» `-D N`: write `NAME=VALUE` or `NAME=LO..HI`
    "#]].assert_eq(&lines.collect::<String>());
}

#[test]
fn operators_come_off_an_unknown_name_only_where_a_formula_can_have_them() {
    let too_many = format!("{}isOn", "G".repeat(300));
    let cases = [
        ("GFGFcuont", "`cuont` is not declared; did you mean `count`?"),
        ("G {GFGFcount < 2}", "`GFGFcount` is not declared"),
        ("G {GFGFcuont < 2}", "`GFGFcuont` is not declared"),
        ("G v[GFGFcount]", "`GFGFcount` is not declared"),
        (&too_many, &format!("`{too_many}` is not declared")),
    ];
    for (formula, message) in cases {
        let overrides = Overrides { formulas: vec![formula.to_owned()], ..Overrides::default() };
        let model = "byte count, isOn, v[2]; process P { state a; init a; } system async;";
        let found = compile(&Sources { overrides, ..Sources::of_model(model) }).diagnostics;
        assert_eq!(found.iter().map(|it| &it.message).collect::<Vec<_>>(), [message]);
    }
}
