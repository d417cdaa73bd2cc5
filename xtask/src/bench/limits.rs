//! How the front end's time and memory grow with the text, and how soon each limit is refused.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use dve_oracles::extremes::{past_the_limits, past_the_limits_of_automata};

use super::measure::{Scoreboard, Target, fastest};
use crate::binary::Binary;

const SCALE: usize = 10;
/// Growth is measured from a text this many times shorter, which still dwarfs the cost of starting.
const STEP: usize = 4;
/// Linear growth gives [`STEP`], and quadratic growth its square. The margin is for caches and noise.
const MAX_GROWTH: f64 = 6.0;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    binary: Binary,
    /// The model whose size is the unit
    #[arg(long, default_value = "../shared/corpus/beem/firewire_tree.4.dve")]
    model: PathBuf,
    /// Runs of each command, of which the fastest counts
    #[arg(long, default_value_t = 5)]
    rounds: usize,
}

/// What grows, the text around it, and the part that is repeated at `@`, with its number for `#`.
const SHAPES: &[(&str, &str, &str)] = &[
    (
        "processes",
        "byte v[8]; @",
        "channel c#;\nprocess P# {\n  byte m, n;\n  state a, b;\n  init a;\n  trans\n    \
         a -> b { guard n == # % 40 && v[n % 8] < 9; sync c#?m; },\n    \
         b -> a { guard m > 3; sync c#!m; effect n = (n + 1) % 40; };\n}\n",
    ),
    (
        "transitions",
        "int x; process P { state a; init a; trans @ }",
        "a -> a { guard x == #; effect x = x + 1; },\n",
    ),
    ("declarations", "@", "byte unused#;\n"),
    ("names that differ at the end", "byte @ last;", "var#,\n"),
    ("constants", "@", "const int c# = # % 100;\n"),
    ("properties", "int x; @", "property ltl p# \"G (x < # -> F {x + 1 > 2})\"\n"),
    ("one sum", "int x; process P { state a; init a; trans a -> a { guard @ x; }; }", "x * # +\n"),
    (
        "one array",
        "input int i = 0..65535 / 2; byte v[32768], w[65536] = {@ 0};",
        "v[i] / (1 + #),\n",
    ),
];

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let bench =
        Bench { dve: arguments.binary.path()?, folder: folder.path(), rounds: arguments.rounds };
    let mut scores = Scoreboard::default();
    // A child's peak memory is at least its parent's, so this comes while that is still small.
    bench.growth(dve_files::read(&arguments.model)?.text.len(), &mut scores)?;
    bench.refusals(&mut scores)?;
    scores.finish()
}

struct Bench<'a> {
    dve: PathBuf,
    folder: &'a Path,
    rounds: usize,
}

impl Bench<'_> {
    fn growth(&self, unit: usize, scores: &mut Scoreboard) -> Result<()> {
        println!("| {} bytes of | `lint` | `fmt --check` |\n| --- | --- | --- |", SCALE * unit);
        for &(what, frame, part) in SHAPES {
            let files = [SCALE * unit / STEP, SCALE * unit]
                .map(|size| (self.folder.join(format!("{size}.dve")), size));
            for (path, size) in &files {
                std::fs::write(path, filled(frame, part, *size))?;
            }
            print!("| {what} |");
            for (words, status) in [(&["lint"][..], 0), (&["fmt", "--check"], 1)] {
                let commands = files.each_ref().map(|(path, _)| self.command(words, path));
                let [small, large] = fastest(self.rounds, commands)?;
                ensure!([small.status, large.status] == [status; 2], "{what}: {}", large.stdout);
                let time = large.seconds / small.seconds;
                let memory = large.peak_bytes / small.peak_bytes;
                print!(" {:.2} s, {:.0} MB |", large.seconds, large.peak_bytes / 1e6);
                for (cost, growth) in [("time", time), ("memory", memory)] {
                    let row = format!("{what}: {cost} of `{}`", words[0]);
                    scores.add(&row, growth, Target::AtMost(MAX_GROWTH), "×");
                }
            }
            println!();
        }
        Ok(())
    }

    fn refusals(&self, scores: &mut Scoreboard) -> Result<()> {
        let models = past_the_limits().into_iter();
        let models =
            models.map(|it| (it.what.to_owned(), format!("the limit is {}", it.limit), it.model));
        let automata = past_the_limits_of_automata().into_iter();
        let automata = automata
            .map(|(limit, model)| (format!("an automaton past {limit}"), limit.to_owned(), model));
        let path = self.folder.join("refused.dve");
        for (what, limit, model) in models.chain(automata) {
            std::fs::write(&path, model)?;
            let free = self.command(&["check", "--format", "json"], &path);
            let mut capped = Command::new("sh");
            capped.args(["-c", r#"ulimit -v 4194304 && exec "$@""#, "sh"]);
            capped.arg(free.get_program()).args(free.get_args());
            let runs = fastest(self.rounds, [free, capped])?;
            ensure!(runs.iter().all(|it| it.stdout.contains(&limit)), "{what} is not refused");
            let slower = runs[0].seconds.max(runs[1].seconds);
            scores.add(&format!("refusing {what}"), slower, Target::AtMost(1.0), " s");
        }
        Ok(())
    }

    fn command(&self, words: &[&str], model: &Path) -> Command {
        let mut command = Command::new(&self.dve);
        command.args(words).arg(model);
        command
    }
}

/// A model that repeats `part` for at least `size` bytes, and at least once.
fn filled(frame: &str, part: &str, size: usize) -> String {
    let mut parts = String::new();
    for number in 0.. {
        parts += &part.replace('#', &number.to_string());
        if parts.len() >= size {
            break;
        }
    }
    frame.replace('@', &parts) + "\nprocess Z { state z; init z; }\nsystem async;\n"
}
