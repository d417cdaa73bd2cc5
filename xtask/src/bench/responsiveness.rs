//! How fast the server answers under the loads that verification puts on it.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use dve_tests::models::{ENDLESS, counter};
use dve_tests::{Editor, full_capabilities};
use serde_json::json;

use crate::binary::Binary;

const MODEL: &str = "m.dve";
const ROUNDS: usize = 200;
const HOVER_TARGET: Duration = Duration::from_millis(50);

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    binary: Binary,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let binary = arguments.binary.path()?;
    println!("{:<48}{:>10}{:>10}{:>10}", "", "median", "95%", "slowest");
    let slowest_hover = during_a_search(&binary)?;
    on_a_long_counterexample(&binary);
    ensure!(slowest_hover <= HOVER_TARGET, "a hover took longer than {HOVER_TARGET:?}");
    Ok(())
}

fn during_a_search(binary: &Path) -> Result<Duration> {
    let mut editor = open(binary, ENDLESS);
    editor.status_when(MODEL, |status| status["progress"]["states"].as_u64() > Some(0));
    let slowest = time("hover, during a search", |_| {
        assert!(editor.hover(MODEL, "a, b").contains("byte"));
    });
    time("keystroke to diagnostics, during a search", |round| {
        editor.replace(MODEL, &ENDLESS.replacen("250", &(round + 1).to_string(), 1));
        editor.diagnostics_when(MODEL, |_| true);
    });
    ensure!(editor.status(MODEL)["running"] == true, "the search ended before the measurement");
    Ok(slowest)
}

fn on_a_long_counterexample(binary: &Path) {
    let mut editor = open(binary, &counter(10_000));
    editor.verified(MODEL);
    time("next step and its lenses, of 10,000 steps", |_| {
        editor.command("dve.nextStep", MODEL);
        editor.lenses(MODEL);
    });
    time("the whole counterexample, of 10,000 steps", |_| {
        editor.request("dve/counterexample", editor.document(MODEL));
    });
}

fn open(binary: &Path, text: &str) -> Editor {
    let mut editor = Editor::launch(binary);
    editor.initialize(full_capabilities(), json!({"timeout": 0}));
    editor.open(MODEL, text);
    editor
}

/// Prints a row, and returns the slowest time.
fn time(what: &str, mut act: impl FnMut(usize)) -> Duration {
    let round = |round| {
        // A pause lets the search take every core again, as it does between a user's actions.
        std::thread::sleep(Duration::from_millis(5));
        let start = Instant::now();
        act(round);
        start.elapsed()
    };
    let mut times: Vec<_> = (0..ROUNDS).map(round).collect();
    times.sort();
    let [median, most, slowest] = [ROUNDS / 2, ROUNDS * 95 / 100, ROUNDS - 1].map(|at| times[at]);
    println!("{what:<48}{median:>10.1?}{most:>10.1?}{slowest:>10.1?}");
    slowest
}
