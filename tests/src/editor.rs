//! Plays an editor: a folder of files, and a language server that is told what happens to them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::PATIENCE;
use crate::wire::{Wire, framed};

/// Files go by their names in the folder. A name with a colon is taken as a URI.
pub struct Editor {
    wire: Wire,
    folder: TempDir,
    requests: u64,
    /// The text and version of each open file.
    buffers: HashMap<String, (String, i64)>,
    /// Rises through all files, so that a version names one text even after a file is reopened.
    version: i64,
    /// Every message from the server so far.
    pub log: Vec<Value>,
    /// The answer to `workspace/configuration`.
    pub configuration: Value,
    /// The answer to `window/showDocument`.
    pub can_show: bool,
    /// What the server announced.
    pub server: Value,
}

/// The capabilities of an editor that has everything, and counts in UTF-16.
pub fn full_capabilities() -> Value {
    json!({
        "window": {"workDoneProgress": true, "showDocument": {"support": true}},
        "workspace": {
            "applyEdit": true,
            "codeLens": {"refreshSupport": true},
            "inlayHint": {"refreshSupport": true},
        },
        "textDocument": {
            "codeLens": {},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
        },
        "experimental": {"dve": {"notifications": true}},
    })
}

/// The UTF-16 position of a byte offset.
pub fn position(text: &str, offset: usize) -> Value {
    let before = &text[..offset];
    let line = before.rsplit('\n').next().unwrap_or_default();
    json!({"line": before.matches('\n').count(), "character": line.encode_utf16().count()})
}

impl Editor {
    pub fn start() -> Editor {
        Editor::start_with(full_capabilities(), Value::Null)
    }

    pub fn start_with(capabilities: Value, options: Value) -> Editor {
        let mut editor = Editor::launch(crate::binary());
        editor.initialize(capabilities, options);
        editor
    }

    /// A server that has been sent nothing yet.
    pub fn launch(binary: &Path) -> Editor {
        Editor {
            wire: Wire::start(binary, "lsp"),
            folder: tempfile::tempdir().expect("a temporary folder"),
            requests: 0,
            buffers: HashMap::new(),
            version: 0,
            log: Vec::new(),
            configuration: Value::Null,
            can_show: true,
            server: Value::Null,
        }
    }

