#![no_main]

use std::sync::LazyLock;
use xcpp_fuzz::{show_placed, tree_with};
use xcpp_preprocessor::{Environment, Preprocessor};
use xcpp_source::{SourceFile, decode};
use xcpp_tree::VirtualTree;

static TREE: LazyLock<VirtualTree> = LazyLock::new(|| tree_with("empty", b""));
/// Shared by all inputs, so that its cache is put to the test.
static SHARED: LazyLock<Preprocessor> = LazyLock::new(|| Preprocessor::new(&TREE));

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let file = SourceFile::new(TREE.roots()[0].join("main.xcpj"), decode(data.to_vec()));
    let expand = |preprocessor: &Preprocessor| preprocessor.expand(&file, &Environment::default());
    match expand(&SHARED) {
        Ok(expansion) => {
            (0..expansion.text.len().min(4096)).for_each(|at| _ = expansion.place(at..at + 3));
            assert_eq!(
                expand(&Preprocessor::new(&TREE)).unwrap().text,
                expansion.text
            );
        }
        Err(error) => show_placed(&error),
    }
});
