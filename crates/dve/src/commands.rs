//! One module for each command.

pub(crate) mod check;
pub(crate) mod lint;
pub(crate) mod stats;
