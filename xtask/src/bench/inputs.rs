//! What inputs cost, on the corpus's `open` models. Every answer is checked.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::measure::Target::AtMost;
use super::measure::{Measured, Scoreboard, fastest};
use super::plot::{self, Series};
use super::setup::Setup;
use crate::binary::repository;
use crate::corpus::{self, Case, Tier};

const MIB: f64 = (1 << 20) as f64;
const MODES: [&str; 3] = ["explicit", "sets", "bdd"];
/// The exit status of a search that was cut short without finding a violation.
const UNKNOWN: i32 = 3;
/// What `auto` may take beyond its multiple of the best mode, in seconds.
const SLACK: f64 = 0.05;
const PAPER_RANGES: [u32; 10] = [2, 5, 10, 20, 50, 140, 500, 2000, 10_000, 32_767];
/// The widest range that the paper searched explicitly.
const PAPER_LIMIT: u32 = 140;
/// From that range on, a mode that took longer than this gets no wider one.
const PATIENCE_SECONDS: f64 = 2.0;
const MARKERS: [&str; 2] = ["<!-- figures -->\n", "<!-- /figures -->"];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Put the tables and the plots into docs/inputs.md [default: the plots go to target/bench]
    #[arg(long)]
    update_docs: bool,
    #[command(flatten)]
    setup: Setup,
}

struct Bench<'a> {
    arguments: &'a Arguments,
    dve: PathBuf,
    score: Scoreboard,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut cases = corpus::load(&arguments.setup.corpus)?;
    cases.retain(|case| case.model.parent().is_some_and(|folder| folder.ends_with("open")));
    ensure!(!cases.is_empty(), "the corpus has no open cases");
    let mut bench =
        Bench { arguments, dve: arguments.setup.binary.path()?, score: Scoreboard::default() };
    let wide = bench.wide_cases(&cases)?;
    println!("{wide}");
    bench.growth("sort4", ["MAX=255", "MAX=32767"], 4.0)?;
    bench.growth("paper-peterson", ["R=2", "R=10000"], 2.0)?;
    bench.choice_of_mode(&cases)?;
    let folder =
        repository().join(if arguments.update_docs { "docs/images" } else { "target/bench" });
    let paper = bench.paper_experiment(&folder)?;
    println!("\n{paper}\nThe plots are in {}.", folder.display());
    if arguments.update_docs {
        let figures = format!("{}\n\n{wide}\n{paper}", bench.score.table());
        replace_figures(&repository().join("docs/inputs.md"), &figures)?;
    }
    bench.score.finish()
}

fn replace_figures(page: &Path, figures: &str) -> Result<()> {
    let (text, [open, close]) = (std::fs::read_to_string(page)?, MARKERS);
    let parts =
        text.split_once(open).and_then(|(head, rest)| Some((head, rest.split_once(close)?.1)));
    let (head, tail) =
        parts.with_context(|| format!("{} has no place for figures", page.display()))?;
    Ok(std::fs::write(page, format!("{head}{open}{figures}{close}{tail}"))?)
}

fn with(mut command: Command, options: &[&str]) -> Command {
    command.args(["--format", "json"]).args(options);
    command
}

fn name(case: &Case) -> String {
    let model = case.model.file_stem().unwrap_or_default().to_string_lossy();
    let options = case.args.iter().filter(|it| *it != "-D");
    options.fold(model.into_owned(), |name, option| format!("{name} {option}"))
}

/// The mode that gave the last verdict.
fn mode_of(run: &Measured) -> Result<String> {
    let (_, json) = run.json()?;
    let results = json["results"].as_array().into_iter().flatten();
    let seconds = |result: &serde_json::Value| result["seconds"].as_f64().unwrap_or(0.0);
    let last = results.max_by(|a, b| seconds(a).total_cmp(&seconds(b)));
    Ok(last.and_then(|it| it["data"].as_str()).context("no data mode")?.to_owned())
}

