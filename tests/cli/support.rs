use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub(crate) struct Ran {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Ran {
    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("{}{}", self.stdout, self.stderr))
    }

    #[track_caller]
    pub(crate) fn result(&self, name: &str) -> Value {
        let results = self.json()["results"].take();
        results.as_array().unwrap().iter().find(|it| it["name"] == name).expect(name).clone()
    }

    /// Each result as `name=verdict`.
    pub(crate) fn verdicts(&self) -> Vec<String> {
        let text = |it: &Value| {
            format!("{}={}", it["name"].as_str().unwrap(), it["verdict"].as_str().unwrap())
        };
        self.json()["results"].as_array().unwrap().iter().map(text).collect()
    }
}

pub(crate) fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(dve_tests::binary());
    command.args(arguments).current_dir(folder).env_remove("CLICOLOR_FORCE");
    command
}

pub(crate) fn finish(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert!(!stderr.contains("panicked"), "{stderr}");
    Ran {
        status: output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status)),
        stdout,
        stderr,
    }
}

pub(crate) struct Folder(TempDir);

impl Folder {
    /// A folder with `m.dve` in it.
    pub(crate) fn with(model: impl AsRef<[u8]>) -> Folder {
        Folder(tempfile::tempdir().unwrap()).and("m.dve", model)
    }

    pub(crate) fn and(self, name: &str, contents: impl AsRef<[u8]>) -> Folder {
        std::fs::write(self.path().join(name), contents).unwrap();
        self
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Ran {
        finish(&mut command(self.path(), arguments))
    }

    /// Checks `m.dve`, with JSON as output.
    pub(crate) fn check(&self, options: &[&str]) -> Ran {
        self.run(&[&["check", "m.dve", "--format", "json"], options].concat())
    }
}
