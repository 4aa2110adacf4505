#![no_main]

use xcpp_graph::depfile::{format, parse};
use xcpp_graph::show_includes;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut text = String::from_utf8_lossy(data).into_owned();
    let mut files = parse(&text);
    // The format has no way to write a backslash before a space, and we write no tabs.
    files.retain(|file| !file.contains(['\\', '\t']));
    assert_eq!(parse(&format("a.o", &files)), files);
    let mut take = || show_includes::take(&mut text, ".".into(), "src/a.c");
    take();
    assert_eq!(take(), [""; 0]);
});
