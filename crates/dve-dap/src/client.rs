//! The other end: what is sent to it, and how it counts lines and names files.

use std::io;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use url::Url;

use crate::protocol::{Answer, Initialize, Request, Source};

/// The protocol wants a number for each error. Ours differ only in their text.
const ERROR_ID: u32 = 1;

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
                // Braces in `format` stand for variables.
                let format = if message.contains('{') { "{_text}" } else { &message };
                response["body"] = json!({"error": {
                    "id": ERROR_ID,
                    "format": format,
                    "variables": {"_text": message},
                    "showUser": request.command == "launch",
                }});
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

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.responses.drain(..).chain(self.events.drain(..)).try_for_each(|mut message| {
            self.last_seq += 1;
            message["seq"] = self.last_seq.into();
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
