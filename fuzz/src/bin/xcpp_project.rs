#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| xcpp_fuzz::xcpp::read("app/app.xcpj", data));
