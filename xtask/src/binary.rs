//! Builds and runs the `dve` binary.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
pub(crate) use dve_tests::repository;
use serde_json::Value;

#[derive(clap::Args)]
pub(crate) struct Binary {
    /// Use this binary instead of making a release build
    #[arg(long, value_name = "PATH")]
    dve: Option<PathBuf>,
}

impl Binary {
    pub(crate) fn path(&self) -> Result<PathBuf> {
        match &self.dve {
            Some(path) => {
                path.canonicalize().with_context(|| format!("no binary at {}", path.display()))
            }
            None => build_release(),
        }
    }
}

pub(crate) fn build_release() -> Result<PathBuf> {
    Ok(dve_tests::build(dve_tests::Profile::Release)?)
}

/// Runs a command that prints JSON, and gives its exit status with that.
pub(crate) fn run_json(command: &mut Command) -> Result<(i32, Value)> {
    let output = command.args(["--format", "json"]).output()?;
    let stderr = || String::from_utf8_lossy(&output.stderr).trim().to_owned();
    let status =
        output.status.code().with_context(|| format!("{}: {}", output.status, stderr()))?;
    let json = serde_json::from_slice(&output.stdout)
        .with_context(|| format!("no JSON, but: {}", stderr()))?;
    Ok((status, json))
}
