//! However an editor saved a file, it means the same.

use xcpp_testkit::{Sandbox, sandbox};

/// In every file the last line and a letter outside ASCII change the result.
const XCPP: &str = r#"
    --- .xcwsroot
    --- local.xcpp
    // Einstellungen für alle
    workspace = "all.xcws"
    virtualTree = { "." }
    $Extra = "café"
    --- all.xcws
    "Café"
    {
        "app"
    }
    --- base.xcpjh
    @def Sources =
    {
        "café.c"
    }
    @def Folder = "Quellen"
    --- app/app.xcpj
    $TARGET_TYPE = "Console Application"
    $ROOT_TO_PROJDIR = "app"
    #include "base.xcpjh"
    {
        "." as Folder { Sources }
        "../
            app" as "Résumé" { "notes.txt" }
    }
    --- app/café.c
    --- app/notes.txt
"#;

const MPC: &str = r#"
    --- all.mwc
    workspace(all) {
        cmdline += -feature_file my.features
        café.mpc
    }
    --- my.features
    // désactivé
    ssl = 0
    --- base.mpb
    feature(!ssl) {
        Source_Files {
            café.c
        }
    }
    --- café.mpc
    project(app) : base {
        exename = \
            café
    }
    --- café.c
    --- other.c
"#;

const BUILD2: &str = r#"
    --- build/bootstrap.build
    # Café
    project = app
    --- build/root.build
    using c
    name = café
    --- buildfile
    if true
    {
        sources = \
            c{café}
    }
    exe{$name}: $sources
    --- café.c
    --- other.c
"#;

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let windows = marked.replace('\n', "\r\n");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16", utf16(&windows, u16::to_le_bytes)),
        ("big-endian UTF-16", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", text.chars().map(|c| c as u8).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        (
            "tabs",
            text.replace("    ", "\t").replace(" = ", "\t=\t").into(),
        ),
        ("trailing blanks", text.replace('\n', " \t\n").into()),
        ("no final newline", text.trim_end().into()),
    ]
}

#[track_caller]
fn check(sandbox: &Sandbox, command: &str, files: &[&str]) {
    let result = || {
        let outcome = sandbox.run(command).succeeds();
        outcome.stdout + &outcome.stderr
    };
    let clean = result();
    assert!(
        clean.contains("café.c") && !clean.contains("other.c"),
        "{clean}"
    );
    for file in files {
        let text = sandbox.read(file);
        for (change, bytes) in variants(&text) {
            sandbox.write(file, bytes);
            assert_eq!(result(), clean, "{file} with {change}");
        }
        sandbox.write(file, text);
    }
}

#[test]
fn xcpp_files() {
    let files = ["all.xcws", "base.xcpjh", "app/app.xcpj"];
    check(&sandbox!(XCPP), "xcpp describe all.xcws --json", &files);
}

#[test]
fn configuration_files() {
    let sandbox = sandbox!(XCPP);
    sandbox.edit("base.xcpjh", "café.c", "$(Extra).c");
    check(&sandbox, "xcpp describe local.xcpp --json", &["local.xcpp"]);
}

#[test]
fn mpc_files() {
    let files = ["all.mwc", "my.features", "base.mpb", "café.mpc"];
    check(&sandbox!(MPC), "xcpp describe all.mwc --json", &files);
}

#[test]
fn buildfiles() {
    let files = ["build/bootstrap.build", "build/root.build", "buildfile"];
    check(&sandbox!(BUILD2), "xcpp describe buildfile --json", &files);
}
