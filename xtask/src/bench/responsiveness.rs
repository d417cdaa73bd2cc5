//! How fast the server answers under the loads that verification puts on it.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};
use dve_tests::models::{ENDLESS, counter};
use dve_tests::{Editor, full_capabilities};
use serde_json::json;

use super::editor::generated;
use super::latency::{self, ROUNDS, timed};
use crate::binary::Binary;

const MODEL: &str = "m.dve";
/// The search is watched from its start to this size, so its store grows many times meanwhile.
const STATES: u64 = 20_000_000;
/// That of the largest model in BEEM, in bytes.
const MODEL_SIZE: usize = 73_000;
const HOVER_TARGET: Duration = Duration::from_millis(50);

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    binary: Binary,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let binary = arguments.binary.path()?;
    latency::print_head();
    let slowest_hover = during_a_search(&binary)?;
    on_a_long_counterexample(&binary);
    ensure!(slowest_hover <= HOVER_TARGET, "a hover took longer than {HOVER_TARGET:?}");
    Ok(())
}

/// Gives the time of the slowest hover.
fn during_a_search(binary: &Path) -> Result<Duration> {
    let mut editor = open(binary, &(generated(MODEL_SIZE) + ENDLESS));
    let (mut hovers, mut keystrokes) = (Vec::new(), Vec::new());
    while searched(&mut editor)? < STATES || hovers.len() < ROUNDS {
        // Another bound each time, so that each hover is the first on its text.
        let bound = |round: usize| format!("(a + 1) % {}", 250 - round % 100);
        let (old, new) = (bound(hovers.len()), bound(hovers.len() + 1));
        keystrokes.push(after_a_pause(|| {
            editor.edit(MODEL, &old, &new);
            editor.diagnostics_when(MODEL, |_| true);
        }));
        let hover = || assert!(editor.hover(MODEL, "a, b, c").contains("Written by `P`"));
        hovers.push(after_a_pause(hover));
        editor.log.clear();
    }
    let slowest = latency::print_row("hover, during a search", hovers).slowest;
    latency::print_row("keystroke to diagnostics, during a search", keystrokes);
    println!("(the search had reached {} states)", searched(&mut editor)?);
    Ok(slowest)
}

/// The number of states so far.
fn searched(editor: &mut Editor) -> Result<u64> {
    let status = editor.status(MODEL);
    ensure!(status["running"] == true, "the search has ended before the measurement: {status}");
    Ok(status["progress"]["states"].as_u64().unwrap_or(0))
}

fn on_a_long_counterexample(binary: &Path) {
    let mut editor = open(binary, &counter(10_000));
    editor.verified(MODEL);
    let mut time = |what, rounds, act: fn(&mut Editor)| {
        latency::print_row(what, (0..rounds).map(|_| after_a_pause(|| act(&mut editor))));
    };
    time("next step and its lenses, of 10,000 steps", ROUNDS, |editor| {
        editor.command("dve.nextStep", MODEL);
        editor.lenses(MODEL);
    });
    time("the whole counterexample, of 10,000 steps", ROUNDS / 10, |editor| {
        editor.request("dve/counterexample", editor.document(MODEL));
    });
}

fn open(binary: &Path, text: &str) -> Editor {
    let mut editor = Editor::launch(binary);
    editor.initialize(full_capabilities(), json!({"timeout": 0}));
    editor.open(MODEL, text);
    editor
}

/// The pause lets a search take every core again, as it does between a user's actions.
fn after_a_pause(act: impl FnOnce()) -> Duration {
    std::thread::sleep(Duration::from_millis(20));
    timed(act)
}
