//! From a save to its verdicts, through the real protocol.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use dve_tests::{Editor, full_capabilities};
use serde_json::{Value, json};

const ROUNDS: usize = 15;
const MODEL: &str = "m.dve";

pub(super) fn is_finished(status: &Value) -> bool {
    status["running"] == false && ["holds", "violated"].iter().any(|it| status["state"] == *it)
}

pub(super) fn violates_ltl(status: &Value) -> bool {
    let mut results = status["results"].as_array().into_iter().flatten();
    results.any(|it| it["kind"] == "ltl" && it["verdict"] == "violated")
}

/// The median, in milliseconds, until the status of a new search `is_wanted`.
pub(super) fn latency(dve: &Path, model: &Path, is_wanted: fn(&Value) -> bool) -> Result<f64> {
    let text = std::fs::read_to_string(model)?;
    let mut editor = Editor::launch(dve);
    editor.initialize(full_capabilities(), json!({}));
    if model.with_extension("ltl").exists() {
        editor.write("m.ltl", std::fs::read(model.with_extension("ltl"))?);
    }
    editor.open(MODEL, &text);
    let mut times = Vec::new();
    for round in 0..ROUNDS {
        let previous = editor.verified(MODEL)["search"].as_u64();
        // Another initial value changes the meaning, and leaves the search as large as it was.
        editor.replace(MODEL, &format!("byte edited = {round};\n{text}"));
        editor.status_when(MODEL, |status| status["outOfDate"] == true);
        let started = Instant::now();
        editor.save(MODEL);
        editor
            .take("dve/status", |status| status["search"].as_u64() > previous && is_wanted(status));
        times.push(started.elapsed().as_secs_f64() * 1e3);
    }
    times.sort_by(f64::total_cmp);
    Ok(times[ROUNDS / 2])
}
