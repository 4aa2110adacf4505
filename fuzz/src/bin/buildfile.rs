#![no_main]

use xcpp_build2::{Options, read};
use xcpp_fuzz::{show, tree_with};
use xcpp_model::Compiler;
use xcpp_source::Diagnostics;
use xcpp_tree::LogicalPath;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let tree = tree_with("app/buildfile", data);
    let options = Options {
        target: None,
        compiler: Compiler::Gcc,
        overrides: &[],
    };
    let mut diagnostics = Diagnostics::default();
    read(
        &tree,
        &[LogicalPath::root().child("app")],
        &options,
        &mut diagnostics,
    );
    diagnostics.distinct().for_each(show);
});
