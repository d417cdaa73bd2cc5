//! Bounds on what a model may ask for. Each is far above real use, and keeps time, memory and the
//! depth of the stack in check.

pub use dve_syntax::MAX_NESTING;

/// Bytes of one model or `.ltl` file.
pub const MAX_FILE_SIZE: usize = 16 << 20;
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
