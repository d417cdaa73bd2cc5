//! Drives `dve lsp` over its standard input and output.

mod clients;
mod editing;
mod files;
mod inputs;
mod knowledge;
mod plugins;
mod protocol;
mod random;
mod searches;
mod support;
mod survival;
mod whole_path;
