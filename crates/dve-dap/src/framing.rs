//! The base protocol: JSON messages behind a `Content-Length` header.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

/// The next message, or what is wrong with it. `None` once the input has closed.
pub(crate) fn read(input: &mut impl BufRead) -> Option<Result<Value, String>> {
    let mut header = Vec::new();
    while !header.ends_with(b"\n\r\n") && !header.ends_with(b"\n\n") {
        if header.trim_ascii().is_empty() {
            header.clear();
        }
        input.read_until(b'\n', &mut header).ok().filter(|&bytes| bytes > 0)?;
    }
    // The field may follow the remains of a message that had no length.
    let header = String::from_utf8_lossy(&header).to_ascii_lowercase();
    let field = header.rsplit_once("content-length:").and_then(|(_, rest)| rest.lines().next());
    let Some(length) = field.and_then(|value| value.trim().parse::<u64>().ok()) else {
        return Some(Err("it has no valid Content-Length header".into()));
    };
    let mut body = Vec::new();
    let is_whole = input.take(length).read_to_end(&mut body).ok()? as u64 == length;
    is_whole.then(|| serde_json::from_slice(&body).map_err(|why| format!("it is not JSON: {why}")))
}

pub(crate) fn write(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
