#![no_main]

use std::sync::LazyLock;
use xcpp_fuzz::{show_placed, tree_with};
use xcpp_preprocessor::{Environment, token_equivalent, translate_bytes};
use xcpp_tree::VirtualTree;

static TREE: LazyLock<VirtualTree> = LazyLock::new(|| tree_with("empty", b""));

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (first, second) = data.split_at(data.len() / 2);
    assert_eq!(
        token_equivalent(first, second),
        token_equivalent(second, first)
    );
    let path = TREE.roots()[0].join("app/main.cpp");
    match translate_bytes(&TREE, &path, data.to_vec(), &Environment::default()) {
        Ok(translation) if !data.contains(&b'@') && !matches!(data, [0xef | 0xfe | 0xff, ..]) => {
            assert!(
                translation.contents.ends_with(data),
                "ordinary source has changed"
            );
        }
        Ok(_) => {}
        Err(error) => show_placed(&error),
    }
});