    pub fn initialize(&mut self, capabilities: Value, options: Value) {
        let params = json!({"capabilities": capabilities, "initializationOptions": options});
        self.server = self.request("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
    }

    pub fn process_id(&self) -> u32 {
        self.wire.process.id()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        match name.contains(':') {
            true => name.into(),
            false => url::Url::from_file_path(self.path(name)).unwrap().into(),
        }
    }

    /// `{"textDocument": …}`, to which a caller adds its other parameters.
    pub fn document(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}})
    }

    /// The parameters of a request at the first occurrence of `needle`.
    pub fn at(&self, name: &str, needle: &str) -> Value {
        let mut params = self.document(name);
        params["position"] = position(self.text(name), self.find(name, needle));
        params
    }

    pub fn line_of(&self, name: &str, needle: &str) -> u64 {
        self.text(name)[..self.find(name, needle)].matches('\n').count() as u64
    }

    pub fn text(&self, name: &str) -> &str {
        &self.buffers[name].0
    }

    pub fn is_open(&self, name: &str) -> bool {
        self.buffers.contains_key(name)
    }

    pub fn version(&self, name: &str) -> i64 {
        self.buffers[name].1
    }

    fn find(&self, name: &str, needle: &str) -> usize {
        self.text(name).find(needle).unwrap_or_else(|| panic!("{name} has no `{needle}`"))
    }

    /// Changes a file on disk, behind the server's back.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        if !name.contains(':') {
            let draft = self.path("draft");
            std::fs::write(&draft, contents)
                .and_then(|()| std::fs::rename(draft, self.path(name)))
                .unwrap();
        }
    }

    /// Has the server look at the disk now, rather than within a second.
    pub fn announce_disk(&mut self) {
        self.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.write(name, text);
        let version = self.set_buffer(name, text.into());
        let item =
            json!({"uri": self.uri(name), "languageId": "dve", "version": version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    /// Replaces the first occurrence of `old`, as an incremental change.
    pub fn edit(&mut self, name: &str, old: &str, new: &str) {
        let (text, start) = (self.text(name), self.find(name, old));
        let range =
            json!({"start": position(text, start), "end": position(text, start + old.len())});
        self.change(name, text.replacen(old, new, 1), json!({"range": range, "text": new}));
    }

    /// Sends a whole new text.
    pub fn replace(&mut self, name: &str, text: &str) {
        self.change(name, text.into(), json!({"text": text}));
    }

    fn change(&mut self, name: &str, text: String, change: Value) {
        let id = json!({"uri": self.uri(name), "version": self.set_buffer(name, text)});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": id, "contentChanges": [change]}),
        );
    }

    fn set_buffer(&mut self, name: &str, text: String) -> i64 {
        self.version += 1;
        self.buffers.insert(name.into(), (text, self.version));
        self.version
    }

    pub fn save(&mut self, name: &str) {
        self.write(name, self.text(name));
        self.notify("textDocument/didSave", self.document(name));
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.notify("textDocument/didClose", self.document(name));
    }

    pub fn configure(&mut self, settings: Value) {
        self.notify("workspace/didChangeConfiguration", json!({"settings": {"dve": settings}}));
    }

    /// Runs a command that takes a file's URI.
    #[track_caller]
    pub fn command(&mut self, command: &str, name: &str) {
        let params = json!({"command": command, "arguments": [self.uri(name)]});
        self.request("workspace/executeCommand", params);
    }

    /// The status as it is after everything that has been sent.
    #[track_caller]
    pub fn status(&mut self, name: &str) -> Value {
        self.request("dve/status", self.document(name))
    }

    /// Waits until the status is as wanted.
    #[track_caller]
    pub fn status_when(&mut self, name: &str, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let start = Instant::now();
        loop {
            let status = self.status(name);
            if is_wanted(&status) {
                return status;
            }
            assert!(start.elapsed() < PATIENCE, "the status stays {status:#}");
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    /// Waits for the end of the search, which must have been started.
    #[track_caller]
    pub fn verified(&mut self, name: &str) -> Value {
        self.status_when(name, |status| status["running"] == false && !status["search"].is_null())
    }

    /// Waits until the latest diagnostics are for the present text, and are as wanted.
    #[track_caller]
    pub fn diagnostics_when(
        &mut self,
        name: &str,
        is_wanted: impl Fn(&[Value]) -> bool,
    ) -> Vec<Value> {
        let (uri, version) = (self.uri(name), json!(self.buffers.get(name).map(|it| it.1)));
        self.wait(&format!("other diagnostics of {name}"), |editor| {
            let mut published = editor.sent("textDocument/publishDiagnostics");
            let latest = published.rfind(|params| params["uri"] == uri)?;
            let diagnostics = latest["diagnostics"].as_array()?;
            (latest["version"] == version && is_wanted(diagnostics)).then(|| diagnostics.clone())
        })
    }

    /// Waits for a diagnostic of the present text that has `code`.
    #[track_caller]
    pub fn diagnostic(&mut self, name: &str, code: &str) -> Value {
        let all = self.diagnostics_when(name, |all| all.iter().any(|it| it["code"] == code));
        all.into_iter().find(|it| it["code"] == code).unwrap()
    }

    #[track_caller]
    pub fn lenses(&mut self, name: &str) -> Vec<Value> {
        serde_json::from_value(self.request("textDocument/codeLens", self.document(name))).unwrap()
    }

    #[track_caller]
    pub fn hover(&mut self, name: &str, needle: &str) -> String {
        let hover = self.request("textDocument/hover", self.at(name, needle));
        hover["contents"]["value"].as_str().unwrap_or_default().into()
    }

    /// The parameters of each `method` that the server has sent so far.
    pub fn sent<'a>(&'a self, method: &'a str) -> impl DoubleEndedIterator<Item = &'a Value> {
        self.log.iter().filter(move |it| it["method"] == method).map(|it| &it["params"])
    }

    /// Waits for a `method` that is as wanted, and takes it out of the log.
    #[track_caller]
    pub fn take(&mut self, method: &str, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let is_it = |message: &Value| message["method"] == method && is_wanted(&message["params"]);
        let at = self.wait(method, |editor| editor.log.iter().position(is_it));
        self.log.remove(at)["params"].take()
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).unwrap_or_else(|error| panic!("{method} failed: {error}"))
    }

    #[track_caller]
    pub fn try_request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.send_request(method, params);
        self.response(&id)
    }

    pub fn send_request(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        self.send(json!({"id": self.requests, "method": method, "params": params}));
        json!(self.requests)
    }

    /// Waits for the result or the error, and takes it out of the log.
    #[track_caller]
    pub fn response(&mut self, id: &Value) -> Result<Value, Value> {
        let is_it = |message: &Value| message["id"] == *id && message["method"].is_null();
        let at = self.wait("a response", |editor| editor.log.iter().rposition(is_it));
        let mut response = self.log.remove(at);
        response
            .get_mut("error")
            .map(Value::take)
            .map_or_else(|| Ok(response["result"].take()), Err)
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.send_bytes(&framed(message.to_string()));
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.wire.write(bytes);
    }

    /// Reads messages, and answers the server's requests, until `look` finds what it wants.
    #[track_caller]
    pub fn wait<T>(&mut self, what: &str, look: impl Fn(&Editor) -> Option<T>) -> T {
        let deadline = Instant::now() + PATIENCE;
        loop {
            if let Some(found) = look(self) {
                return found;
            }
            let left = deadline.saturating_duration_since(Instant::now());
            let Ok(message) = self.wire.incoming.recv_timeout(left) else {
                let last = &self.log[self.log.len().saturating_sub(6)..];
                panic!("waited in vain for {what}; the last messages were {:#}", json!(last));
            };
            if let (Some(id), Some(method)) = (message.get("id"), message["method"].as_str()) {
                let result = match method {
                    "workspace/configuration" => json!([self.configuration]),
                    "window/showDocument" => json!({"success": self.can_show}),
                    "workspace/applyEdit" => json!({"applied": true}),
                    _ => Value::Null,
                };
                self.send(json!({"id": id, "result": result}));
            }
            self.log.push(message);
        }
    }

    /// Closes the server's input, as happens when an editor dies.
    pub fn hang_up(&mut self) {
        self.wire.process.stdin = None;
    }

    /// Waits for the server to end, and leaves its input as it is.
    pub fn exit_status(&mut self) -> ExitStatus {
        self.wire.exit_status()
    }
}
