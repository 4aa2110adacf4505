#![no_main]

use xcpp_graph::depfile::{format, parse, take_includes};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut text = String::from_utf8_lossy(data).into_owned();
    let mut files = parse(&text);
    // The format has no way to write a backslash before a space, and we write no tabs.
    files.retain(|file| !file.contains(['\\', '\t']));
    assert_eq!(parse(&format("a.o", &files)), files);
    take_includes(&mut text, "src/a.c");
    assert_eq!(take_includes(&mut text, "src/a.c"), [""; 0]);
});
