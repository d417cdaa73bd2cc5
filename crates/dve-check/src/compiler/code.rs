//! Owns the generated code, and is the only place that calls it.
//!
//! What the generator guarantees, and the calls here rely on:
//! - It reads `words` words of the source, and writes `sign_words` words of signs.
//! - It writes only to the first `max_records` records, and returns the end of the last one.
//! - It checks each index into memory when it runs, whatever the range analysis says.
//! - It keeps no state, so any number of threads may run it at once.
#![allow(unsafe_code)]

use std::mem::transmute;
use std::sync::{Mutex, PoisonError};

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use super::Blueprint;
use super::functions;
use super::plan::Plan;
use crate::Cancel;
use crate::budget::Result;
use crate::machine::Sign;
use crate::store::Pages;

/// Sets the signs of a state, and tells whether a process is in a committed state.
type Observe = unsafe extern "C" fn(source: *const u64, signs: *mut u64) -> u64;
/// Appends records.
type Expand = unsafe extern "C" fn(source: *const u64, end: *mut u64, urgent: u64) -> *mut u64;

pub(crate) struct Code {
    /// Absent if there is nothing to observe.
    observe: Option<Observe>,
    expand: Vec<Expand>,
    words: usize,
    sign_words: usize,
    max_records: usize,
    /// The code holds the addresses of these constant arrays.
    tables: Vec<Box<[i32]>>,
    /// Touched only to free it. The lock is what lets threads share the rest.
    module: Mutex<Option<JITModule>>,
}

impl Code {
    /// `None` if the model is too large, the processor is not supported, or executable memory is refused.
    pub(crate) fn compile(blueprint: &Blueprint, abandon: &Cancel) -> Option<Code> {
        let plan = Plan::new(blueprint)?;
        let mut code = Code {
            observe: None,
            expand: Vec::new(),
            words: blueprint.packing.words,
            sign_words: Sign::words(blueprint.conditions.len()),
            max_records: plan.max_records,
            tables: blueprint
                .model
                .tables
                .iter()
                .map(|table| table.values.as_slice().into())
                .collect(),
            module: Mutex::new(Some(new_module()?)),
        };
        let module = code.module.get_mut().ok()?.as_mut()?;
        let entries = functions::define(module, blueprint, &plan, &code.tables, abandon)?;
        module.finalize_definitions().ok()?;
        let address = |id| module.get_finalized_function(id);
        // SAFETY: the function was defined with this signature, in the platform's calling convention.
        code.observe =
            entries.observe.map(|id| unsafe { transmute::<*const u8, Observe>(address(id)) });
        // SAFETY: likewise.
        let expand = |&id| unsafe { transmute::<*const u8, Expand>(address(id)) };
        code.expand = entries.expand.iter().map(expand).collect();
        Some(code)
    }

    /// Adds the records of `source`, and replaces `signs` with its own.
    #[inline(always)]
    pub(crate) fn append(
        &self,
        source: &[u64],
        records: &mut Pages<u64>,
        signs: &mut [u64],
    ) -> Result<()> {
        assert!(source.len() == self.words && signs.len() == self.sign_words);
        let before = records.len();
        let start = records.extend(self.max_records * (self.words + 1))?.as_mut_ptr();
        let urgent = match self.observe {
            // SAFETY: both slices have the lengths that the code was generated for.
            Some(observe) => unsafe { observe(source.as_ptr(), signs.as_mut_ptr()) },
            None => {
                signs[0] = 0;
                0
            }
        };
        let mut end = start;
        for expand in &self.expand {
            // SAFETY: there is room for as many records as all the functions together can write.
            end = unsafe { expand(source.as_ptr(), end, urgent) };
        }
        records.truncate(before + (end.addr() - start.addr()) / size_of::<u64>());
        Ok(())
    }
}

fn new_module() -> Option<JITModule> {
    let mut flags = settings::builder();
    let verify = if cfg!(test) { "true" } else { "false" };
    for (name, value) in
        [("opt_level", "speed"), ("enable_verifier", verify), ("unwind_info", "false")]
    {
        flags.set(name, value).ok()?;
    }
    let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
    let module = JITModule::new(JITBuilder::with_isa(isa, default_libcall_names()));
    (module.target_config().pointer_type() == I64).then_some(module)
}

impl Drop for Code {
    fn drop(&mut self) {
        if let Some(module) = self.module.get_mut().unwrap_or_else(PoisonError::into_inner).take() {
            // SAFETY: the only pointers to the code are in `self`, and nobody borrows that any more.
            unsafe { module.free_memory() }
        }
    }
}
