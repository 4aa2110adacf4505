//! Small cases for each keyword, option and defaulting rule.

use crate::compare::{assert_same, has_cmake};
use xcpp_testkit::{Sandbox, sandbox};

/// A head, and then files, each after a `--- path` line. In the head, `touch` lines name empty
/// files. All is in the directory `top`.
pub struct Case<'a> {
    head: &'a str,
    files: &'a str,
}

impl<'a> Case<'a> {
    pub fn parse(text: &'a str) -> Self {
        let first_file = text.find("\n--- ").map_or(text.len(), |end| end + 1);
        let (head, files) = text.split_at(if text.starts_with("--- ") {
            0
        } else {
            first_file
        });
        Self { head, files }
    }

    pub fn write(&self, sandbox: &Sandbox) {
        std::fs::create_dir_all(sandbox.path("top")).unwrap();
        let lists = self
            .head
            .lines()
            .filter_map(|line| line.strip_prefix("touch "));
        for path in lists.flat_map(|list| shlex::split(list).unwrap()) {
            sandbox.write(&format!("top/{path}"), "");
        }
        let mut files: Vec<(&str, String)> = Vec::new();
        for line in self.files.split_inclusive('\n') {
            match line.strip_prefix("--- ") {
                Some(path) => files.push((path.trim(), String::new())),
                None => files.last_mut().unwrap().1 += line,
            }
        }
        for (path, text) in files {
            sandbox.write(&format!("top/{path}"), text);
        }
    }
}

/// A command that names no type runs once with each of these.
fn usual_types() -> Vec<&'static str> {
    let always = ["-type make", "-type gnuace", "-type vs2022"].into_iter();
    always.chain(has_cmake().then_some("-type cmake")).collect()
}

/// The other lines of the head are the commands to compare.
fn check(text: &str) {
    let (case, sandbox) = (Case::parse(text), sandbox!());
    case.write(&sandbox);
    for line in case.head.lines().filter(|line| !line.starts_with("touch ")) {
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
