use dve_semantics::limits::*;
use dve_semantics::{Code, Sources, compile};

use crate::{END, codes};

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn guard(condition: &str) -> String {
    format!("byte x, v[2]; process P {{ state a; init a; trans a -> a {{ guard {condition}; }}; }}")
}

/// Named expressions `e0` to `e{length}`, each of which uses the next as `body` says.
fn calls(length: usize, body: &str) -> String {
    let links = lines(length, |at| {
        format!("expression e{at}(n) {{ {} }}\n", body.replace('@', &format!("e{}", at + 1)))
    });
    format!("{links} expression e{length}(n) {{ n }} {}", guard("e0(x)"))
}

pub(crate) fn cases() -> Vec<(Code, String)> {
    let template = "process T(key i) { state a; init a; }";
    vec![
        (Code::TooDeep, guard(&format!("{}x", "-".repeat(MAX_NESTING + 1)))),
        (Code::TooDeep, format!("property ltl p '{}true'", "!".repeat(10_000))),
        (Code::TooDeep, calls(5000, "@(n)")),
        (Code::TooDeep, calls(1000, "v[@(n)] + v[@(n)]")),
        (Code::FileTooLarge, " ".repeat(MAX_FILE_SIZE)),
        (Code::FormulaTooLarge, format!("property ltl p 'true{}'", " && true".repeat(50_000))),
        (Code::ArrayTooLarge, "byte v[2000000000];".into()),
        (Code::BufferTooLarge, "channel {byte} c[2000000000];".into()),
        (Code::TooManyInstances, format!("{template} for (i : 0..2000000000) {{ process T(i); }}")),
        (Code::StateTooLarge, lines(100, |at| format!("byte v{at}[{MAX_ARRAY_SIZE}];"))),
        (Code::StateTooLarge, lines(100, |at| format!("const byte v{at}[{MAX_ARRAY_SIZE}];"))),
        (
            Code::StateTooLarge,
            format!(
                "channel c[30000]; process P {{ state a; init a; trans a -> a {{ sync c!{{0{}}}; }}; }}",
                ", 0".repeat(99)
            ),
        ),
        (Code::ExpansionTooLarge, calls(60, "@(n) + @(n)")),
        (Code::ExpansionTooLarge, calls(60, "@(n + n)")),
        (Code::ExpansionTooLarge, "for (i : 0..2000000000) {}".into()),
    ]
}

#[test]
fn what_is_past_a_limit_is_refused_by_name() {
    for (code, text) in cases() {
        let diagnostics = compile(&Sources::of_model(format!("{text} {END}"))).diagnostics;
        let found: Vec<_> =
            diagnostics.iter().map(|it| (it.code, it.message.contains("the limit is"))).collect();
        assert_eq!(found, [(code, true)], "{text:.80}");
    }
}

#[test]
fn what_is_within_the_limits_fits_the_stack_of_a_thread() {
    let nested = |open: &str, close: &str, depth| {
        guard(&format!("{}x{}", open.repeat(depth), close.repeat(depth)))
    };
    for text in [
        guard(&format!("x{}", " + x".repeat(200_000))),
        nested("(", ")", MAX_NESTING),
        nested("v[", "]", MAX_NESTING),
        nested("-", "", MAX_NESTING),
        calls(150, "1 + @(n)"),
        format!("byte x; property ltl p 'x{}'", " && x".repeat(MAX_FORMULA_SIZE / 2 - 1)),
        format!("byte x; property ltl p '{}x'", "X ".repeat(MAX_NESTING)),
        lines(20_000, |at| format!("const byte c{at} = c{};", at + 1)) + "const byte c20000 = 1;",
    ] {
        let sources = Sources::of_model(format!("{text} {END}"));
        assert_eq!(codes(&sources), [], "{text:.80}");
    }
}
