//! The peer: Spin's exhaustive search, with its optimisations and reductions off.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::measure::{Measured, measure};

const TRIAL_DEPTH: u64 = 20_000_000;

/// The time of `pan` alone, and the states that it stored.
pub(super) fn run(promela: &Path, states: u64) -> Result<(Measured, u64)> {
    let folder = tempfile::tempdir()?;
    std::fs::copy(promela, folder.path().join("m.pml"))?;
    for line in ["spin -a -o1 -o2 -o3 m.pml", "gcc -O2 -DSAFETY -DNOREDUCE -w -o pan pan.c"] {
        let words: Vec<&str> = line.split(' ').collect();
        let built = measure(Command::new(words[0]).args(&words[1..]).current_dir(&folder));
        let built = built.context("the comparison needs Debian's `spin` and `gcc`")?;
        ensure!(built.status == 0, "`{line}` failed: {}", built.stdout);
    }
    let pan = |depth: u64| {
        let table = format!("-w{}", states.ilog2() + 2);
        let mut pan = Command::new(folder.path().join("pan"));
        let run = measure(pan.args(["-E", &format!("-m{depth}"), &table]).current_dir(&folder))?;
        let is_cut = ["too small", "not completed"].iter().any(|it| run.stdout.contains(it));
        ensure!(
            !is_cut && run.stdout.contains("errors: 0"),
            "Spin did not finish:\n{}",
            run.stdout
        );
        Ok(run)
    };
    // A stack that is larger than needed costs Spin time, so it gets a second run with a tight one.
    let trial = pan(TRIAL_DEPTH)?;
    let depth = trial
        .stdout
        .split("depth reached ")
        .nth(1)
        .and_then(|it| it.split(',').next()?.parse().ok());
    let tight = pan(depth.map(|depth: u64| depth + 1000).context("Spin named no depth")?)?;
    let stored = tight
        .stdout
        .lines()
        .find_map(|line| line.split_once(" states, stored")?.0.trim().parse().ok());
    let best = if trial.seconds < tight.seconds { trial } else { tight };
    Ok((best, stored.context("Spin named no count")?))
}
