//! Ctrl-C, closed pipes and full disks.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use dve_tests::models::{ENDLESS, counter};
use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Folder, command};

#[test]
fn an_interrupt_prints_what_is_known() {
    let folder = Folder::with(ENDLESS);
    let arguments = ["check", "m.dve", "--invariant", "a < 2", "--timeout", "90"];
    let mut child = command(folder.path(), &arguments)
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (mut output, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    output.read_line(&mut text).unwrap();
    assert!(text.starts_with("violated  invariant-1"), "{text}");

    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    output.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert!(
        text.contains("the search was cancelled") && text.contains("1 violated, 3 unknown"),
        "{text}"
    );
}

#[test]
fn a_closed_pipe_ends_the_output_quietly() {
    let folder = Folder::with(counter(20_000));
    for format in ["text", "json"] {
        let mut dve = command(folder.path(), &["check", "m.dve", "--format", format]);
        let mut child = dve.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), String::from_utf8_lossy(&output.stderr).as_ref()),
            (Some(141), "")
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_no_verdict() {
    let folder = Folder::with(counter(1));
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let ran = crate::support::finish(command(folder.path(), &["check", "m.dve"]).stdout(full));
    assert_eq!(ran.status, 2);
    assert!(ran.stderr.starts_with("error: cannot write the output"), "{}", ran.stderr);
}
