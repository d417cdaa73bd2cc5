//! Times a whole process, and keeps score of targets.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use wait4::Wait4;

pub(super) struct Measured {
    pub(super) seconds: f64,
    pub(super) peak_bytes: f64,
    pub(super) status: i32,
    pub(super) stdout: String,
}

impl Measured {
    pub(super) fn json(&self) -> Result<(i32, Value)> {
        Ok((self.status, serde_json::from_str(&self.stdout).context("the output is not JSON")?))
    }
}

pub(super) fn measure(command: &mut Command) -> Result<Measured> {
    let started = Instant::now();
    let spawned = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn();
    let mut child = spawned.with_context(|| format!("cannot run {:?}", command.get_program()))?;
    let mut stdout = String::new();
    child.stdout.take().context("no pipe")?.read_to_string(&mut stdout)?;
    let ended = child.wait4()?;
    let (seconds, peak_bytes) = (started.elapsed().as_secs_f64(), ended.rusage.maxrss as f64);
    let status = ended.status.code().with_context(|| format!("{command:?}: {}", ended.status))?;
    Ok(Measured { seconds, peak_bytes, status, stdout })
}

/// Runs the commands in turn, `rounds` times over, so that noise hits all alike. Keeps the fastest run of each.
pub(super) fn fastest<const N: usize>(
    rounds: usize,
    mut commands: [Command; N],
) -> Result<[Measured; N]> {
    let mut best: Vec<Measured> = commands.iter_mut().map(measure).collect::<Result<_>>()?;
    for _ in 1..rounds {
        for (command, best) in commands.iter_mut().zip(&mut best) {
            let run = measure(command)?;
            if run.seconds < best.seconds {
                *best = run;
            }
        }
    }
    best.try_into().ok().context("one run for each command")
}

pub(super) fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

pub(super) enum Target {
    AtLeast(f64),
    AtMost(f64),
}

#[derive(Default)]
pub(super) struct Scoreboard {
    rows: Vec<String>,
    misses: usize,
}

impl Scoreboard {
    /// A value that could not be measured is not a number, and so a miss.
    pub(super) fn add(&mut self, what: &str, value: f64, target: Target, unit: &str) {
        let (is_met, target) = match target {
            Target::AtLeast(bound) => (value >= bound, format!("at least {bound}{unit}")),
            Target::AtMost(bound) => (value <= bound, format!("at most {bound}{unit}")),
        };
        self.misses += usize::from(!is_met);
        let mark = if is_met { "" } else { " (missed)" };
        self.rows.push(format!("| {what} | {value:.2}{unit}{mark} | {target} |"));
    }

    pub(super) fn table(&self) -> String {
        format!("| Measure | Result | Target |\n| --- | --- | --- |\n{}", self.rows.join("\n"))
    }

    pub(super) fn finish(self) -> Result<()> {
        println!("\n{}", self.table());
        ensure!(self.misses == 0, "{} of {} targets were missed", self.misses, self.rows.len());
        Ok(())
    }
}
