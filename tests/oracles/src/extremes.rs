//! Whole models just past each limit, and just within.

use dve_semantics::Code;
use dve_semantics::limits::*;

/// A model that gets one error, whose message ends in `the limit is {limit}` and maybe a unit.
pub struct Refused {
    pub what: &'static str,
    pub code: Code,
    pub limit: usize,
    pub model: String,
}

const TEMPLATE: &str = "process T(key i) { state a; init a; }";

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    joined(count, "\n", line)
}

/// Adds a process that never stops, and the last line.
fn whole(items: &str) -> String {
    format!("{items}\nprocess Z {{ state z; init z; trans z -> z {{}}; }}\nsystem async;\n")
}

fn guard(condition: &str) -> String {
    format!("byte x, v[2]; process P {{ state a; init a; trans a -> a {{ guard {condition}; }}; }}")
}

fn nested(open: &str, close: &str, depth: usize) -> String {
    format!("{}x{}", open.repeat(depth), close.repeat(depth))
}

fn property(formula: &str) -> String {
    format!("byte x, v[2]; property ltl p '{formula}'")
}

/// Named expressions `e0` to `e{length}`, each of which uses the next as `body` says.
fn calls(length: usize, body: &str) -> String {
    let links = lines(length, |at| {
        format!("expression e{at}(n) {{ {} }}", body.replace('@', &format!("e{}", at + 1)))
    });
    format!("{links} expression e{length}(n) {{ n }} {}", guard("e0(x)"))
}

fn instances(members: &str) -> String {
    format!(
        "process T(key i) {{ {members} state a; init a; }} for (i : 1..4000) {{ process T(i); }}"
    )
}

fn loops(depth: usize) -> String {
    format!("{TEMPLATE} {}process T(i);{}", "for (i : 0..0) {".repeat(depth), "}".repeat(depth))
}

pub fn past_the_limits() -> Vec<Refused> {
    let arrays = |kind: &str| lines(17, |at| format!("{kind} v{at}[{MAX_ARRAY_SIZE}];"));
    let send = format!("a -> a {{ sync c!{{0{}}}; }}", ", 0".repeat(99));
    let groups = [
        (
            Code::FileTooLarge,
            MAX_FILE_SIZE >> 20,
            vec![("a large file", " ".repeat(MAX_FILE_SIZE))],
        ),
        (
            Code::TooManyItems,
            MAX_ITEMS,
            vec![("many declarations", lines(MAX_ITEMS - 1, |at| format!("int v{at};")))],
        ),
        (
            Code::TooDeep,
            MAX_NESTING,
            vec![
                ("a deep expression", guard(&nested("-", "", MAX_NESTING + 1))),
                ("a deep formula", property(&nested("!", "", 10_000))),
                ("deep loops", loops(MAX_NESTING + 1)),
            ],
        ),
        (
            Code::TooDeep,
            MAX_EXPANDED_NESTING,
            vec![
                ("a chain of named expressions", calls(5000, "@(n)")),
                ("a deep tree of named expressions", calls(1000, "v[@(n)] + v[@(n)]")),
            ],
        ),
        (
            Code::FormulaTooLarge,
            MAX_FORMULA_SIZE,
            vec![("a long formula", property(&nested("x && ", "", MAX_FORMULA_SIZE / 2)))],
        ),
        (Code::ArrayTooLarge, MAX_ARRAY_SIZE, vec![("a long array", "byte v[2000000000];".into())]),
        (
            Code::BufferTooLarge,
            MAX_BUFFER_SIZE,
            vec![("a long buffer", "channel {byte} c[2000000000];".into())],
        ),
        (
            Code::TooManyInstances,
            MAX_INSTANCES,
            vec![(
                "many instances",
                format!("{TEMPLATE} for (i : 0..2000000000) {{ process T(i); }}"),
            )],
        ),
        (
            Code::StateTooLarge,
            MAX_STATE_SIZE,
            vec![
                ("many arrays", arrays("byte")),
                ("many constant arrays", arrays("const byte")),
                (
                    "many locals in many instances",
                    instances(&lines(400, |at| format!("byte v{at};"))),
                ),
                (
                    "a wide untyped buffer",
                    format!("channel c[30000]; process P {{ state a; init a; trans {send}; }}"),
                ),
            ],
        ),
        (
            Code::ExpansionTooLarge,
            MAX_EXPANSION,
            vec![
                ("named expressions that double", calls(60, "@(n) + @(n)")),
                ("arguments that double", calls(60, "@(n + n)")),
                ("a long loop", "for (i : 0..2000000000) {}".into()),
                (
                    "a long name in many instances",
                    instances(&format!("byte {};", "n".repeat(1 << 20))),
                ),
            ],
        ),
    ];
    let cases = groups.into_iter().flat_map(|(code, limit, cases)| {
        cases.into_iter().map(move |(what, items)| Refused {
            what,
            code,
            limit,
            model: whole(&items),
        })
    });
    cases.collect()
}

