//! Sorts the client's messages, and brings what clients write in different ways into tower-lsp's one form.

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};

use crate::error;
use crate::protocol::ChangeParams;

pub(crate) enum Incoming {
    Call(Request),
    Answer(Response),
    /// With the error to answer it by.
    Invalid(Response),
}

pub(crate) fn classify(message: Result<Value, String>) -> Incoming {
    let invalid =
        |id, code, why| Incoming::Invalid(Response::from_error(id, error::new(code, why)));
    let mut message = match message {
        Ok(message) => message,
        Err(why) => return invalid(Id::Null, ErrorCode::ParseError, why),
    };
    let id = Id::deserialize(&message["id"]).unwrap_or(Id::Null);
    let parsed = if message.get("method").is_some() {
        normalise(&mut message);
        serde_json::from_value(message).map(Incoming::Call)
    } else if let Some(result) = message.get_mut("result") {
        Ok(Incoming::Answer(Response::from_ok(id.clone(), result.take())))
    } else if let Some(error) = message.get("error") {
        let error = Error::deserialize(error).unwrap_or_else(|_| Error::internal_error());
        Ok(Incoming::Answer(Response::from_error(id.clone(), error)))
    } else {
        return invalid(id, ErrorCode::InvalidRequest, "the message has no method".into());
    };
    parsed.unwrap_or_else(|why| invalid(id, ErrorCode::InvalidRequest, why.to_string()))
}

fn normalise(call: &mut Value) {
    let params = call["params"].take();
    call["params"] = match call["method"].as_str().unwrap_or_default() {
        // The library refuses a value that it does not know, which the protocol forbids. So it gets
        // only what the server reads, with the capabilities in the one field that it takes as it is.
        "initialize" if params["capabilities"].is_object() || params["capabilities"].is_array() => {
            json!({
                "processId": params["processId"],
                "initializationOptions": params["initializationOptions"],
                "capabilities": {"experimental": params["capabilities"]},
            })
        }
        "initialized" => json!({}),
        "shutdown" => Value::Null,
        "workspace/didChangeConfiguration" => json!({"settings": params["settings"]}),
        _ => params,
    };
    if call["method"] == "textDocument/didChange" {
        call["method"] = ChangeParams::METHOD.into();
    }
    if call["params"].is_null() {
        call.as_object_mut().map(|fields| fields.remove("params"));
    }
}
