#![no_main]

mod mutator;

libfuzzer_sys::fuzz_target!(|text: &str| dve_oracles::formatter(text));