/// Models whose property `p` has too large an automaton, each with the limit that it passes.
pub fn past_the_limits_of_automata() -> Vec<(&'static str, String)> {
    let atoms = |count, separator, before: &str| {
        joined(count, separator, |at| format!("{before}{{x == {at}}}"))
    };
    let cases = [
        ("20000 states", format!("!G (x -> {}v[0])", "X ".repeat(40))),
        ("300000 edges", atoms(30, " || ", "G ")),
        ("64 acceptance sets", format!("!({})", atoms(70, " U ", ""))),
        (
            "100000000 steps",
            format!("!G ((x -> {}v[0]) && {})", "X ".repeat(40), atoms(200, " && ", "X ")),
        ),
    ];
    cases.into_iter().map(|(limit, formula)| (limit, whole(&property(&formula)))).collect()
}

/// Models without errors, in which every check holds.
pub fn within_the_limits() -> Vec<(&'static str, String)> {
    let deepest = |open, close| guard(&nested(open, close, MAX_NESTING));
    let constants = lines(20_000, |at| format!("const byte c{at} = c{};", at + 1));
    let copies = lines(5000, |at| format!("byte c{} = c{at};", at + 1));
    let cases = [
        ("a long sum", guard(&nested("x + ", "", 200_000))),
        ("parentheses", deepest("(", ")")),
        ("indices", deepest("v[", "]")),
        ("signs", deepest("-", "")),
        ("right operands", guard(&nested("x + (", ")", MAX_NESTING / 2 - 1))),
        ("indices of an input", deepest("v[", "]").replace("byte x,", "input byte x = 0..1; byte")),
        ("loops", loops(MAX_NESTING - 1)),
        ("named expressions", calls(MAX_EXPANDED_NESTING / 3 - 1, "1 + @(n)")),
        ("constants", constants + "const byte c20000 = 1;"),
        ("initialisers", format!("input byte c0 = 0..1; {copies}")),
        (
            "a long conjunction",
            property(&format!("G !({})", nested("x && ", "", MAX_FORMULA_SIZE / 2 - 2))),
        ),
        ("a long implication", property(&nested("x -> ", "", MAX_FORMULA_SIZE / 2 - 1))),
        ("a deep formula", property(&nested("X ", "", MAX_NESTING - 1).replace('x', "!x"))),
        (
            "the largest state",
            lines(MAX_STATE_SIZE / MAX_ARRAY_SIZE, |at| format!("int v{at}[{MAX_ARRAY_SIZE}];")),
        ),
        ("the longest buffer", format!("channel {{int}} c[{MAX_BUFFER_SIZE}];")),
        (
            "the most processes",
            format!("{TEMPLATE} for (i : 2..{MAX_INSTANCES}) {{ process T(i); }}"),
        ),
    ];
    cases.into_iter().map(|(what, items)| (what, whole(&items))).collect()
}
