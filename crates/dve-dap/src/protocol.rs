//! Requests, and the arguments that the adapter reads of them.

use std::collections::BTreeMap;

use dve_model::{DataMode, Overflow};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};
use serde_json::{Value, json};

/// The body of a response, or why the request failed.
pub(crate) type Answer = Result<Value, String>;

/// The two reasons that the protocol defines.
pub(crate) const CANCELLED: &str = "cancelled";
pub(crate) const NOT_STOPPED: &str = "notStopped";

#[derive(Clone)]
pub(crate) struct Request {
    pub(crate) seq: i64,
    pub(crate) command: String,
    arguments: Value,
}

impl Request {
    /// A message without a `seq` cannot be answered, so it is no request.
    pub(crate) fn new(mut message: Value) -> Result<Request, String> {
        let seq = message["seq"].as_i64().ok_or("it has no number as its `seq`")?;
        if message["type"] != "request" {
            return Err(format!("its `type` is {}, not \"request\"", message["type"]));
        }
        let command = message["command"].as_str().unwrap_or_default().to_owned();
        let arguments = match message["arguments"].take() {
            arguments if is_nothing(&arguments) => json!({}),
            Value::Object(fields) => fields.into_iter().filter(|it| !it.1.is_null()).collect(),
            arguments => arguments,
        };
        Ok(Request { seq, command, arguments })
    }

    pub(crate) fn arguments<T: DeserializeOwned>(&self) -> Result<T, String> {
        serde_path_to_error::deserialize(&self.arguments)
            .map_err(|why| format!("the arguments of `{}` are wrong: {why}", self.command))
    }
}

/// Lua cannot tell an empty map from an empty list.
fn is_nothing(value: &Value) -> bool {
    value.is_null() || value.as_array().is_some_and(Vec::is_empty)
}

#[derive(Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Initialize {
    pub(crate) lines_start_at1: bool,
    pub(crate) columns_start_at1: bool,
    pub(crate) path_format: String,
    pub(crate) supports_variable_type: bool,
    pub(crate) supports_progress_reporting: bool,
    pub(crate) supports_invalidated_event: bool,
}

impl Default for Initialize {
    fn default() -> Initialize {
        Initialize {
            lines_start_at1: true,
            columns_start_at1: true,
            path_format: "path".into(),
            supports_variable_type: false,
            supports_progress_reporting: false,
            supports_invalidated_event: false,
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Launch {
    pub(crate) program: String,
    pub(crate) property: Option<String>,
    /// It comes from the language server, and is judged later: a bad one is not the user's fault.
    pub(crate) counterexample: Option<Value>,
    pub(crate) seed: u64,
    pub(crate) no_debug: bool,
    #[serde(deserialize_with = "inputs")]
    pub(crate) inputs: Vec<String>,
    pub(crate) fair: bool,
    pub(crate) overflow: Option<Overflow>,
    pub(crate) ltl: Option<String>,
    pub(crate) formulas: Vec<String>,
    pub(crate) invariants: Vec<String>,
    pub(crate) data: DataMode,
    pub(crate) threads: usize,
    pub(crate) timeout: f64,
    pub(crate) memory: String,
}

/// `{"N": 3, "a": "0..9"}`, as `-D` takes it.
fn inputs<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    let value = Value::deserialize(deserializer)?;
    if is_nothing(&value) {
        return Ok(Vec::new());
    }
    let inputs = BTreeMap::<String, Value>::deserialize(value).map_err(serde::de::Error::custom)?;
    let text = |(name, value)| match value {
        Value::String(value) => format!("{name}={value}"),
        value => format!("{name}={value}"),
    };
    Ok(inputs.into_iter().map(text).collect())
}

#[derive(Deserialize)]
pub(crate) struct Source {
    pub(crate) path: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct SetBreakpoints {
    pub(crate) source: Source,
    pub(crate) breakpoints: Option<Vec<SourceBreakpoint>>,
    /// What older clients send instead.
    #[serde(default)]
    pub(crate) lines: Vec<u32>,
}

#[derive(Deserialize)]
pub(crate) struct SourceBreakpoint {
    pub(crate) line: u32,
    pub(crate) column: Option<u32>,
    pub(crate) condition: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct BreakpointLocations {
    pub(crate) source: Source,
    pub(crate) line: u32,
    pub(crate) column: Option<u32>,
    pub(crate) end_line: Option<u32>,
    pub(crate) end_column: Option<u32>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Thread {
    pub(crate) thread_id: usize,
    /// For `stepIn`.
    pub(crate) target_id: Option<usize>,
    /// For `stackTrace`.
    pub(crate) start_frame: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Frame {
    pub(crate) frame_id: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Variables {
    pub(crate) variables_reference: usize,
    pub(crate) filter: Option<String>,
    pub(crate) start: Option<usize>,
    pub(crate) count: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SetVariable {
    pub(crate) variables_reference: usize,
    pub(crate) name: String,
    pub(crate) value: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Evaluate {
    pub(crate) expression: String,
    pub(crate) frame_id: Option<usize>,
    pub(crate) context: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Cancel {
    pub(crate) request_id: Option<i64>,
    pub(crate) progress_id: Option<String>,
}
