//! Bounds on what a model may ask for. Each is far above real use, and keeps time, memory and the
//! depth of the stack in check.

pub use dve_syntax::{MAX_ERRORS, MAX_NESTING};

/// Bytes of one model or `.ltl` file.
pub const MAX_FILE_SIZE: usize = 16 << 20;
/// Declarations, processes and properties at the top level of one file.
pub const MAX_ITEMS: usize = 200_000;
/// Operators and atoms of one formula.
pub const MAX_FORMULA_SIZE: usize = 1000;
/// Cells of one array.
pub const MAX_ARRAY_SIZE: usize = 65_536;
/// Messages of one buffer.
pub const MAX_BUFFER_SIZE: usize = 32_767;
/// Processes, with each instance of a template counted.
pub const MAX_INSTANCES: usize = 4096;
/// Cells of all variables, constants and buffers together.
pub const MAX_STATE_SIZE: usize = 1 << 20;
/// Terms of the model, with named expressions, templates and loops written out.
pub const MAX_EXPANSION: usize = 2_000_000;
/// Levels of one expression, with named expressions written out.
pub const MAX_EXPANDED_NESTING: usize = 2 * MAX_NESTING + 8;

/// What each copy of a name counts towards [`MAX_EXPANSION`]. Only a very long one is more than a term.
pub(crate) fn terms_of(name: &str) -> usize {
    1 + name.len() / 64
}
