//! Packs what a user needs into files that can be handed on.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::binary::{Binary, repository};
use crate::{tools, vscode};

/// Each shell, and the name under which it looks for the script.
const COMPLETIONS: [(&str, &str); 5] = [
    ("bash", "dve.bash"),
    ("elvish", "dve.elv"),
    ("fish", "dve.fish"),
    ("powershell", "_dve.ps1"),
    ("zsh", "_dve"),
];
const GET_TAR: &str = "install it; Linux, macOS and Windows normally come with it";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Leave out the VS Code extension, which takes Node.js and npm
    #[arg(long)]
    no_vsix: bool,
    #[command(flatten)]
    binary: Binary,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let (binary, folder) = (arguments.binary.path()?, repository().join("target/dist"));
    fs::create_dir_all(&folder)?;
    println!("Wrote {}.", archive(&binary, &folder)?.display());
    if !arguments.no_vsix {
        let vsix = folder.join(format!("{}.vsix", release_name()));
        fs::copy(vscode::package(&binary)?, &vsix)?;
        println!("Wrote {}.", vsix.display());
    }
    Ok(())
}

fn release_name() -> String {
    format!("dve-{}-{OS}-{ARCH}", env!("CARGO_PKG_VERSION"))
}

fn archive(binary: &Path, folder: &Path) -> Result<PathBuf> {
    let (stage, name) = (tempfile::tempdir()?, release_name());
    let root = stage.path().join(&name);
    fs::create_dir_all(root.join("bin"))?;
    fs::copy(binary, root.join(format!("bin/dve{EXE_SUFFIX}")))?;
    fs::create_dir(root.join("completions"))?;
    for (shell, file) in COMPLETIONS {
        let script = File::create(root.join("completions").join(file))?;
        let mut dve = Command::new(binary);
        tools::run(dve.args(["completions", shell]).stdout(script), "build it again")?;
    }
    for (from, to) in [("editors/nvim", "nvim"), ("examples", "examples"), ("docs", "docs")] {
        tools::copy_folder(&repository().join(from), &root.join(to))?;
    }
    fs::copy(repository().join("README.md"), root.join("README.md"))?;
    let archive = folder.join(format!("{name}.tar.gz"));
    let mut tar = Command::new("tar");
    tools::run(tar.arg("-czf").arg(&archive).arg("-C").arg(stage.path()).arg(name), GET_TAR)?;
    Ok(archive)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::binary::run_json;

    #[test]
    fn the_archive_works_where_it_is_unpacked() {
        let elsewhere = tempfile::tempdir().unwrap();
        let archive = archive(dve_tests::binary(), elsewhere.path()).unwrap();
        let mut tar = Command::new("tar");
        tools::run(tar.arg("-xzf").arg(archive).current_dir(&elsewhere), GET_TAR).unwrap();
        let root = elsewhere.path().join(release_name());

        let mut dve = Command::new(root.join("bin/dve"));
        dve.args(["check", "examples/lost-update.dve", "--only", "assertion"]).current_dir(&root);
        let (status, report) = run_json(&mut dve).unwrap();
        assert_eq!((status, report["results"][0]["verdict"].as_str()), (1, Some("violated")));

        for (shell, file) in COMPLETIONS {
            let script = fs::read_to_string(root.join("completions").join(file)).unwrap();
            assert!(script.contains("invariant"), "{shell} does not complete options");
        }
        for file in ["plugin/dve.lua", "lsp/dve.lua", "lua/dve/trace/panel.lua", "doc/tags"] {
            assert!(root.join("nvim").join(file).is_file(), "{file} is missing");
        }
    }
}
