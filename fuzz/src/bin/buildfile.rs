#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| xcpp_fuzz::build2::read(data));
