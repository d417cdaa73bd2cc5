//! A system that refuses executable memory, as systemd's `MemoryDenyWriteExecute` does.

use std::io::{self, Write};
use std::os::unix::process::CommandExt;

use crate::support::{Folder, command, finish};

/// Long enough a search for its code to be compiled meanwhile.
const DIALS: &str =
    "process Dial(key i) { byte at; state s; init s; trans s -> s { effect at = (at + 1) % 70; }; }
    for (i : 1 .. 3) { process Dial(i); } system async;";

#[test]
#[allow(unsafe_code)]
fn without_executable_memory_the_interpreter_carries_on() {
    let nothing: libc::c_ulong = 0;
    // SAFETY: this call takes only numbers, and changes nothing.
    if unsafe { libc::prctl(libc::PR_GET_MDWE, nothing, nothing, nothing, nothing) } < 0 {
        // Not `eprintln`, whose output the harness hides.
        return writeln!(io::stderr(), "left out: Linux before 6.3 cannot refuse it").unwrap();
    }
    let refuse = move || {
        let flags = libc::c_ulong::from(libc::PR_MDWE_REFUSE_EXEC_GAIN);
        // SAFETY: this call takes only numbers.
        match unsafe { libc::prctl(libc::PR_SET_MDWE, flags, nothing, nothing, nothing) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    };
    let folder = Folder::with(DIALS);
    let mut stats = command(folder.path(), &["stats", "m.dve", "--format", "json"]);
    // SAFETY: `refuse` makes one system call, and neither allocates nor locks.
    let ran = finish(unsafe { stats.pre_exec(refuse) });
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""));
    assert_eq!([&ran.json()["states"], &ran.json()["transitions"]], [343_000, 3 * 343_000]);
}
