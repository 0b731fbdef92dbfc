#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rephase_fuzz::hlsl(data));
