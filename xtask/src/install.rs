//! Installs the binary and the editors' plugins for the current user.

use std::env::{self, consts::EXE_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::binary::{Binary, repository};
use crate::{tools, vscode};

const CODE: &str = if cfg!(windows) { "code.cmd" } else { "code" };
const GET_CODE: &str = "put VS Code's `code` command on the PATH, or name it with --code";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Also install the VS Code extension, which takes Node.js and npm
    #[arg(long)]
    vscode: bool,
    /// VS Code's command, such as `codium` or `code-insiders`
    #[arg(long, value_name = "PROGRAM", default_value = CODE, requires = "vscode")]
    code: PathBuf,
    /// Also install the Neovim plugin
    #[arg(long, visible_alias = "neovim")]
    nvim: bool,
    /// Put the binary here instead of in Cargo's `bin` folder
    #[arg(long, value_name = "FOLDER")]
    bin_dir: Option<PathBuf>,
    #[command(flatten)]
    binary: Binary,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let code = &arguments.code;
    // Fail now, not after minutes of building.
    if arguments.vscode {
        for (program, remedy) in [(&**code, GET_CODE), (Path::new(vscode::NPM), vscode::GET_NODE)] {
            let is_there =
                program.is_file() || tools::on_path(&program.to_string_lossy()).is_some();
            let name = program.display();
            ensure!(is_there, "`{name}` was not found: {remedy}. Only --vscode needs it.");
        }
    }

    let binary = arguments.binary.path()?;
    install_binary(&binary, &arguments.bin_dir.clone().map_or_else(cargo_bin, Ok)?)?;
    if arguments.nvim {
        install_nvim_plugin()?;
    }
    if arguments.vscode {
        let vsix = vscode::package(&binary)?;
        tools::run(
            Command::new(code).arg("--install-extension").arg(vsix).arg("--force"),
            GET_CODE,
        )?;
        println!("Installed the VS Code extension. Reload any open window to use it.");
    }
    Ok(())
}

fn install_binary(binary: &Path, folder: &Path) -> Result<()> {
    let target = folder.join(format!("dve{EXE_SUFFIX}"));
    // An editor may be running the old binary, which can be replaced but not written to.
    let replace = || -> Result<()> {
        fs::create_dir_all(folder)?;
        let staged = tempfile::NamedTempFile::new_in(folder)?.into_temp_path();
        fs::copy(binary, &staged)?;
        Ok(staged.persist(&target)?)
    };
    replace().with_context(|| format!("cannot install {}", target.display()))?;
    println!("Installed {}.", target.display());
    if !env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|it| it == folder) {
        println!("Add {} to your PATH to run it as `dve`.", folder.display());
    }
    Ok(())
}

fn install_nvim_plugin() -> Result<()> {
    let package = nvim_data()?.join("site/pack/dve");
    let target = package.join("start/dve");
    // The old plugin goes only once the new one is whole, and leaves no file behind.
    let replace = || -> Result<()> {
        fs::create_dir_all(package.join("start"))?;
        let stage = tempfile::tempdir_in(&package)?;
        tools::copy_folder(&repository().join("editors/nvim"), &stage.path().join("new"))?;
        if target.symlink_metadata().is_ok() {
            fs::rename(&target, stage.path().join("old"))?;
        }
        Ok(fs::rename(stage.path().join("new"), &target)?)
    };
    replace().with_context(|| format!("cannot install {}", target.display()))?;
    println!("Installed the Neovim plugin in {}.", target.display());
    Ok(())
}

/// Where `cargo install` would put the binary.
fn cargo_bin() -> Result<PathBuf> {
    let root = variable("CARGO_INSTALL_ROOT").or_else(|| variable("CARGO_HOME"));
    Ok(root.map_or_else(|| in_home(".cargo"), Ok)?.join("bin"))
}

/// Neovim's `stdpath("data")`.
fn nvim_data() -> Result<PathBuf> {
    let (base, suffix) =
        if cfg!(windows) { ("AppData/Local", "-data") } else { (".local/share", "") };
    let base = variable("XDG_DATA_HOME").map_or_else(|| in_home(base), Ok)?;
    let name = variable("NVIM_APPNAME").unwrap_or_else(|| "nvim".into());
    Ok(base.join(format!("{}{suffix}", name.display())))
}

fn in_home(path: &str) -> Result<PathBuf> {
    Ok(env::home_dir().context("there is no home folder; set HOME")?.join(path))
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}
