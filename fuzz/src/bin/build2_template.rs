//! The first line is a dependency in the manifest. The rest is a template for the `version` and `autoconf` modules.
#![no_main]

use xcpp_fuzz::{build2, tree_with};

const BUILDFILE: &[u8] = b"using autoconf\n./: h{a b c}\nh{a}: in{t.in} $src_root/manifest\nh{b c}: in{t.in}\nh{c}: autoconf.flavor = cmake\nON = true\n";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (depends, template) =
        data.split_at(data.iter().position(|&byte| byte == b'\n').unwrap_or(0));
    tree_with(
        "manifest",
        &[b": 1\nname: lib\nversion: 1.2.3\ndepends: ", depends].concat(),
    );
    tree_with("app/t.in", template);
    build2::read(BUILDFILE);
});
