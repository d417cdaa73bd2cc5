//! Builds and runs the `dve` binary.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

pub(crate) fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("`xtask` is inside the repository")
}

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
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "build",
        "--release",
        "--locked",
        "--package",
        "dve",
        "--message-format=json-render-diagnostics",
    ]);
    // Build scripts watch the variables that Cargo has set for this package, and would run again.
    for (name, _) in std::env::vars_os() {
        if name
            .to_str()
            .is_some_and(|it| it.starts_with("CARGO_PKG_") || it.starts_with("CARGO_MANIFEST_"))
        {
            cargo.env_remove(name);
        }
    }
    let built = cargo.current_dir(repository()).stderr(Stdio::inherit()).output()?;
    ensure!(built.status.success(), "the binary does not build");
    let messages = serde_json::Deserializer::from_slice(&built.stdout).into_iter::<Value>();
    let mut binaries =
        messages.flatten().filter_map(|it| it["executable"].as_str().map(PathBuf::from));
    binaries.next().context("Cargo named no binary")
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
