//! Support for the tests and benchmarks that drive the real `dve` binary.
//!
//! Whatever waits here has a deadline, and fails with what it saw instead.

mod debugger;
mod editor;
pub mod models;
pub mod processes;
mod wire;

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

pub use debugger::Debugger;
pub use editor::{Editor, full_capabilities, position};
use serde_json::Value;
pub use wire::framed;

/// Only a failing test waits this long, so it can be generous to a busy machine.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("`tests` is inside the repository")
}

#[track_caller]
pub fn eventually(what: &str, mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < PATIENCE, "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[track_caller]
pub fn assert_has(text: impl ToString, part: &str) {
    assert!(text.to_string().contains(part), "`{part}` is not in:\n{}", text.to_string());
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    Debug,
    Release,
}

/// The `dve` binary, freshly built in the profile of the caller.
pub fn binary() -> &'static Path {
    static BINARY: OnceLock<PathBuf> = OnceLock::new();
    let profile = if cfg!(debug_assertions) { Profile::Debug } else { Profile::Release };
    BINARY.get_or_init(|| build(profile).expect("the tests need the binary"))
}

pub fn build(profile: Profile) -> io::Result<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--locked", "--package", "dve"]);
    cargo.arg("--message-format=json-render-diagnostics");
    cargo.arg(if profile == Profile::Release { "--release" } else { "--quiet" });
    // Build scripts watch the variables that Cargo has set for this package, and would run again.
    let is_own = |name: &str| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_");
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_str().is_some_and(is_own)) {
        cargo.env_remove(name);
    }
    let built = cargo.current_dir(repository()).stderr(Stdio::inherit()).output()?;
    let messages = serde_json::Deserializer::from_slice(&built.stdout).into_iter::<Value>();
    let binary = messages.flatten().find_map(|it| it["executable"].as_str().map(PathBuf::from));
    binary.filter(|_| built.status.success()).ok_or(io::Error::other("the binary does not build"))
}
