//! Carries messages between the streams and the tower-lsp service.
//!
//! Unlike tower-lsp's own loop, this one finishes each notification before it reads on, answers a
//! malformed message or a panic with an error, and stops at `exit` even while its input is open.

use std::any::Any;
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;

use futures::{FutureExt, SinkExt, StreamExt};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use crate::error;
use crate::incoming::{Incoming, classify};
use crate::streams::{Output, Streams};

/// Serves until `exit`, or until the client is gone. Success means that `shutdown` came first.
pub(crate) async fn serve(
    mut streams: Streams,
    mut service: LspService<impl LanguageServer>,
    socket: ClientSocket,
) -> ExitCode {
    let output = streams.output.clone();
    let (to_client, mut from_client) = socket.split();
    let forwarded = output.clone();
    tokio::spawn(
        to_client.map(move |request| forwarded.send(&without_null_params(request))).collect::<()>(),
    );

    let mut status = ExitCode::FAILURE;
    while let Some(message) = streams.receive().await {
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
    streams.close().await;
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
    use std::io::{BufReader, pipe};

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

    #[test]
    fn a_panic_becomes_a_message_and_the_server_goes_on() {
        let (service, socket) = backend::builder()
            .custom_method("feature", Backend::faulty_feature)
            .custom_method("notification", Backend::faulty_notification)
            .finish();
        let ((input, mut to_server), (from_server, output)) = (pipe().unwrap(), pipe().unwrap());
        let runtime = tokio::runtime::Runtime::new().unwrap();
        runtime.spawn(serve(Streams::start(input, output).unwrap(), service, socket));
        let mut heard = dve_wire::messages(BufReader::new(from_server)).map(|it| it.unwrap());
        let mut exchange = |mut message: Value| {
            message["jsonrpc"] = json!("2.0");
            dve_wire::write(&mut to_server, &message.to_string()).unwrap();
            heard.find(|it| it["id"] == message["id"]).unwrap()
        };
        exchange(json!({"id": 0, "method": "initialize", "params": {"capabilities": {}}}));

        let answer = exchange(json!({"id": 1, "method": "feature"}));
        assert!(answer["error"]["message"].as_str().unwrap().ends_with("in a feature"));
        let told = exchange(json!({"method": "notification"}));
        assert!(told["params"]["message"].as_str().unwrap().ends_with("in a notification"));

        let item = json!({"uri": "untitled:m", "languageId": "dve", "version": 1, "text": "byte"});
        exchange(json!({"method": "textDocument/didOpen", "params": {"textDocument": item}}));
        let params = json!({"textDocument": {"uri": "untitled:m"}});
        let answer = exchange(json!({"id": 2, "method": "dve/status", "params": params}));
        assert_eq!(answer["result"]["state"], "errors");
    }
}
