use dve_syntax::*;
use expect_test::expect;

const SAMPLE: &str = include_str!("sample.dve");

fn declared(name: &str) -> Option<Declared> {
    match name {
        "Worker" | "R" => Some(Declared::Process),
        "a" | "q" | "x" | "y" | "p1" | "Full" | "X" | "commit" => Some(Declared::Other),
        _ => None,
    }
}

fn formula(text: &str) -> Parse {
    parse_formula(text, &declared)
}

/// The tokens of a tree, with brackets around each chain.
fn shape(node: &SyntaxNode) -> String {
    let parts = node.children_with_tokens().filter(|child| !child.kind().is_trivia());
    let parts = parts.map(|child| child.as_node().map_or_else(|| child.to_string(), shape));
    let text = parts.collect::<Vec<_>>().join(" ");
    match node.kind() {
        SyntaxKind::Chain | SyntaxKind::FormulaChain => format!("[{text}]"),
        SyntaxKind::Path => format!("<{node}>"),
        _ => text,
    }
}

fn leaves(parse: &Parse) -> Vec<SyntaxToken> {
    let all = parse.syntax().descendants_with_tokens().filter_map(SyntaxElement::into_token);
    all.filter(|token| !token.kind().is_trivia()).collect()
}

#[test]
fn operators_of_one_level_form_one_chain() {
    let parse = parse_expression("a or b && c | 1 == -2 + 3 - 4 * P(1)->v[2] imply not d");
    assert_eq!(parse.errors, []);
    expect!["[[<a> or [<b> && [<c> | [1 == [- 2 + 3 - [4 * <P(1)->v[2]>]]]]]] imply not <d>]"]
        .assert_eq(&shape(&parse.syntax()));
}

#[test]
fn words_of_formulas_split_by_the_declared_names() {
    for (text, expected) in [
        ("a R R.done", "[<a> R <R.done>]"),
        ("a R R(1).done", "[<a> R <R(1).done>]"),
        ("a R(q)", "[<a> R ( <q> )]"),
        ("GFWorker.GF", "G F <Worker.GF>"),
        ("GR.done", "G <R.done>"),
        ("XFull", "X <Full>"),
        ("FX U a", "[F <X> U <a>]"),
        ("GX a", "G X <a>"),
        ("p1U(q)", "[<p1> U ( <q> )]"),
        ("Gtrue", "G true"),
        ("F commit", "F <commit>"),
        ("G Wroker.done", "G <Wroker.done>"),
        ("[]<>a<->q", "[[] <> <a> <-> <q>]"),
        ("G {X < 1} * (x < -3)", "[G { [<X> < 1] } * ( [<x> < - 3] )]"),
        ("a + q && a U q -> a", "[[<a> + [<q> && [<a> U <q>]]] -> <a>]"),
    ] {
        let parse = formula(text);
        assert_eq!((shape(&parse.syntax()).as_str(), &parse.errors[..]), (expected, &[][..]));
    }
}

#[test]
fn deleting_one_token_gives_at_most_one_error() {
    let whole = parse_model(SAMPLE);
    assert_eq!(whole.errors, []);
    let mut cascades = String::new();
    for token in leaves(&whole) {
        let range = token.text_range();
        let parse = parse_model(&Fix::replace(range, " ").apply(SAMPLE));
        let has_system = parse.syntax().children().any(|item| item.kind() == SyntaxKind::System);
        if parse.errors.len() > 1 || !has_system && token.text() != "system" {
            let line = SAMPLE[..range.start().into()].lines().last().unwrap_or("");
            let messages: Vec<_> = parse.errors.iter().map(|error| &error.message).collect();
            cascades += &format!("{line} «{token}»: {messages:?}\n");
        }
    }
    assert!(cascades.is_empty(), "{cascades}");
}

#[test]
fn every_prefix_gives_one_error() {
    for token in leaves(&parse_model(SAMPLE)) {
        let text = &SAMPLE[..token.text_range().start().into()];
        assert_eq!(parse_model(text).errors.len(), 1, "{text}");
    }
}

#[test]
fn separate_mistakes_are_all_reported() {
    let text =
        "byte x\nbyte y\nprocess P { state a; init a; trans a -> a { guard x = 1; effect x = ; } }";
    let kinds: Vec<_> = parse_model(text).errors.iter().map(|error| error.kind).collect();
    use ErrorKind::*;
    assert_eq!(kinds[..4], [MissingSemicolon, MissingSemicolon, AssignmentInCondition, Syntax]);
}

#[test]
fn fixes_repair_the_text() {
    let model: fn(&str) -> Parse = |text| parse_model(&format!("{text} system async;"));
    for (parser, broken, kind, fixed) in [
        (model, "byte x byte y;", ErrorKind::MissingSemicolon, "byte x; byte y;"),
        (model, "channel c {byte} [2];", ErrorKind::ChannelTypeOrder, "channel {byte} c[2];"),
        (model, "property ltl p “G x”", ErrorKind::TypographicCharacter, "property ltl p \"G x\""),
        (parse_expression, "x = 1", ErrorKind::AssignmentInCondition, "x == 1"),
        (parse_expression, "x – 1", ErrorKind::TypographicCharacter, "x - 1"),
        (formula, "a → q", ErrorKind::TypographicCharacter, "a -> q"),
        (formula, "G (x + y < 3)", ErrorKind::NeedsBraces, "G ({x + y < 3})"),
        (formula, "a U x < y * 2 && q", ErrorKind::NeedsBraces, "a U {x < y * 2} && q"),
        (formula, "G (x + y) < 3", ErrorKind::NeedsBraces, "G {(x + y) < 3}"),
        (formula, "F x % 2 == 0", ErrorKind::NeedsBraces, "F {x % 2 == 0}"),
    ] {
        let [error] = &parser(broken).errors[..] else { panic!("not one error in {broken}") };
        assert_eq!((error.kind, error.fix.as_ref().unwrap().apply(broken)), (kind, fixed.into()));
        assert_eq!(parser(fixed).errors, []);
    }
}