impl Bench<'_> {
    fn check(&self, model: &str, options: &[&str]) -> Command {
        let mut command = Command::new(&self.dve);
        command.arg("check").arg(self.arguments.setup.corpus.join(format!("open/{model}.dve")));
        with(command, options)
    }

    fn wide_cases(&mut self, cases: &[Case]) -> Result<String> {
        let mut table = String::from(
            "| Wide case | Mode | Verdicts | With `--all-inputs` | Peak |\n| --- | --- | ---: | ---: | ---: |\n",
        );
        let mut worst = [f64::NAN; 3];
        for case in cases.iter().filter(|case| case.tier == Tier::Wide) {
            let commands = [case.check_command(&self.dve), case.inputs_command(&self.dve)];
            let [plain, all] =
                fastest(self.arguments.setup.rounds, commands.map(|it| with(it, &[])))?;
            case.judge_check(&plain.json()?).with_context(|| name(case))?;
            case.judge_inputs(&all.json()?).with_context(|| name(case))?;
            let row = [plain.seconds, all.seconds, plain.peak_bytes.max(all.peak_bytes) / MIB];
            worst = [0, 1, 2].map(|at| worst[at].max(row[at]));
            let [verdicts, inputs, peak] = row;
            let (name, mode) = (name(case), mode_of(&plain)?);
            writeln!(
                table,
                "| `{name}` | {mode} | {verdicts:.2} s | {inputs:.2} s | {peak:.0} MiB |"
            )?;
        }
        self.score.add("The slowest wide case", worst[0], AtMost(2.0), " s");
        self.score.add("The slowest with `--all-inputs`", worst[1], AtMost(5.0), " s");
        self.score.add("The most memory for a wide case", worst[2], AtMost(1024.0), " MiB");
        Ok(table)
    }

    fn growth(&mut self, model: &str, inputs: [&str; 2], target: f64) -> Result<()> {
        let runs = fastest(
            self.arguments.setup.rounds * 3,
            inputs.map(|it| self.check(model, &["-D", it])),
        )?;
        ensure!(runs.iter().all(|run| run.status == 0), "{model} does not hold");
        let what = format!("`{model}`, `{}` against `{}`", inputs[1], inputs[0]);
        self.score.add(&what, runs[1].seconds / runs[0].seconds, AtMost(target), "×");
        Ok(())
    }

    fn choice_of_mode(&mut self, cases: &[Case]) -> Result<()> {
        println!("| Case | auto | {} |\n| --- | ---: | ---: | ---: | ---: |", MODES.join(" | "));
        let mut worst = 0.0_f64;
        for case in cases {
            let [auto] =
                fastest(self.arguments.setup.rounds, [with(case.check_command(&self.dve), &[])])?;
            case.judge_check(&auto.json()?).with_context(|| name(case))?;
            // A mode that is slower than `auto` need not finish.
            let limit = (auto.seconds + SLACK).to_string();
            let command =
                |mode| with(case.check_command(&self.dve), &["--data", mode, "--timeout", &limit]);
            let (mut best, mut cells) = (auto.seconds, Vec::new());
            for run in fastest(self.arguments.setup.rounds, MODES.map(command))? {
                if case.judge_check(&run.json()?).is_ok() {
                    best = best.min(run.seconds);
                    cells.push(format!("{:.3} s", run.seconds));
                } else {
                    ensure!(run.stdout.contains("\"unknown\""), "{}: a wrong answer", name(case));
                    cells.push("slower".into());
                }
            }
            worst = worst.max((auto.seconds - SLACK) / best);
            let (name, mode) = (name(case), mode_of(&auto)?);
            println!("| `{name}` | {:.3} s, {mode} | {} |", auto.seconds, cells.join(" | "));
        }
        self.score.add(
            "`auto` less 50 ms against the best mode, at worst",
            worst,
            AtMost(3.0),
            "×",
        );
        Ok(())
    }

    /// The runs of the paper's experiment in one mode, each with its range.
    fn paper_runs(&self, mode: &str, threads: &str) -> Result<Vec<(u32, Measured)>> {
        let mut runs: Vec<(u32, Measured)> = Vec::new();
        for range in PAPER_RANGES {
            let input = format!("R={range}");
            let options =
                ["-D", &input, "--only", "LTL_property", "--data", mode, "--threads", threads];
            let [run] =
                fastest(self.arguments.setup.rounds, [self.check("paper-peterson", &options)])?;
            ensure!([0, UNKNOWN].contains(&run.status), "paper-peterson fails with {input}");
            let is_last =
                run.status == UNKNOWN || (range >= PAPER_LIMIT && run.seconds > PATIENCE_SECONDS);
            runs.extend((run.status == 0).then_some((range, run)));
            if is_last {
                break;
            }
        }
        Ok(runs)
    }

    fn paper_experiment(&self, folder: &Path) -> Result<String> {
        let mut table = String::from(
            "| `paper-peterson` | Threads | Range 140 | Range 10,000 |\n| --- | ---: | ---: | ---: |\n",
        );
        let (mut times, mut peaks) = (Vec::new(), Vec::new());
        for (colour, mode) in MODES.into_iter().enumerate() {
            for (threads, label) in [("1", "one thread"), ("2", "two threads")] {
                let runs = self.paper_runs(mode, threads)?;
                let [narrow, wide] =
                    [PAPER_LIMIT, 10_000].map(|range| match runs.iter().find(|it| it.0 == range) {
                        Some((_, run)) => {
                            format!("{:.2} s, {:.0} MiB", run.seconds, run.peak_bytes / MIB)
                        }
                        None => "not run".into(),
                    });
                writeln!(table, "| `{mode}` | {threads} | {narrow} | {wide} |")?;
                let series = |value: fn(&Measured) -> f64| Series {
                    name: format!("{mode}, {label}"),
                    colour,
                    is_faint: threads == "1",
                    points: runs
                        .iter()
                        .map(|(range, run)| (f64::from(*range), value(run)))
                        .collect(),
                };
                times.push(series(|run| run.seconds));
                peaks.push(series(|run| run.peak_bytes / MIB));
            }
        }
        std::fs::create_dir_all(folder)?;
        let range = "range of the input";
        plot::draw(&folder.join("peterson-time.svg"), "Time", [range, "seconds"], &times)?;
        plot::draw(&folder.join("peterson-memory.svg"), "Peak memory", [range, "MiB"], &peaks)?;
        Ok(table)
    }
}
