//! How fast the server follows typing, through the real protocol, and whether its memory stays flat.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use dve_tests::{Editor, full_capabilities};
use serde_json::{Value, json};

use super::latency::{self, ROUNDS, timed};
use crate::binary::Binary;

const MODEL: &str = "m.dve";
/// How much the server may grow after the first tenth of the edits.
const GROWTH: f64 = 1.1;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    binary: Binary,
    /// The model to type in
    #[arg(long, default_value = "../shared/corpus/beem/firewire_tree.4.dve")]
    model: PathBuf,
    /// How many edits the memory is watched over
    #[arg(long, default_value_t = 10_000)]
    edits: usize,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let text = dve_files::read(&arguments.model)?.text;
    ensure!(text.contains("guard "), "the model has no guard to type in");
    let binary = arguments.binary.path()?;
    latency::print_head();
    let mut typist = Typist::new(&binary, &text);
    let mut met = vec![
        time("keystroke to diagnostics", 20, || typist.keystroke()),
        time("hover", 5, || typist.ask("hover", "probe <")),
        time("completion", 5, || typist.ask("completion", "probe <")),
    ];
    let mut large = Typist::new(&binary, &(generated(10 * text.len()) + "system async;\n"));
    met.push(time("keystroke, at ten times the size", 200, || large.keystroke()));
    drop(large);
    met.push(memory_is_flat(&mut typist, arguments.edits)?);
    ensure!(met.into_iter().all(|it| it), "a target is missed");
    Ok(())
}

/// Types in the first guard. Each text is new, and every other one is broken.
struct Typist {
    editor: Editor,
    typed: String,
    strokes: usize,
}

impl Typist {
    fn new(binary: &Path, text: &str) -> Typist {
        let mut editor = Editor::launch(binary);
        editor.initialize(full_capabilities(), json!({"verifyOnOpen": false}));
        let typed = "probe < 1,".to_owned();
        editor.open(
            MODEL,
            &format!("int probe;\n{}", text.replacen("guard ", &format!("guard {typed} "), 1)),
        );
        editor.diagnostics_when(MODEL, |_| true);
        Typist { editor, typed, strokes: 0 }
    }

    fn keystroke(&mut self) -> Duration {
        self.strokes += 1;
        let is_broken = self.strokes % 2 == 1;
        let new = format!("probe < {}{},", self.strokes, if is_broken { " +" } else { "" });
        self.editor.log.clear();
        timed(|| {
            self.editor.edit(MODEL, &std::mem::replace(&mut self.typed, new.clone()), &new);
            let has_error = |all: &[Value]| all.iter().any(|it| it["severity"] == 1);
            self.editor.diagnostics_when(MODEL, |all| has_error(all) == is_broken);
        })
    }

    /// The first request after an edit, which finds no answer ready.
    fn ask(&mut self, method: &str, needle: &str) -> Duration {
        self.keystroke();
        let (method, params) = (format!("textDocument/{method}"), self.editor.at(MODEL, needle));
        timed(|| {
            let answer = self.editor.request(&method, params);
            assert!(answer != Value::Null && answer != json!([]), "{method} has no answer");
        })
    }
}

/// Prints a row, and tells whether the 95th percentile meets the target.
fn time(what: &str, target_milliseconds: u64, act: impl FnMut() -> Duration) -> bool {
    let what = format!("{what} (target {target_milliseconds} ms)");
    let times = std::iter::repeat_with(act).take(ROUNDS);
    latency::print_row(&what, times).most <= Duration::from_millis(target_milliseconds)
}

fn memory_is_flat(typist: &mut Typist, edits: usize) -> Result<bool> {
    let mut resident_after = |edits: usize| -> Result<f64> {
        (0..edits).for_each(|_| _ = typist.keystroke());
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", typist.editor.process_id()))
                .context("memory is measured on Linux only")?;
        let line =
            status.lines().find_map(|it| it.strip_prefix("VmRSS:")).context("no resident size")?;
        Ok(line.trim_end_matches("kB").trim().parse::<f64>()? / 1024.0)
    };
    let (early, late) = (resident_after(edits / 10)?, resident_after(edits - edits / 10)?);
    println!("memory: {early:.1} MiB after {} edits, {late:.1} MiB after {edits}", edits / 10);
    Ok(late <= early * GROWTH)
}

/// At least `size` bytes of processes that pass a number on, with no `system` line.
pub(super) fn generated(size: usize) -> String {
    let mut text = String::from("byte shared[8];\nchannel c0;\n");
    let mut count = 0;
    while text.len() < size {
        let next = count + 1;
        text += &format!(
            "channel c{next};\nprocess P{count} {{\n  byte m, n;\n  state a, b;\n  init a;\n  trans\n"
        );
        for step in 0..40 {
            text += &format!(
                "    a -> b {{ guard n == {step} && shared[{}] < 9; sync c{count}?m; }},\n    \
                 b -> a {{ guard m > {step}; sync c{next}!m; effect n = (n + 1) % 40; }},\n",
                step % 8
            );
        }
        text += &format!("    a -> a {{ sync c0!n; }},\n    a -> a {{ sync c{next}?n; }};\n}}\n");
        count = next;
    }
    text
}
