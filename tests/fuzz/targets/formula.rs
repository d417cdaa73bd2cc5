#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| dve_oracles::formula(text));
