//! Compiles a model's steps, assertions and conditions to machine code that works on packed states.
//!
//! The code is optional: until it is ready, and wherever it cannot be had, the interpreter does the same.

mod code;
mod emitter;
mod expressions;
mod functions;
mod plan;
mod steps;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Once, OnceLock};

use dve_model::{Expr, Layout, Model, Ranges};

pub(crate) use code::Code;

use crate::Cancel;
use crate::machine::Numbering;
use crate::packing::Packing;
use crate::threads::STACK_BYTES;

pub(crate) struct Blueprint {
    pub(crate) model: Model,
    pub(crate) layout: Layout,
    pub(crate) packing: Packing,
    pub(crate) numbering: Numbering,
    pub(crate) conditions: Vec<Expr>,
    pub(crate) ranges: Ranges,
}

/// A compilation that nobody ever waits for. Dropping this abandons it.
pub(crate) struct Background {
    started: Once,
    code: Arc<OnceLock<Code>>,
    abandon: Cancel,
}

impl Default for Background {
    fn default() -> Self {
        Background { started: Once::new(), code: Arc::default(), abandon: Cancel::default() }
    }
}

impl Background {
    pub(crate) fn start(&self, blueprint: impl FnOnce() -> Blueprint) {
        self.started.call_once(|| {
            let (blueprint, slot, abandon) = (blueprint(), self.code.clone(), self.abandon.clone());
            let compile =
                move || Code::compile(&blueprint, &abandon).map(|code| slot.set(code).is_ok());
            // Without a thread, as without executable memory, the interpreter carries on.
            let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(compile);
        });
    }

    pub(crate) fn code(&self) -> Option<&Code> {
        self.code.get()
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.abandon.cancel();
    }
}
