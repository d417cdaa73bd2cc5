//! Starts a verifier process and listens to it.

use std::io;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use dve_model::Event;
use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncWriteExt, BufReader};
use tokio::process::Command;

use super::child::{Order, VERIFIER_SUBCOMMAND};

/// How long a verifier may overrun its time limit before it is killed.
const GRACE: Duration = Duration::from_secs(10);

/// Runs one search. To drop the future kills the process.
pub(super) async fn run(order: &Order, record: impl FnMut(Event)) -> Result<(), String> {
    let limit = order.settings.timeout.map_or(Duration::MAX, |time| time.saturating_add(GRACE));
    match tokio::time::timeout(limit, converse(order, record)).await {
        Ok(Ok(ending)) => ending,
        Ok(Err(error)) => Err(format!("the verifier could not be run: {error}")),
        Err(_) => Err("the verifier overran its time limit, and was stopped".into()),
    }
}

async fn converse(order: &Order, mut record: impl FnMut(Event)) -> io::Result<Result<(), String>> {
    let mut child = own_binary()?
        .arg(VERIFIER_SUBCOMMAND)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .kill_on_drop(true)
        .spawn()?;
    let pipes = child.stdin.take().zip(child.stdout.take()).zip(child.stderr.take());
    // The child ends when `input` closes, as it does when this process dies in any way.
    let ((mut input, output), errors) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
    // A child that dies early is better explained by its status than by this write.
    _ = input.write_all((serde_json::to_string(order)? + "\n").as_bytes()).await;
    let listen = async {
        let mut lines = BufReader::new(output).lines();
        while let Some(line) = lines.next_line().await? {
            record(serde_json::from_str(&line)?);
        }
        io::Result::Ok(())
    };
    let (heard, complaint) = tokio::join!(listen, complaint(errors));
    let status = child.wait().await?;
    if !status.success() {
        return Ok(Err(format!("the verifier crashed ({status}){complaint}")));
    }
    heard.map(Ok)
}

/// The start of what the child writes to standard error, which is where a panic gives its cause.
async fn complaint(errors: impl AsyncRead + Unpin) -> String {
    let mut lines = BufReader::new(errors).lines();
    let mut kept = Vec::new();
    while let Ok(Some(line)) = lines.next_line().await {
        if kept.len() < 2 && !line.trim().is_empty() {
            kept.push(line);
        }
    }
    if kept.is_empty() { String::new() } else { format!(": {}", kept.join(" ")) }
}

fn own_binary() -> io::Result<Command> {
    // This stays the running program even after an upgrade has replaced its file.
    let link = Path::new("/proc/self/exe");
    let mut command = match link.exists() {
        true => Command::new(link),
        false => Command::new(std::env::current_exe()?),
    };
    #[cfg(unix)]
    command.arg0("dve");
    command.env_remove("RUST_BACKTRACE");
    Ok(command)
}
