//! A folder of models with known answers, listed in its `cases.jsonl`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use serde::Deserialize;
use serde_json::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Tier {
    Quick,
    Full,
    Wide,
    Bench,
}

/// What is absent is not checked.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Case {
    pub(crate) model: PathBuf,
    pub(crate) tier: Tier,
    #[serde(default)]
    pub(crate) args: Vec<String>,
    #[serde(default)]
    pub(crate) stats: BTreeMap<String, Value>,
    #[serde(default)]
    pub(crate) verdicts: BTreeMap<String, String>,
    #[serde(default)]
    pub(crate) shortest: BTreeMap<String, usize>,
    #[serde(default)]
    pub(crate) violating_inputs: BTreeMap<String, Value>,
    pub(crate) error_line: Option<u64>,
}

pub(crate) fn load(folder: &Path) -> Result<Vec<Case>> {
    let list = folder.join("cases.jsonl");
    let text = std::fs::read_to_string(&list)
        .with_context(|| format!("cannot read {}", list.display()))?;
    let lines = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty());
    let case = |(at, line): (usize, &str)| {
        let case: Case =
            serde_json::from_str(line).with_context(|| format!("{}:{}", list.display(), at + 1))?;
        Ok(Case { model: folder.join(&case.model), ..case })
    };
    lines.map(case).collect()
}

impl Case {
    pub(crate) fn stats_command(&self, dve: &Path) -> Command {
        let mut command = Command::new(dve);
        command.arg("stats").arg(&self.model);
        for pair in self.args.windows(2).filter(|pair| pair[0] == "-D" || pair[0] == "--overflow") {
            command.args(pair);
        }
        command
    }

    pub(crate) fn check_command(&self, dve: &Path) -> Command {
        let mut command = Command::new(dve);
        command.arg("check").arg(&self.model).args(&self.args);
        for name in self.verdicts.keys() {
            command.args(["--only", name]);
        }
        command
    }

    pub(crate) fn inputs_command(&self, dve: &Path) -> Command {
        let mut command = self.check_command(dve);
        command.arg("--all-inputs");
        command
    }

    pub(crate) fn judge_inputs(&self, answer: &(i32, Value)) -> Result<()> {
        self.judge_check(answer)?;
        for (name, expected) in &self.violating_inputs {
            let mut results = answer.1["results"].as_array().into_iter().flatten();
            let result = results
                .find(|it| it["name"] == *name)
                .with_context(|| format!("no result {name}"))?;
            let found = &result["violating_inputs"];
            ensure!(found["count"] == *expected, "{name}: fails for {found}, expected {expected}");
        }
        Ok(())
    }

    pub(crate) fn judge_stats(&self, (status, json): &(i32, Value)) -> Result<()> {
        ensure!(*status == 0, "stats ended with status {status}: {json}");
        for (name, expected) in &self.stats {
            ensure!(json[name] == *expected, "{name}: {}, expected {expected}", json[name]);
        }
        Ok(())
    }

    pub(crate) fn judge_check(&self, (status, json): &(i32, Value)) -> Result<()> {
        let list =
            |name: &str| json[name].as_array().with_context(|| format!("no `{name}` in {json}"));
        let error = list("diagnostics")?.iter().find(|it| it["severity"] == "error");
        let error_line = error.and_then(|it| it["line"].as_u64());
        ensure!(
            error_line == self.error_line,
            "first error: {error:?}, expected line {:?}",
            self.error_line
        );

        let results = list("results")?;
        let result = |name: &String| {
            results
                .iter()
                .find(|it| it["name"] == *name)
                .with_context(|| format!("no result {name}"))
        };
        for (name, expected) in &self.verdicts {
            let result = result(name)?;
            ensure!(
                result["verdict"] == *expected,
                "{name}: {} {}, expected {expected}",
                result["verdict"],
                result["reason"]
            );
            ensure!(
                result["trace"].is_object() == (expected == "violated"),
                "{name}: a trace is missing or surplus"
            );
        }
        for (name, &expected) in &self.shortest {
            let steps = result(name)?["trace"]["steps"].as_array().map(Vec::len);
            ensure!(steps == Some(expected), "{name}: {steps:?} steps, expected {expected}");
        }

        let any = |verdict: &str| self.verdicts.values().any(|it| it == verdict);
        let ranked = [(self.error_line.is_some(), 2), (any("violated"), 1), (any("unknown"), 3)];
        let expected =
            ranked.into_iter().find(|&(applies, _)| applies).map_or(0, |(_, status)| status);
        ensure!(*status == expected, "exit status {status}, expected {expected}");
        Ok(())
    }
}
