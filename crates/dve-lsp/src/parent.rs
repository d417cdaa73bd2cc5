//! Ends the server with its editor, even where another process keeps the server's input open.

/// Does nothing if `editor` cannot be seen, as from inside a container.
#[cfg(unix)]
pub(crate) fn exit_after(editor: Option<u32>) {
    use rustix::io::Errno;
    use rustix::process::{Pid, test_kill_process};

    let Some(editor) = editor.and_then(|id| Pid::from_raw(id.try_into().ok()?)) else { return };
    let exists = move || test_kill_process(editor) != Err(Errno::SRCH);
    if exists() {
        std::thread::spawn(move || {
            while exists() {
                std::thread::sleep(std::time::Duration::from_secs(1));
            }
            std::process::exit(1);
        });
    }
}

/// Here only the closing of its input tells the server that the editor is gone.
#[cfg(not(unix))]
pub(crate) fn exit_after(_: Option<u32>) {}
