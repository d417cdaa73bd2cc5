#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| dve_oracles::ltl_file(text));
