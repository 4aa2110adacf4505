//! What the fuzz targets share: a small source tree, and the check of an error.

pub mod build2;
pub mod mpc;
pub mod xcpp;

use camino::Utf8PathBuf;
use std::sync::LazyLock;
use xcpp_source::Diagnostic;
use xcpp_tree::VirtualTree;

/// Something for imports, patterns and dependencies to find.
const FILES: &[(&str, &str)] = &[
    (
        "lower/base.xcpjh",
        "@def Sources = \"*.cpp\" *\n@$Os = \"linux\"\n+cpp { /D \"BASE\" }\n",
    ),
    (
        "lower/lib/lib.xcpj",
        "$TARGET_TYPE = \"Library\" $ROOT_TO_PROJDIR = \"lib\" { \"*\" }",
    ),
    (
        "lower/lib/lib.mpc",
        "project(lib) {\n sharedname = lib\n}\n",
    ),
    ("lower/lib/lib.cpp", "int f();"),
    ("lower/lib/lib.h", "@def F(x) =\n{\n  int x;\n  x = 1;\n}\n"),
    ("lower/lib.xcws", "\"Lib\" { \"lib\" }"),
    ("lower/lib.mwc", "workspace {\n lib\n}\n"),
    ("lower/base.mpb", "project {\n macros += BASE\n}\n"),
    (
        "lower/build/bootstrap.build",
        "project = lib\nusing version\n",
    ),
    (
        "lower/build/root.build",
        "using c\nusing cxx\ncxx{*}: extension = cpp\n",
    ),
    (
        "lower/build/export.build",
        "include $out_root/lib/\nexport $out_root/lib/$import.target\n",
    ),
    ("lower/manifest", ": 1\nname: lib\nversion: 1.2.3\n"),
    ("lower/lib/buildfile", "lib{lib}: cxx{*}\n"),
    ("lower/app/version.hxx.in", "$lib.version$ $$\n"),
    ("lower/app/a.idl", ""),
    ("lower/app/src/util.cpp", ""),
    ("upper/app/main.cpp", "int main() {}"),
    ("upper/app/main.h", ""),
];

static SCRATCH: LazyLock<Utf8PathBuf> = LazyLock::new(|| {
    let directory = tempfile::Builder::new().prefix("xcpp-fuzz").tempdir();
    let top = Utf8PathBuf::try_from(directory.unwrap().keep()).unwrap();
    for (path, text) in FILES {
        xcpp_tree::write_if_changed(&top.join(path), text.as_bytes()).unwrap();
    }
    top
});

/// A fresh view of the scratch tree, with `contents` at the logical `path`.
pub fn tree_with(path: &str, contents: &[u8]) -> VirtualTree {
    let roots = vec![SCRATCH.join("upper"), SCRATCH.join("lower")];
    std::fs::write(roots[0].join(path), contents).unwrap();
    VirtualTree::new(roots)
}

/// Every message can be shown, and is short enough to read.
pub fn show(diagnostic: &Diagnostic) {
    const LONGEST: usize = 64 << 10;
    let shown = diagnostic.to_string();
    assert!(shown.len() < LONGEST, "a message of {} bytes", shown.len());
}

/// A mistake in a file says where it is.
pub fn show_placed(diagnostic: &Diagnostic) {
    assert!(diagnostic.place.is_some(), "no place in: {diagnostic}");
    show(diagnostic);
}
