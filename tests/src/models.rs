//! Models that both tests and benchmarks use.

/// No search of this ends by itself.
pub const ENDLESS: &str = "\
byte a, b, c, d, e, f;
process P {
  state s;
  init s;
  trans
    s -> s { effect a = (a + 1) % 250; },
    s -> s { effect b = (b + 1) % 250; },
    s -> s { effect c = (c + 1) % 250; },
    s -> s { effect d = (d + 1) % 250; },
    s -> s { effect e = (e + 1) % 250; },
    s -> s { effect f = (f + 1) % 250; };
}
system async;
";

/// Deadlocks after `limit` steps.
pub fn counter(limit: u32) -> String {
    format!(
        "int n;\nprocess P {{\n  state s;\n  init s;\n  trans\n    \
         s -> s {{ guard n < {limit}; effect n = n + 1; }};\n}}\nsystem async;\n"
    )
}
