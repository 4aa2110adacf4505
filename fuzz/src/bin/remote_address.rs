#![no_main]

use xcpp_remote::{Address, Header};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(address) = Address::parse(text) {
        let shown = address.to_string();
        assert!(!shown.contains('@'));
        assert_eq!(Address::parse(&shown), Ok(address));
    }
    assert!(Header::parse(text).is_none() || !text.trim().contains('\0'));
});
