//! For the targets that see little of a model with a syntax error: two edits in three are of its tree.

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let text = std::str::from_utf8(&data[..size]).ok().filter(|_| !seed.is_multiple_of(3));
    match text.map(|text| dve_oracles::mutate(text, seed.into())) {
        Some(edited) if edited.len() <= max_size => {
            data[..edited.len()].copy_from_slice(edited.as_bytes());
            edited.len()
        }
        _ => libfuzzer_sys::fuzzer_mutate(data, size, max_size),
    }
});
