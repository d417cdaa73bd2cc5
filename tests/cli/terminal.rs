//! What only a terminal is shown.

use std::fs::File;
use std::io::Read;
use std::process::Child;
use std::sync::mpsc::{self, Receiver};

use dve_tests::PATIENCE;
use dve_tests::models::ENDLESS;
use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{self, OpenptFlags};

use crate::support::{Folder, command};

const ERASE_LINE: &str = "\r\x1b[2K";

/// A `dve` with all three streams on a pseudo-terminal.
struct Terminal {
    child: Child,
    output: Receiver<u8>,
    seen: Vec<u8>,
}

impl Terminal {
    fn run(folder: &Folder, arguments: &[&str]) -> Terminal {
        let outer = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        rustix::io::fcntl_setfd(&outer, rustix::io::FdFlags::CLOEXEC).unwrap();
        pty::grantpt(&outer).and_then(|()| pty::unlockpt(&outer)).unwrap();
        let name = pty::ptsname(&outer, Vec::new()).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let inner = || rustix::fs::open(&name, flags, Mode::empty()).unwrap();
        let mut dve = command(folder.path(), arguments);
        dve.env("TERM", "xterm").env_remove("NO_COLOR").env_remove("CLICOLOR");
        let child = dve.stdin(inner()).stdout(inner()).stderr(inner()).spawn().unwrap();

        let (sender, output) = mpsc::channel();
        let bytes = std::io::BufReader::new(File::from(outer)).bytes().map_while(Result::ok);
        std::thread::spawn(move || bytes.into_iter().try_for_each(|byte| sender.send(byte)));
        Terminal { child, output, seen: Vec::new() }
    }

    /// Gives all that has been written, up to the next `text`.
    fn shows(&mut self, text: &str) -> String {
        loop {
            let byte = self.output.recv_timeout(PATIENCE);
            let seen = |it: &Terminal| String::from_utf8_lossy(&it.seen).into_owned();
            self.seen.push(byte.unwrap_or_else(|_| panic!("no `{text}` in {:?}", seen(self))));
            if self.seen.ends_with(text.as_bytes()) {
                return seen(self);
            }
        }
    }

    fn interrupt(&self) {
        kill_process(Pid::from_child(&self.child), Signal::INT).unwrap();
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn progress_is_shown_and_erased_before_the_results() {
    let folder = Folder::with(ENDLESS);
    for (name, first_result) in [("check", "unknown"), ("stats", "verdict")] {
        let mut terminal = Terminal::run(&folder, &[name, "m.dve", "--timeout", "50"]);
        terminal.shows(" states");
        terminal.interrupt();
        let seen = terminal.shows(first_result);
        let (_, line) = seen.rsplit_once(ERASE_LINE).expect(&seen);
        assert!(!line.contains("states"), "{seen:?}");
        terminal.shows("cancelled");
        assert_eq!(terminal.child.wait().unwrap().code(), Some(3));
    }
}

#[test]
fn colour_and_progress_stay_out_of_a_pipe() {
    let folder = Folder::with(ENDLESS);
    let arguments = ["check", "m.dve", "--invariant", "a < 1", "--timeout", "0.5"];
    assert!(Terminal::run(&folder, &arguments).shows("violated").ends_with("\x1b[31mviolated"));
    let ran = folder.run(&arguments);
    assert!(!ran.stdout.contains('\x1b') && ran.stderr.is_empty(), "{}{}", ran.stdout, ran.stderr);
}

#[test]
fn the_servers_say_why_they_wait() {
    for name in ["lsp", "dap"] {
        Terminal::run(&Folder::with(""), &[name]).shows("for an editor to start");
    }
}