#[test]
fn errors_name_their_cause() {
    for (text, cause) in [
        ("", "empty"),
        ("byte x;", "no `system` line"),
        ("byte x /* system async;", "no `*/`"),
        ("byte x = 1 @ 2; system async;", "`@`"),
        ("byte x = −1; system async;", "U+2212"),
        ("property ltl p \"G x\nsystem async;", "closing quote"),
        ("active proctype P() { do :: skip od }", "Promela"),
        ("default(N, 3)\nbyte x[N];", ".mdve"),
    ] {
        let errors = parse_model(text).errors;
        assert!(errors.len() == 1 && errors[0].message.contains(cause), "{text}: {errors:?}");
    }
}

#[test]
fn unusual_white_space_and_soft_keywords_are_accepted() {
    let text =
        "\u{FEFF}byte\u{A0}input, key,\x0Cfor, \\\r\n ltl; // c\rint expression; system sync;";
    let parse = parse_model(text);
    assert_eq!(parse.errors, []);
    assert_eq!(parse.syntax().children().count(), 3);
}

#[test]
fn ltl_files_are_read_by_line() {
    let parse =
        parse_ltl_file("it's prose\r#define a (x \\\n > 1)\r\n  #property G a\n#defined no");
    assert_eq!(parse.errors, []);
    let lines: Vec<_> = parse.syntax().children().map(|line| line.to_string()).collect();
    assert_eq!(lines, ["#define a (x \\\n > 1)", "#property G a"]);
}

#[test]
fn nothing_invisible_hides_a_property() {
    for lead in ["\u{200B}", "\u{200E} ", "\u{AD}", "\u{2060}", "\u{FEFF}", "\x1a", "\x1b[1;32m"] {
        let parse = parse_ltl_file(&format!("prose\n{lead}#property G a\n{lead}more prose"));
        assert_eq!(parse.errors, [], "{lead:?}");
        let lines: Vec<_> = parse.syntax().children().map(|line| line.to_string()).collect();
        assert_eq!(lines, ["#property G a"], "{lead:?}");
    }
}

#[test]
fn options_come_from_comments() {
    let text = "/* // dve: no */ //dve: overflow = wrap fair // why\nsystem async;";
    let words = option_words(&parse_model(text).green);
    let seen: Vec<_> =
        words.iter().map(|w| (&*w.name, w.value.as_deref(), &text[w.range])).collect();
    assert_eq!(seen, [("overflow", Some("wrap"), "overflow = wrap"), ("fair", None, "fair")]);
}

#[test]
fn long_is_fine_and_deep_is_refused() {
    assert_eq!(parse_expression(&format!("1{}", " + 1".repeat(200_000))).errors, []);
    let left = format!("{}1{}", "(".repeat(200), " * 1 + 1 < 1)".repeat(200));
    let deep = |piece: &str| piece.repeat(50_000);
    let parses = ["(", "-", "v[", "f(", "1 + (", "input(0.."].map(|p| parse_expression(&deep(p)));
    let formulas = ["(", "G", "!", "a U ("].map(|piece| formula(&deep(piece)));
    let others = [parse_expression(&left), parse_model(&deep("for (i : 0..1) {"))];
    for parse in parses.iter().chain(&formulas).chain(&others) {
        let kinds: Vec<_> = parse.errors.iter().map(|error| error.kind).collect();
        assert_eq!(kinds, [ErrorKind::TooDeep]);
    }
}

#[test]
fn any_text_round_trips() {
    let mut pieces: Vec<String> =
        leaves(&parse_model(SAMPLE)).iter().map(|t| format!("{t} ")).collect();
    let odd = "\n|\r|\\|\"|'|“|”|/*|*/|//|// dve: a=|#define |#property |=>|G|U|R|<|[|]|é|😀|\0|→|–|muller ";
    pieces.extend(odd.split('|').cycle().take(100).map(String::from));
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..3000 {
        let noise: String =
            (0..random.usize(..30)).map(|_| &*pieces[random.usize(..pieces.len())]).collect();
        let cut = random.usize(..SAMPLE.len());
        let text = if round % 4 == 0 {
            format!("{}{noise}{}", &SAMPLE[..cut], &SAMPLE[cut..])
        } else {
            noise
        };
        for parser in [parse_model, parse_expression, parse_ltl_file, formula] {
            let parse = parser(&text);
            assert_eq!(parse.syntax().to_string(), text);
            let ranges = parse.errors.iter().map(|error| error.range);
            for range in ranges.chain(option_words(&parse.green).iter().map(|word| word.range)) {
                assert!(text.get(std::ops::Range::<usize>::from(range)).is_some());
            }
        }
    }
}
