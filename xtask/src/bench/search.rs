//! The checker's speed and memory on the corpus's `bench` tier. Every count and verdict is checked.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::measure::Target::{AtLeast, AtMost};
use super::measure::{Scoreboard, fastest, geometric_mean};
use super::setup::Setup;
use super::{saving, spin};
use crate::corpus::{self, Case, Tier};

const LARGE: f64 = 5e6;
const MIB: f64 = (1 << 20) as f64;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Leave out the comparison with Spin
    #[arg(long)]
    no_spin: bool,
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
    cases.retain(|case| case.tier == Tier::Bench);
    let (counts, verdicts): (Vec<_>, Vec<_>) =
        cases.into_iter().partition(|it| it.verdicts.is_empty());
    let mut bench =
        Bench { arguments, dve: arguments.setup.binary.path()?, score: Scoreboard::default() };
    bench.plain_search(&counts)?;
    bench.temporal_search(&verdicts)?;
    bench.coverage(&counts)?;
    bench.saving()?;
    bench.scaling()?;
    bench.score.finish()
}

fn on(threads: &str, mut command: Command) -> Command {
    command.args(["--format", "json", "--threads", threads]);
    command
}

fn name(case: &Case) -> String {
    case.model.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn extreme(values: &[f64], pick: fn(f64, f64) -> f64) -> f64 {
    values.iter().copied().reduce(pick).unwrap_or(f64::NAN)
}

impl Bench<'_> {
    fn plain_search(&mut self, cases: &[Case]) -> Result<()> {
        println!(
            "| Model | States | 1 thread | 2 threads | Speed-up | Peak | Bytes a state | Spin | Against Spin |"
        );
        println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
        let (mut speed_ups, mut sizes, mut leads) = (Vec::new(), Vec::new(), Vec::new());
        for case in cases {
            let runs = fastest(
                self.arguments.setup.rounds,
                ["1", "2"].map(|it| on(it, case.stats_command(&self.dve))),
            )?;
            runs.iter()
                .try_for_each(|run| case.judge_stats(&run.json()?))
                .with_context(|| name(case))?;
            let [one, two] = &runs;
            let states = one.json()?.1["states"].as_f64().context("no count of states")?;
            let (speed_up, peak) = (one.seconds / two.seconds, one.peak_bytes.max(two.peak_bytes));
            if states > LARGE {
                speed_ups.push(speed_up);
                sizes.push(peak / states);
            }
            let (promela, mut peer) = (case.model.with_extension("pm"), " | ".to_owned());
            if promela.exists() && !self.arguments.no_spin {
                let (spin, stored) = spin::run(&promela, states as u64)?;
                let is_same_search = (stored as f64 / states - 1.0).abs() < 0.01;
                ensure!(is_same_search, "Spin stored {stored} states of {}", name(case));
                leads.push(spin.seconds / one.seconds);
                peer = format!("{:.2} s | {:.1}×", spin.seconds, spin.seconds / one.seconds);
            }
            let times = format!("{:.2} s | {:.2} s | {speed_up:.2}×", one.seconds, two.seconds);
            println!(
                "| {} | {states} | {times} | {:.0} MiB | {:.0} | {peer} |",
                name(case),
                peak / MIB,
                peak / states
            );
        }
        if self.arguments.no_spin {
            println!("\nThe comparison with Spin was left out.");
        } else {
            self.score.add(
                "One thread against Spin, geometric mean",
                geometric_mean(&leads),
                AtLeast(7.0),
                "×",
            );
            self.score.add(
                "One thread against Spin, least",
                extreme(&leads, f64::min),
                AtLeast(4.0),
                "×",
            );
        }
        self.score.add(
            "Two threads against one, geometric mean",
            geometric_mean(&speed_ups),
            AtLeast(1.7),
            "×",
        );
        self.score.add(
            "Peak memory a state, geometric mean",
            geometric_mean(&sizes),
            AtMost(40.0),
            " bytes",
        );
        Ok(())
    }

    fn temporal_search(&mut self, cases: &[Case]) -> Result<()> {
        println!(
            "\n| Property | Verdict | 1 thread | 2 threads | Peak | Product transitions | Each, against plain search |"
        );
        println!("| --- | --- | ---: | ---: | ---: | ---: | ---: |");
        let mut ratios = Vec::new();
        for case in cases {
            let [one, two] = ["1", "2"].map(|threads| on(threads, case.check_command(&self.dve)));
            let [one, two, plain] = fastest(
                self.arguments.setup.rounds,
                [one, two, on("1", case.stats_command(&self.dve))],
            )?;
            [&one, &two]
                .iter()
                .try_for_each(|run| case.judge_check(&run.json()?))
                .with_context(|| name(case))?;
            let (result, mut product) = (one.json()?.1["results"][0].take(), " | ".to_owned());
            if let Some(count) = result["product_transitions"].as_f64() {
                let transitions =
                    plain.json()?.1["transitions"].as_f64().context("no count of transitions")?;
                let ratio = (one.seconds / count) / (plain.seconds / transitions);
                ratios.push(ratio);
                product = format!("{count} | {ratio:.2}×");
            }
            let (verdict, peak) = (
                result["verdict"].as_str().unwrap_or_default(),
                one.peak_bytes.max(two.peak_bytes),
            );
            let times = format!("{:.2} s | {:.2} s", one.seconds, two.seconds);
            println!(
                "| {} | {verdict} | {times} | {:.0} MiB | {product} |",
                name(case),
                peak / MIB
            );
        }
        let worst = extreme(&ratios, f64::max);
        self.score.add(
            "LTL that holds, a product transition against plain search, worst",
            worst,
            AtMost(2.5),
            "×",
        );
        Ok(())
    }

    fn coverage(&mut self, cases: &[Case]) -> Result<()> {
        let mut ratios = Vec::new();
        for case in cases {
            let (plain, mut covered) =
                (on("1", case.stats_command(&self.dve)), on("1", case.stats_command(&self.dve)));
            covered.arg("--coverage");
            let [plain, covered] = fastest(self.arguments.setup.rounds, [plain, covered])?;
            ensure!(covered.json()?.1["coverage"].is_object(), "no coverage for {}", name(case));
            ratios.push(covered.seconds / plain.seconds);
        }
        self.score.add(
            "With coverage and values against without, geometric mean",
            geometric_mean(&ratios),
            AtMost(1.1),
            "×",
        );
        Ok(())
    }

    fn saving(&mut self) -> Result<()> {
        let model = |name| self.arguments.setup.corpus.join(name);
        let small = saving::latency(&self.dve, &model("beem/peterson.1.dve"), saving::is_finished)?;
        let large =
            saving::latency(&self.dve, &model("bench/peterson.4.prop3.dve"), saving::violates_ltl)?;
        self.score.add(
            "From a save to every verdict of peterson.1, median",
            small,
            AtMost(50.0),
            " ms",
        );
        self.score.add(
            "From a save to the LTL violation of peterson.4.prop3, median",
            large,
            AtMost(50.0),
            " ms",
        );
        Ok(())
    }

    fn scaling(&mut self) -> Result<()> {
        let folder = tempfile::tempdir()?;
        let [small, large] = [3, 30].map(|size| self.dials(folder.path(), size));
        let [small, large] = fastest(self.arguments.setup.rounds, [small?, large?])?;
        ensure!(
            small.json()?.1["states"] == 3_000_000 && large.json()?.1["states"] == 30_000_000,
            "a wrong count"
        );
        self.score.add(
            "30 million states against 3 million, time",
            large.seconds / small.seconds,
            AtMost(13.0),
            "×",
        );
        self.score.add(
            "30 million states against 3 million, memory",
            large.peak_bytes / small.peak_bytes,
            AtMost(11.0),
            "×",
        );
        Ok(())
    }

    /// Counts a model of independent dials, with `size` million states.
    fn dials(&self, folder: &Path, size: u32) -> Result<Command> {
        let path = folder.join(format!("dials-{size}.dve"));
        let text = format!(
            "process Dial(key i, marks) {{ byte at; state s; init s; trans s -> s {{ effect at = (at + 1) % marks; }}; }}
            for (i : 1 .. 3) {{ process Dial(i, 100); }}
            process Dial(0, {size});
            system async;"
        );
        std::fs::write(&path, text)?;
        let mut command = Command::new(&self.dve);
        command.arg("stats").arg(path);
        Ok(on("1", command))
    }
}
