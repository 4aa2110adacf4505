#![no_main]

use xcpp_fuzz::{show, tree_with};
use xcpp_lang::Settings;
use xcpp_model::Compiler;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let tree = tree_with("local.xcpp", data);
    let file = tree
        .disk()
        .read(&tree.roots()[0].join("local.xcpp"))
        .unwrap();
    match Settings::read(&tree, &[file], &[("Given".into(), "1".into())]) {
        Ok(mut settings) => settings.complete(Compiler::Gcc, "../export".into()),
        Err(error) => show(&error),
    }
});
