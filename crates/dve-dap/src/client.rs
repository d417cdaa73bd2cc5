//! The other end: what is sent to it, and how it counts lines and names files.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use url::Url;

use crate::protocol::{Answer, CANCELLED, Initialize, NOT_STOPPED, Request, Source};

/// Messages wait here until [`Client::flush`], which sends a response before the events that it caused.
#[derive(Default)]
pub(crate) struct Client {
    pub(crate) traits: Initialize,
    responses: Vec<Value>,
    events: Vec<Value>,
    last_seq: u64,
}

impl Client {
    pub(crate) fn respond(&mut self, request: &Request, answer: Answer) {
        let mut response = json!({
            "type": "response",
            "request_seq": request.seq,
            "command": request.command,
            "success": answer.is_ok(),
        });
        match answer {
            Ok(Value::Null) => {}
            Ok(body) => response["body"] = body,
            Err(message) => {
                response["body"] = json!({"error": error(request, &message)});
                response["message"] = message.into();
            }
        }
        self.responses.push(response);
    }

    pub(crate) fn event(&mut self, name: &str, body: Value) {
        self.events.push(json!({"type": "event", "event": name, "body": body}));
    }

    /// Prints a line in the debug console.
    pub(crate) fn say(&mut self, line: &str) {
        self.event("output", json!({"category": "console", "output": format!("{line}\n")}));
    }

    /// The protocol allows no event before the response to `initialize`.
    pub(crate) fn flush(&mut self, is_initialized: bool) -> io::Result<()> {
        let events = if is_initialized { std::mem::take(&mut self.events) } else { Vec::new() };
        self.responses.drain(..).chain(events).try_for_each(|mut message| {
            self.last_seq += 1;
            message["seq"] = self.last_seq.into();
            quote_plainly(&mut message);
            dve_wire::write(&mut io::stdout().lock(), &message.to_string())
        })
    }

    /// A line and a column from 0, as the client counts them.
    pub(crate) fn numbers(&self, (line, column): (usize, usize)) -> (u32, u32) {
        let Initialize { lines_start_at1, columns_start_at1, .. } = self.traits;
        (line as u32 + u32::from(lines_start_at1), column as u32 + u32::from(columns_start_at1))
    }

    pub(crate) fn source(&self, path: &Path) -> Value {
        let uri = Url::from_file_path(path).ok().filter(|_| self.traits.path_format == "uri");
        json!({
            "name": path.file_name().unwrap_or_default().to_string_lossy(),
            "path": uri.map_or_else(|| path.to_string_lossy().into_owned(), String::from),
        })
    }
}

/// What the user is shown of a request that has failed.
fn error(request: &Request, message: &str) -> Value {
    let text =
        if message == NOT_STOPPED { "the model is running; pause it first" } else { message };
    let show_user = request.command == "launch" && message != CANCELLED;
    // The protocol wants a number of its own for each message, which fits a signed 32 bits.
    let id = BuildHasherDefault::<DefaultHasher>::new().hash_one(text) >> 33;
    let mut error = json!({"id": id, "format": text, "showUser": show_user});
    // Braces in `format` stand for variables.
    if text.contains('{') {
        error["format"] = "{text}".into();
        error["variables"] = json!({"text": text});
    }
    error
}

/// Messages quote code as Markdown does, and a debugger shows plain text.
fn quote_plainly(value: &mut Value) {
    match value {
        Value::String(text) => *text = text.replace('`', "'"),
        Value::Array(items) => items.iter_mut().for_each(quote_plainly),
        Value::Object(fields) => {
            let not_files = fields.iter_mut().filter(|(name, _)| *name != "source");
            not_files.for_each(|(_, field)| quote_plainly(field));
        }
        _ => {}
    }
}

/// Reads a path or a `file:` URI.
pub(crate) fn to_path(text: &str) -> PathBuf {
    let uri = Url::parse(text).ok().filter(|uri| uri.scheme() == "file");
    uri.and_then(|uri| uri.to_file_path().ok()).unwrap_or_else(|| text.into())
}

impl Source {
    pub(crate) fn file(&self) -> Result<PathBuf, String> {
        self.path.as_deref().map(to_path).ok_or_else(|| "the source has no `path`".into())
    }
}
