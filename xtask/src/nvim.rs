//! Lints the Neovim plugin, and drives it in a real Neovim.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::binary::repository;
use crate::tools;

/// One of each series that the plugin supports, the oldest first. Distributions ship older ones.
const VERSIONS: [&str; 2] = ["0.11.7", "0.12.2"];
const REINSTALL: &str = "remove target/tools, and try again";

pub(crate) fn lint() -> Result<()> {
    if tools::on_path("luacheck").is_none() {
        tools::install_packages(&["lua-check"])?;
    }
    let mut luacheck = Command::new("luacheck");
    luacheck.args([
        "--quiet",
        "--config",
        "editors/nvim/.luacheckrc",
        "editors/nvim",
        "tests/nvim",
    ]);
    tools::run(luacheck.current_dir(repository()), "install Luacheck")?;

    let mut check = Command::new(tools::from_conda_forge("lua-language-server", "3.17.1")?);
    check.args(["--check=editors/nvim", "--checklevel=Warning"]);
    check.args(["--logpath=target/tools/lua-log", "--metapath=target/tools/lua-meta"]);
    tools::run(check.env("VIMRUNTIME", runtime()?).current_dir(repository()), REINSTALL)
}

/// The folder with Neovim's own Lua, whose annotations give the types of its API.
fn runtime() -> Result<String> {
    let mut nvim = Command::new(tools::from_conda_forge("nvim", VERSIONS[0])?);
    nvim.args(["--clean", "--headless", "-c", "lua io.write(vim.env.VIMRUNTIME)", "-c", "quit"]);
    Ok(String::from_utf8(nvim.output().context("cannot run Neovim")?.stdout)?)
}

pub(crate) fn test(server: &Path) -> Result<()> {
    VERSIONS.iter().try_for_each(|it| tools::run(&mut script(it, "main.lua", server)?, REINSTALL))
}

/// Neovim's screen is written out as a page, of which a browser takes the picture.
pub(crate) fn take_screenshot(server: &Path, folder: &Path) -> Result<()> {
    /// What the script's 180 by 30 cells take, with their margin.
    const SIZE: &str = "--window-size=1636,556";
    let scratch = tempfile::tempdir()?;
    let page = scratch.path().join("screen.html");
    tools::run(script(VERSIONS[0], "screenshot.lua", server)?.arg(&page), REINSTALL)?;

    let mut chromium = Command::new(tools::chromium()?);
    chromium.args(["--headless", "--hide-scrollbars", "--log-level=3", SIZE]);
    chromium.args([
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
    ]);
    // As root, Chromium does not start with its sandbox.
    chromium.args(tools::is_root().then_some("--no-sandbox"));
    chromium.arg("--host-resolver-rules=MAP * ~NOTFOUND");
    chromium.arg(format!("--user-data-dir={}", scratch.path().join("profile").display()));
    chromium.arg(format!("--screenshot={}", folder.join("neovim.png").display()));
    tools::run(chromium.arg(page), "install Chromium")
}

/// A Lua script, which fails by raising an error, away from the user's own configuration.
fn script(version: &str, name: &str, server: &Path) -> Result<Command> {
    let mut nvim = Command::new(tools::from_conda_forge("nvim", version)?);
    nvim.args(["--clean", "-n", "--headless", "-l"])
        .arg(repository().join("tests/nvim").join(name));
    for name in ["XDG_STATE_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME"] {
        nvim.env(name, repository().join("target/tools/neovim-home"));
    }
    nvim.env("DVE_BINARY", server);
    Ok(nvim)
}
