//! Runs other programs, and says what to do when one is missing.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::binary::repository;

/// Runs a command to its end. `remedy` tells how to get the program.
pub(crate) fn run(command: &mut Command, remedy: &str) -> Result<()> {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let line = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    match command.status() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            bail!("`{}` was not found: {remedy}", command.get_program().display())
        }
        status => {
            let status = status.with_context(|| format!("cannot run `{line}`"))?;
            ensure!(status.success(), "`{line}` failed with {status}");
            Ok(())
        }
    }
}

pub(crate) fn on_path(program: &str) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join(program)).find(|it| it.is_file())
}

/// Installs a program from conda-forge under `target`. Without micromamba, the one on the `PATH` must do.
pub(crate) fn from_conda_forge(program: &str, version: &str) -> Result<PathBuf> {
    let prefix = repository().join(format!("target/tools/{program}-{version}"));
    let installed = prefix.join("bin").join(program);
    if installed.exists() {
        return Ok(installed);
    }
    if on_path("micromamba").is_none() {
        let remedy = format!("install version {version} or later, or micromamba to fetch it");
        return on_path(program).with_context(|| format!("`{program}` was not found: {remedy}"));
    }
    let mut micromamba = Command::new("micromamba");
    micromamba.args(["create", "--quiet", "--yes", "--override-channels", "--channel=conda-forge"]);
    micromamba.arg("--prefix").arg(prefix).arg(format!("{program}={version}"));
    run(&mut micromamba, "install micromamba").map(|()| installed)
}

pub(crate) fn is_root() -> bool {
    Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n")
}

/// Installs Debian packages, which takes root. Anyone else is told what to install.
pub(crate) fn install_packages(packages: &[&str]) -> Result<()> {
    if packages.is_empty() {
        return Ok(());
    }
    let remedy = format!("install what Debian packages as {}, and try again", packages.join(", "));
    ensure!(is_root() && on_path("apt-get").is_some(), "something is missing: {remedy}");
    let apt = |action: &str, packages: &[&str]| {
        let mut apt = Command::new("apt-get");
        apt.args(["-qq", "--no-install-recommends", "-o=Dpkg::Use-Pty=0", action]).args(packages);
        run(apt.env("DEBIAN_FRONTEND", "noninteractive"), &remedy)
    };
    apt("update", &[])?;
    apt("install", packages)
}

pub(crate) fn chromium() -> Result<PathBuf> {
    let find = || ["chromium", "chromium-browser", "google-chrome"].into_iter().find_map(on_path);
    if find().is_none() {
        install_packages(&["chromium", "fonts-dejavu-core"])?;
    }
    find().context("there is no Chromium on the PATH")
}

pub(crate) fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir(to)?;
    for entry in fs::read_dir(from).with_context(|| format!("cannot read {}", from.display()))? {
        let entry = entry?;
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy_folder(&from, &to)?;
        } else {
            fs::copy(from, to)?;
        }
    }
    Ok(())
}
