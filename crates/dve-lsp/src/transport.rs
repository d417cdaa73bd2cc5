//! Carries messages between a pair of streams and the tower-lsp service.
//!
//! Unlike tower-lsp's own loop, this one finishes each notification before it reads on, answers a
//! malformed message or a panic with an error, and stops at `exit` even while its input is open.

use std::any::Any;
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tokio::io::{AsyncRead, AsyncWrite, BufReader};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use crate::{error, framing};

/// How long a client that has stopped reading may hold up the exit.
const FLUSH_TIME: Duration = Duration::from_secs(1);

/// Messages on their way out. `None` ends the stream.
#[derive(Clone)]
struct Output(UnboundedSender<Option<String>>);

impl Output {
    fn send(&self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_string(message) {
            _ = self.0.send(Some(body));
        }
    }
}

/// Serves until `exit`, or until the input closes. Success means that `shutdown` came first.
pub(crate) async fn serve(
    input: impl AsyncRead + Unpin,
    writer: impl AsyncWrite + Unpin + Send + 'static,
    mut service: LspService<impl LanguageServer>,
    socket: ClientSocket,
) -> ExitCode {
    let (sender, queue) = unbounded_channel();
    let output = Output(sender);
    let writing = tokio::spawn(write_all(queue, writer));
    let (to_client, mut from_client) = socket.split();
    let forwarded = output.clone();
    tokio::spawn(
        to_client.map(move |request| forwarded.send(&without_null_params(request))).collect::<()>(),
    );

    let mut input = BufReader::new(input);
    let mut status = ExitCode::FAILURE;
    while let Some(message) = framing::read(&mut input).await {
        match classify(message) {
            Incoming::Invalid(response) => output.send(&response),
            Incoming::Answer(response) => _ = from_client.send(response).await,
            Incoming::Call(request) if request.method() == "exit" => break,
            Incoming::Call(request) => {
                let is_shutdown = request.method() == "shutdown";
                let in_order =
                    request.id().is_none() || is_shutdown || request.method() == "initialize";
                let mut answer = Box::pin(answer(&mut service, request, output.clone()));
                if in_order {
                    if answer.await && is_shutdown {
                        status = ExitCode::SUCCESS;
                    }
                // The first poll takes the request's snapshot, ahead of any later edit.
                } else if futures::poll!(&mut answer).is_pending() {
                    tokio::spawn(answer);
                }
            }
        }
    }
    _ = output.0.send(None);
    _ = tokio::time::timeout(FLUSH_TIME, writing).await;
    status
}

/// JSON-RPC has no `"params": null`, which is how tower-lsp writes a request that has none.
fn without_null_params(request: Request) -> Request {
    match request.id() {
        Some(id) if request.params() == Some(&Value::Null) => {
            Request::build(request.method().to_owned()).id(id.clone()).finish()
        }
        _ => request,
    }
}

async fn write_all(
    mut queue: UnboundedReceiver<Option<String>>,
    mut writer: impl AsyncWrite + Unpin,
) {
    while let Some(Some(body)) = queue.recv().await {
        if framing::write(&mut writer, &body).await.is_err() {
            return;
        }
    }
}

enum Incoming {
    Call(Request),
    Answer(Response),
    /// With the error to answer it by.
    Invalid(Response),
}

fn classify(message: Result<Value, String>) -> Incoming {
    let invalid =
        |id, code, why| Incoming::Invalid(Response::from_error(id, error::new(code, why)));
    let mut message = match message {
        Ok(message) => message,
        Err(why) => return invalid(Id::Null, ErrorCode::ParseError, why),
    };
    let id = Id::deserialize(&message["id"]).unwrap_or(Id::Null);
    let parsed = if message.get("method").is_some() {
        // Clients differ in how they write "no parameters", and tower-lsp takes one form for each.
        if message["method"] == "initialized" {
            message["params"] = json!({});
        } else if message["method"] == "shutdown" || message["params"].is_null() {
            message.as_object_mut().map(|fields| fields.remove("params"));
        }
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

/// Hands a message to the service. The future sends the answer, and tells whether it is a success.
fn answer<S: LanguageServer>(
    service: &mut LspService<S>,
    request: Request,
    output: Output,
) -> impl Future<Output = bool> + use<S> {
    let (id, method) = (request.id().cloned(), request.method().to_owned());
    let handled = AssertUnwindSafe(service.call(request)).catch_unwind();
    async move {
        let response = match handled.await {
            Ok(Ok(Some(response))) => Some(response),
            // tower-lsp leaves an unknown `$/` request unanswered.
            Ok(_) => id.map(|id| Response::from_error(id, Error::method_not_found())),
            Err(panic) => report_panic(&method, id, &*panic, &output),
        };
        response.inspect(|response| output.send(response)).is_some_and(|response| response.is_ok())
    }
}

fn report_panic(method: &str, id: Option<Id>, panic: &dyn Any, to: &Output) -> Option<Response> {
    let error = error::panicked(panic);
    if id.is_none() {
        let params = json!({"type": 1, "message": format!("{method}: {}", error.message)});
        to.send(&Request::build("window/showMessage").params(params).finish());
    }
    Some(Response::from_error(id?, error))
}

#[cfg(test)]
mod tests {
    use tokio::io::{DuplexStream, duplex};
    use tower_lsp::jsonrpc::Result;

    use super::*;
    use crate::backend::{self, Backend};

    impl Backend {
        async fn faulty_feature(&self) -> Result<()> {
            self.0.run((), |_, ()| panic!("in a feature")).await
        }

        async fn faulty_notification(&self) {
            let _locked = self.0.state();
            panic!("in a notification");
        }
    }

    async fn exchange(client: &mut BufReader<DuplexStream>, mut message: Value) -> Value {
        message["jsonrpc"] = json!("2.0");
        framing::write(client, &message.to_string()).await.unwrap();
        framing::read(client).await.unwrap().unwrap()
    }

    #[tokio::test]
    async fn a_panic_becomes_a_message_and_the_server_goes_on() {
        let (service, socket) = backend::builder()
            .custom_method("feature", Backend::faulty_feature)
            .custom_method("notification", Backend::faulty_notification)
            .finish();
        let (client, server) = duplex(1 << 16);
        let (input, output) = tokio::io::split(server);
        tokio::spawn(serve(input, output, service, socket));
        let client = &mut BufReader::new(client);
        let params = json!({"capabilities": {}});
        exchange(client, json!({"id": 0, "method": "initialize", "params": params})).await;

        let answer = exchange(client, json!({"id": 1, "method": "feature"})).await;
        assert!(answer["error"]["message"].as_str().unwrap().ends_with("in a feature"));
        let told = exchange(client, json!({"method": "notification"})).await;
        assert!(told["params"]["message"].as_str().unwrap().ends_with("in a notification"));

        let item = json!({"uri": "untitled:m", "languageId": "dve", "version": 1, "text": "byte"});
        let open = json!({"method": "textDocument/didOpen", "params": {"textDocument": item}});
        exchange(client, open).await;
        let params = json!({"textDocument": {"uri": "untitled:m"}});
        let mut answer =
            exchange(client, json!({"id": 2, "method": "dve/status", "params": params})).await;
        while answer["id"] != 2 {
            answer = framing::read(client).await.unwrap().unwrap();
        }
        assert_eq!(answer["result"]["state"], "errors");
    }
}
