//! Drives the packaged extension in real VS Code, for the tests and the screenshots.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::{GET_NODE, code_server, sources};
use crate::binary::repository;
use crate::tools;

pub(crate) fn test(server: &Path) -> Result<()> {
    let mut arguments =
        ["--test", "--test-concurrency=1", "--test-reporter=spec"].map(String::from).to_vec();
    for file in fs::read_dir(sources().join("test"))? {
        let name = file?.file_name();
        let stem = name.to_str().and_then(|name| name.strip_suffix(".test.ts"));
        arguments.extend(stem.map(|stem| format!("out/{stem}.test.js")));
    }
    run_node(server, &arguments)
}

pub(crate) fn take_screenshots(server: &Path, folder: &Path) -> Result<()> {
    run_node(server, &[Path::new("out/screenshots.js"), folder])
}

fn run_node(server: &Path, arguments: &[impl AsRef<OsStr>]) -> Result<()> {
    // One waits for the disk and the network while the other compiles.
    let (chromium, code) = std::thread::scope(|scope| {
        let chromium = scope.spawn(tools::chromium);
        let code = code_server::install();
        (chromium.join().expect("finding Chromium does not panic"), code)
    });
    let (chromium, code, home) = (chromium?, code?, tempfile::tempdir()?);
    install_as_users_do(server, &code, home.path())?;

    let mut node = Command::new("node");
    node.current_dir(sources()).arg("--enable-source-maps").args(arguments);
    node.env("DVE_TEST_CODE_SERVER", code).env("DVE_TEST_CHROMIUM", chromium);
    node.env("DVE_TEST_EXTENSIONS", home.path().join("code-server/extensions"));
    tools::run(node.env("DVE_TEST_REPOSITORY", repository()), GET_NODE)
}

/// The binary goes to a folder that is not on the `PATH`, so the extension must use its own.
fn install_as_users_do(server: &Path, code: &Path, home: &Path) -> Result<()> {
    let mut install = Command::new(std::env::current_exe()?);
    install.args(["install", "--vscode", "--code"]).arg(code).arg("--dve").arg(server);
    install.env("EXTENSIONS_GALLERY", "{}");
    install
        .envs(["CARGO_INSTALL_ROOT", "XDG_DATA_HOME", "XDG_CONFIG_HOME"].map(|name| (name, home)));
    // code-server complains at length of the log writer that was not compiled.
    let output = install.output()?;
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    ensure!(output.status.success(), "the extension was not installed:\n{stdout}{stderr}");
    Ok(())
}
