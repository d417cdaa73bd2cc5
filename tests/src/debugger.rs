//! Plays the debugger of an editor: a model in a folder, and a debug adapter.

use std::path::PathBuf;
use std::process::ExitStatus;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::wire::{Wire, framed};
use crate::{PATIENCE, binary};

pub struct Debugger {
    wire: Wire,
    folder: TempDir,
    seq: u64,
    /// Every message from the adapter so far.
    pub log: Vec<Value>,
    /// Where in the log the next stop is looked for.
    unseen: usize,
    /// The body of the last `stopped` event.
    pub stop: Value,
}

impl Debugger {
    /// Starts an adapter, and sends it nothing.
    pub fn start(model: impl AsRef<[u8]>) -> Debugger {
        let (wire, folder) = (Wire::start(binary(), "dap"), tempfile::tempdir().unwrap());
        let debugger =
            Debugger { wire, folder, seq: 0, log: Vec::new(), unseen: 0, stop: Value::Null };
        std::fs::write(debugger.path(), model).unwrap();
        debugger
    }

    pub fn initialized(model: impl AsRef<[u8]>) -> Debugger {
        let mut debugger = Debugger::start(model);
        let traits = json!({
            "adapterID": "dve",
            "supportsVariableType": true,
            "supportsProgressReporting": true,
            "supportsInvalidatedEvent": true,
        });
        debugger.request("initialize", traits);
        debugger.event("initialized");
        debugger
    }

    /// Launches the model and waits for the stop on entry.
    pub fn launched(model: impl AsRef<[u8]>, arguments: Value) -> Debugger {
        let mut debugger = Debugger::initialized(model);
        debugger.enter(arguments);
        debugger
    }

    pub fn enter(&mut self, arguments: Value) {
        let launch = self.send_launch(arguments);
        self.request("configurationDone", Value::Null);
        self.response(launch).expect("the launch succeeds");
        assert_eq!(self.stopped()["reason"], "entry");
    }

    pub fn path(&self) -> PathBuf {
        self.folder.path().join("é m.dve")
    }

    pub fn send_launch(&mut self, mut arguments: Value) -> u64 {
        if arguments["program"].is_null() {
            arguments["program"] = json!(self.path());
        }
        self.send("launch", arguments)
    }

    pub fn send(&mut self, command: &str, arguments: Value) -> u64 {
        self.seq += 1;
        let request =
            json!({"seq": self.seq, "type": "request", "command": command, "arguments": arguments});
        self.send_text(&request.to_string());
        self.seq
    }

    pub fn send_text(&mut self, body: &str) {
        self.send_bytes(&framed(body));
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.wire.write(bytes);
    }

    /// The position of the first wanted message from `start` on.
    #[track_caller]
    fn find(&mut self, start: usize, is_wanted: impl Fn(&Value) -> bool) -> usize {
        loop {
            if let Some(at) = self.log[start..].iter().position(&is_wanted) {
                return start + at;
            }
            let Ok(message) = self.wire.incoming.recv_timeout(PATIENCE) else {
                panic!(
                    "waited in vain, after {:#}",
                    json!(self.log.iter().rev().take(5).collect::<Vec<_>>())
                );
            };
            assert_eq!(message["seq"], self.log.len() + 1, "messages are numbered from 1");
            assert!(!message.to_string().contains('`'), "no debugger shows Markdown: {message}");
            self.log.push(message);
        }
    }

    /// The body of the response, or the message of the error.
    #[track_caller]
    pub fn response(&mut self, seq: u64) -> Result<Value, String> {
        let at = self.find(0, |it| it["type"] == "response" && it["request_seq"] == seq);
        let response = &self.log[at];
        match response["success"].as_bool().unwrap() {
            true => Ok(response["body"].clone()),
            false => Err(response["message"].as_str().unwrap().into()),
        }
    }

    #[track_caller]
    pub fn request(&mut self, command: &str, arguments: Value) -> Value {
        let seq = self.send(command, arguments);
        self.response(seq).expect(command)
    }

    #[track_caller]
    pub fn refusal(&mut self, command: &str, arguments: Value) -> String {
        let seq = self.send(command, arguments);
        self.response(seq).expect_err(command)
    }

    /// The body of the first such event of all.
    #[track_caller]
    pub fn event(&mut self, name: &str) -> Value {
        let at = self.find(0, |it| it["event"] == name);
        self.log[at]["body"].clone()
    }

    #[track_caller]
    pub fn stopped(&mut self) -> Value {
        let at = self.find(self.unseen, |it| it["event"] == "stopped");
        (self.unseen, self.stop) = (at + 1, self.log[at]["body"].clone());
        self.stop.clone()
    }

    /// Resumes the thread of the last stop, and gives the next stop.
    #[track_caller]
    pub fn go(&mut self, command: &str) -> Value {
        self.request(command, json!({"threadId": self.stop["threadId"]}));
        self.stopped()
    }

    /// The frame of a thread, or else that of the last stop's thread.
    #[track_caller]
    pub fn frame(&mut self, thread: Option<u64>) -> Value {
        let thread = thread.or(self.stop["threadId"].as_u64());
        self.request("stackTrace", json!({"threadId": thread}))["stackFrames"][0].take()
    }

    /// Types into the console, with the frame of the last stop selected.
    #[track_caller]
    pub fn evaluate(&mut self, expression: &str) -> Result<String, String> {
        let frame = self.frame(None)["id"].take();
        let arguments = json!({"expression": expression, "frameId": frame, "context": "repl"});
        let seq = self.send("evaluate", arguments);
        self.response(seq).map(|body| body["result"].as_str().unwrap().into())
    }

    #[track_caller]
    pub fn value(&mut self, expression: &str) -> String {
        self.evaluate(expression).unwrap()
    }

    /// The variables reference of a scope in the frame of the last stop.
    #[track_caller]
    pub fn scope(&mut self, name: &str) -> Value {
        let frame = self.frame(None)["id"].take();
        let scopes = self.request("scopes", json!({"frameId": frame}));
        let scope = scopes["scopes"].as_array().unwrap().iter().find(|it| it["name"] == name);
        scope.expect(name)["variablesReference"].clone()
    }

    #[track_caller]
    pub fn set_breakpoints(&mut self, breakpoints: Value) -> Value {
        let arguments = json!({"source": {"path": self.path()}, "breakpoints": breakpoints});
        self.request("setBreakpoints", arguments)["breakpoints"].take()
    }

    /// All that has been printed to the console.
    pub fn output(&self) -> String {
        self.log.iter().filter_map(|it| it["body"]["output"].as_str()).collect()
    }

    pub fn hang_up(&mut self) {
        self.wire.process.stdin = None;
    }

    pub fn exit_status(&mut self) -> ExitStatus {
        self.wire.exit_status()
    }
}
