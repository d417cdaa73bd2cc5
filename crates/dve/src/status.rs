//! Exit statuses.

use std::process::ExitCode;

pub(crate) const HELP: &str = "Exit status: 0 all hold, 1 something is violated, 2 bad input or usage, \
                               3 nothing is violated but something is unknown";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Success = 0,
    Violated = 1,
    BadInput = 2,
    Unknown = 3,
    /// What a shell reports for a process that SIGPIPE has ended. It is not 0, since no verdict was given.
    ClosedPipe = 141,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(status as u8)
    }
}
