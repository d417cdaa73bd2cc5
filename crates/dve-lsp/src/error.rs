//! The errors that requests are answered with.

use std::any::Any;

use tower_lsp::jsonrpc::{Error, ErrorCode};
use tower_lsp::lsp_types::Url;

const REQUEST_FAILED: i64 = -32803;

pub(crate) fn new(code: ErrorCode, message: impl Into<String>) -> Error {
    Error { code, message: message.into().into(), data: None }
}

/// The request was in order, but cannot be done now. Editors show the message to the user.
pub(crate) fn failed(message: impl Into<String>) -> Error {
    new(ErrorCode::ServerError(REQUEST_FAILED), message)
}

pub(crate) fn unknown_document(uri: &Url) -> Error {
    Error::invalid_params(format!("{uri} is not open"))
}

pub(crate) fn panicked(panic: &dyn Any) -> Error {
    let cause = (panic.downcast_ref::<String>().map(String::as_str))
        .or_else(|| panic.downcast_ref::<&str>().copied())
        .unwrap_or("no cause is known");
    new(ErrorCode::InternalError, format!("dve hit a bug of its own, and carries on: {cause}"))
}

pub(crate) fn no_model(uri: &Url) -> Error {
    failed(format!("no model stands beside {uri}"))
}

pub(crate) fn not_verified() -> Error {
    Error::invalid_params("the model has not been verified")
}
