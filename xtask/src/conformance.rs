//! `cargo xtask conformance`: the real binary against a corpus's known answers.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use dve_model::DataMode;

use crate::binary::{Binary, run_json};
use crate::corpus::{self, Case, Tier};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder with cases.jsonl
    corpus: PathBuf,
    /// Quick cases run in every data mode, and the others in the default one
    #[arg(long, value_delimiter = ',', default_values = ["quick", "full", "wide"])]
    tier: Vec<Tier>,
    /// Run everything with each of these numbers of threads [default: the binary's own]
    #[arg(long, value_delimiter = ',')]
    threads: Vec<String>,
    /// Only the models whose path contains this
    #[arg(long, default_value = "")]
    filter: String,
    /// Corrections to verdicts that the corpus lists wrongly
    #[arg(long, value_name = "FILE")]
    errata: Option<PathBuf>,
    #[command(flatten)]
    binary: Binary,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut cases = corpus::load(&arguments.corpus)?;
    if let Some(errata) = &arguments.errata {
        crate::errata::apply(errata, &mut cases)?;
    }
    cases.retain(|case| case.model.to_string_lossy().contains(&arguments.filter));
    let dve = arguments.binary.path()?;
    let mut thread_options: Vec<Vec<&str>> =
        arguments.threads.iter().map(|it| vec!["--threads", it]).collect();
    if thread_options.is_empty() {
        thread_options.push(Vec::new());
    }

    let (mut passed, mut failed) = (0, 0);
    for &tier in &arguments.tier {
        let cases: Vec<&Case> = cases.iter().filter(|case| case.tier == tier).collect();
        let modes = if tier == Tier::Quick { DataMode::ALL } else { &[DataMode::Auto] };
        for (mode, threads) in
            modes.iter().flat_map(|mode| thread_options.iter().map(move |it| (mode, it)))
        {
            let (options, started) =
                ([&["--data", mode.as_str()], threads.as_slice()].concat(), Instant::now());
            let misses = cases.iter().filter(|case| !passes(case, &dve, &options)).count();
            let tier =
                tier.to_possible_value().map(|it| it.get_name().to_owned()).unwrap_or_default();
            let (hits, seconds) = (cases.len() - misses, started.elapsed().as_secs_f64());
            println!("{tier} {}: {hits} of {} in {seconds:.1} s", options.join(" "), cases.len());
            (passed, failed) = (passed + hits, failed + misses);
        }
    }
    println!("conformance: {passed} passed, {failed} failed");
    ensure!(failed == 0, "some answers are wrong");
    ensure!(passed > 0, "no case was selected");
    Ok(())
}

fn passes(case: &Case, dve: &Path, options: &[&str]) -> bool {
    let judge = || {
        if !case.stats.is_empty() {
            case.judge_stats(&run_json(case.stats_command(dve).args(options))?)?;
        }
        if !case.verdicts.is_empty() || case.error_line.is_some() {
            case.judge_check(&run_json(case.check_command(dve).args(options))?)?;
        }
        if !case.violating_inputs.is_empty() {
            case.judge_inputs(&run_json(case.inputs_command(dve).args(options))?)?;
        }
        anyhow::Ok(())
    };
    let report = |miss: &anyhow::Error| {
        println!(
            "MISS {} {} {}: {miss:#}",
            case.model.display(),
            case.args.join(" "),
            options.join(" ")
        );
    };
    judge().inspect_err(report).is_ok()
}
