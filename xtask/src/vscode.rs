//! Lints and packages the VS Code extension.

mod code_server;
pub(crate) mod scenarios;

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::binary::repository;
use crate::tools;

pub(crate) const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };
pub(crate) const GET_NODE: &str =
    "the VS Code extension is built with Node.js 20.19 or later, and npm";

pub(crate) fn lint() -> Result<()> {
    install_dependencies()?;
    npm(&sources(), &["run", "--silent", "lint"])
}

/// Makes a `.vsix` for this platform with `server` inside.
pub(crate) fn package(server: &Path) -> Result<PathBuf> {
    install_dependencies()?;
    let (sources, vsix) = (sources(), repository().join("target/vscode/dve.vsix"));
    fs::create_dir_all(repository().join("target/vscode"))?;
    fs::create_dir_all(sources.join("server"))?;
    fs::copy(server, sources.join(format!("server/dve{EXE_SUFFIX}")))
        .with_context(|| format!("cannot copy {}", server.display()))?;
    npm(&sources, &["run", "--silent", "build"])?;

    let out = vsix.to_string_lossy();
    let mut arguments = vec!["run", "--silent", "package", "--", "--out", &out];
    arguments.extend(platform().into_iter().flat_map(|platform| ["--target", platform]));
    npm(&sources, &arguments)?;
    Ok(vsix)
}

fn sources() -> PathBuf {
    repository().join("editors/vscode")
}

/// VS Code's name for this platform, by which it refuses a server that cannot run.
fn platform() -> Option<&'static str> {
    Some(match (OS, ARCH) {
        ("linux", "x86_64") if cfg!(target_env = "gnu") => "linux-x64",
        ("linux", "aarch64") if cfg!(target_env = "gnu") => "linux-arm64",
        ("macos", "x86_64") => "darwin-x64",
        ("macos", "aarch64") => "darwin-arm64",
        ("windows", "x86_64") => "win32-x64",
        ("windows", "aarch64") => "win32-arm64",
        _ => return None,
    })
}

fn install_dependencies() -> Result<()> {
    let folder = sources();
    once_per_lock(&folder, &folder, || npm(&folder, &["ci", "--ignore-scripts"]))
}

/// Runs `install`, unless it has already finished in `folder` for the lock file in `project`.
fn once_per_lock(
    project: &Path,
    folder: &Path,
    install: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let lock = fs::read(project.join("package-lock.json"))?;
    let stamp = folder.join("node_modules/.installed-lock");
    if fs::read(&stamp).ok().as_ref() != Some(&lock) {
        install()?;
        fs::write(stamp, lock)?;
    }
    Ok(())
}

fn npm(folder: &Path, arguments: &[&str]) -> Result<()> {
    tools::run(npm_in(folder).args(arguments), GET_NODE)
}

fn npm_in(folder: &Path) -> Command {
    let mut npm = Command::new(NPM);
    npm.current_dir(folder).args(["--no-audit", "--no-fund", "--loglevel=error"]);
    npm
}
