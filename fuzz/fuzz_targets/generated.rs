#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| serlang_fuzz::evaluate_generated(bytes));
