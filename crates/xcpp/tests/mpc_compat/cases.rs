//! Small cases for each keyword, option and defaulting rule.
//!
//! A case starts with `touch` lines that name empty files, and the commands to compare.
//! Its other files follow, each after a `--- path` line. All is in the directory `top`.

use crate::compare::{assert_same, has_cmake};
use xcpp_testkit::sandbox;

/// A command that names no type runs once with each of these.
fn usual_types() -> Vec<&'static str> {
    let always = ["-type make", "-type gnuace", "-type vs2022"].into_iter();
    always.chain(has_cmake().then_some("-type cmake")).collect()
}

fn check(case: &str) {
    let (head, files) = case.split_at(case.find("\n--- ").unwrap_or(case.len()));
    let sandbox = sandbox!(&files.replace("\n--- ", "\n--- top/"));
    for line in head.lines() {
        if let Some(paths) = line.strip_prefix("touch ") {
            paths
                .split(' ')
                .for_each(|path| _ = sandbox.write(&format!("top/{path}"), ""));
            continue;
        }
        let types = if line.contains("-type") {
            vec![""]
        } else {
            usual_types()
        };
        for types in types {
            let line = format!("{line} {types}").replace("$HERE", sandbox.path("top").as_str());
            assert_ne!(
                assert_same(&sandbox, "top", &line),
                0,
                "`{line}` writes nothing"
            );
        }
    }
}

macro_rules! cases {
    ($($name:ident)*) => {$(
        #[test]
        #[ignore = "needs mpc-ace"]
        fn $name() {
            check(include_str!(concat!("cases/", stringify!($name), ".txt")));
        }
    )*};
}

cases! {
    assignments
    autoconf_script
    command_helpers
    command_helpers_together
    custom_chains
    custom_outputs
    custom_rules
    default_files
    default_targets
    features
    file_patterns
    groups
    implicit
    inheritance
    keywords
    languages
    names
    oddities
    orders
    own_template
    precompiled_headers
    recursive_paths
    relative
    shared_sources
    specific
    template_variables
    verbatim
    workspace_entries
    workspace_scopes
}

#[test]
#[ignore = "needs mpc-ace"]
fn bytes_in_an_unknown_code_page() {
    let sandbox = sandbox!("--- top/a.cpp");
    let project =
        b"project { // \xa9\nmacros += CAF\xc9\nverbatim(make, top) {\n# \x83\x41\n}\n}\n";
    sandbox.write("top/p.mpc", project);
    sandbox.write("top/own.mpd", b"\xa9 <%macros%>\n");
    for line in ["mwc -type make -type vc9", "mwc -type make -template own"] {
        assert_ne!(assert_same(&sandbox, "top", line), 0);
    }
}
