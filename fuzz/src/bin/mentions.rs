#![no_main]

use xcpp_reads::mentions::*;

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let names = [
        probed_headers(text),
        included_files(text),
        assembler_inputs(text, ".incbin"),
    ];
    assert!(
        names
            .iter()
            .flatten()
            .all(|name| !name.is_empty() && !name.contains(['\n', '\0']))
    );
    assert!(names[2].is_empty() || has_assembler_input(text));
});
