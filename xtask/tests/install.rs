//! `cargo xtask install`, into a temporary home. The editor tests cover its VS Code half.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Output};

/// Installs a script that prints `version`, in place of the real binary.
fn install(home: &Path, version: &str, arguments: &[&str]) -> Output {
    let built = home.join("built");
    fs::write(&built, format!("#!/bin/sh\necho {version}\n")).unwrap();
    fs::set_permissions(&built, fs::Permissions::from_mode(0o755)).unwrap();
    let mut xtask = Command::new(env!("CARGO_BIN_EXE_xtask"));
    xtask.arg("install").arg("--dve").arg(built).args(arguments);
    xtask.env_clear().env("HOME", home).current_dir(home).output().unwrap()
}

fn version(binary: &Path) -> String {
    String::from_utf8(Command::new(binary).output().unwrap().stdout).unwrap()
}

#[test]
fn installs_and_replaces_the_binary_and_no_plugin_unasked() {
    let home = tempfile::tempdir().unwrap();
    for text in ["old", "new"] {
        let said = install(home.path(), text, &[]).stdout;
        assert_eq!(version(&home.path().join(".cargo/bin/dve")).trim(), text);
        assert!(String::from_utf8(said).unwrap().contains(".cargo/bin to your PATH"));
    }
    assert!(!home.path().join(".local").exists());
}

#[test]
fn the_binary_goes_where_it_is_told() {
    let home = tempfile::tempdir().unwrap();
    install(home.path(), "here", &["--bin-dir", "my tools"]);
    assert_eq!(version(&home.path().join("my tools/dve")).trim(), "here");
}

#[test]
fn without_vs_code_or_npm_it_says_so_and_installs_nothing() {
    let home = tempfile::tempdir().unwrap();
    for (code, missing) in [("code", "`code`"), ("./built", "`npm`")] {
        let output = install(home.path(), "any", &["--vscode", "--code", code]);
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(!output.status.success() && said.contains(&format!("{missing} was not found")));
        assert!(!home.path().join(".cargo").exists());
    }
}

#[test]
fn the_neovim_plugin_replaces_its_older_self_and_nothing_else() {
    let home = tempfile::tempdir().unwrap();
    let start = home.path().join(".local/share/nvim/site/pack/dve/start");
    for old in ["dve/plugin/dropped.lua", "other/plugin/kept.lua"].map(|file| start.join(file)) {
        fs::create_dir_all(old.parent().unwrap()).unwrap();
        fs::write(old, "").unwrap();
    }
    assert!(install(home.path(), "any", &["--nvim"]).status.success());

    let source = dve_tests::repository().join("editors/nvim");
    for file in ["plugin/dve.lua", "lua/dve/server.lua", "doc/tags"] {
        let [installed, own] = [&start.join("dve"), &source].map(|it| fs::read(it.join(file)));
        assert_eq!(installed.unwrap(), own.unwrap(), "{file}");
    }
    assert!(!start.join("dve/plugin/dropped.lua").exists());
    assert!(start.join("other/plugin/kept.lua").exists());
}
