//! Drives `dve dap` over its real protocol.

mod editor;
mod protocol;
mod replay;
mod simulation;
mod values;

use dve_tests::assert_has;

/// Its property `served` is violated for the amount 7, by two steps and a loop of two.
const TELLER: &str = include_str!("../lsp/teller.dve");

/// Its assertion fails after five steps.
const RACE: &str = include_str!("../../examples/lost-update.dve");

/// Its one run fails in the fourth step.
const OVERFLOW: &str = "byte x = 252;
process P { state s; init s; trans
  s -> s { effect x = x + 1; };
}
system async;";

/// Nothing ever goes wrong, and no search gets to the end of it.
const ENDLESS: &str = "// dve: overflow=wrap
int a, b, c;
process P { state s; init s; trans
  s -> s { effect a = a + 1; }, s -> s { effect b = b + 1; },
  s -> s { effect c = c + 1; };
}
system async;";

/// Counted from 1.
fn line_of(model: &str, needle: &str) -> usize {
    model.lines().position(|line| line.contains(needle)).expect(needle) + 1
}
