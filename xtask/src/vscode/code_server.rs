//! Installs code-server, which is VS Code served to a browser.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::{GET_NODE, npm, npm_in, once_per_lock, sources};
use crate::binary::repository;
use crate::tools::{self, on_path};

/// Gives the program that takes the arguments of VS Code's `code`.
pub(super) fn install() -> Result<PathBuf> {
    ensure!(cfg!(unix), "code-server does not run on this system; use Linux or macOS");
    let (project, folder) =
        (sources().join("test/code-server"), repository().join("target/tools/code-server"));
    once_per_lock(&project, &folder, || {
        fs::create_dir_all(&folder)?;
        for file in ["package.json", "package-lock.json"] {
            fs::copy(project.join(file), folder.join(file))?;
        }
        // The install scripts download from outside the registry, and build what no test needs.
        npm(&folder, &["ci", "--ignore-scripts"])?;
        let vscode = folder.join("node_modules/code-server/lib/vscode");
        npm(&vscode, &["install", "--omit=dev", "--ignore-scripts"])?;
        compile(&folder, "argon2")
    })?;
    Ok(folder.join("node_modules/.bin/code-server"))
}

fn compile(folder: &Path, package: &str) -> Result<()> {
    let mut rebuild = npm_in(folder);
    rebuild.args(["rebuild", package]).env("npm_config_build_from_source", "true");
    rebuild.env("JOBS", "max").envs(node_prefix().map(|prefix| ("npm_config_nodedir", prefix)));
    tools::run(&mut rebuild, GET_NODE)
        .context("code-server needs Node's headers, Python 3, make and a C++ compiler")
}

/// Where Node is installed, if its headers are there too. Otherwise npm downloads them.
fn node_prefix() -> Option<PathBuf> {
    let node = on_path("node")?.canonicalize().ok()?;
    let prefix = node.parent()?.parent()?;
    prefix.join("include/node/node.h").exists().then(|| prefix.to_owned())
}
