//! Tables of what Perl MPC writes, in `recorded/`. They hold only templates of our own, so xcpp is
//! checked against them with no MPC installed.
//!
//! A table is a [`Case`] followed by commands. Each command is a line `>>> mwc ...`, and then what
//! it writes: every file after a line `=== path`, or the one line `=== fails`. A line `release 5`
//! in the head means MPC 5, not 4.1. In the text, `$HERE` is the directory, `␍` a carriage return
//! and `∎` a missing end of line. GUIDs depend on the directory, so they are numbered.
//!
//! With `XCPP_TEST_RECORD=1`, the test that runs Perl writes its output into the tables.

use crate::cases::Case;
use crate::compare::{has_cmake, mpc_root, written_in};
use xcpp_testkit::{Sandbox, repository, sandbox};

const INSTALLATION: &str = "
    --- mpc/templates/name.mpd
    <%project_name%>
    --- mpc/templates/empty.mpt
    --- mpc/config/global.features
    --- mpc/config/default.rel
    *_ROOT
    --- ace/bin/MakeProjectCreator/config/MPC.cfg
    dynamic_types = $ACE_ROOT/bin/MakeProjectCreator
";

struct Table {
    path: String,
    text: String,
}

impl Table {
    fn all() -> Vec<Self> {
        let directory = repository().join("crates/xcpp/tests/mpc_compat/recorded");
        let entries = directory.read_dir_utf8().unwrap().map(Result::unwrap);
        let mut tables = Vec::from_iter(entries.map(|entry| Self {
            text: std::fs::read_to_string(entry.path()).unwrap(),
            path: entry.into_path().into(),
        }));
        tables.sort_by(|a, b| a.path.cmp(&b.path));
        tables
    }

    fn is_of_mpc_5(&self) -> bool {
        self.text.lines().any(|line| line == "release 5")
    }

    /// The table with what the commands write now. `start` gives the words that start a tool.
    fn run(&self, sandbox: &Sandbox, start: impl Fn(&str) -> String) -> String {
        let mut parts = self.text.split("\n>>> ");
        let mut text = parts.next().unwrap().to_owned() + "\n";
        let (root, here) = (sandbox.root(), sandbox.path("top"));
        Case::parse(&text.replace("$HERE", here.as_str()).replace('␍', "\r")).write(sandbox);
        for line in parts.map(|part| part.lines().next().unwrap()) {
            let words = shlex::split(&line.replace("$HERE", here.as_str())).unwrap();
            let tool = words.iter().position(|word| !word.contains('=')).unwrap();
            let quoted = |words: &[String]| shlex::try_join(words.iter().map(|w| &**w)).unwrap();
            let command = format!(
                "MPC_ALWAYS_SORT=1 MPC_ROOT={root}/mpc ACE_ROOT={root}/ace {} {} {}",
                quoted(&words[..tool]),
                start(&words[tool]),
                quoted(&words[tool + 1..]),
            );
            text += &format!(">>> {line}\n{}", shown(sandbox, &command));
        }
        text
    }

    /// The first line that `found` does not have right.
    fn difference(&self, found: &str) -> Option<String> {
        let lines = |text| str::lines(text).chain(["(end)"]);
        let mut pairs = lines(&self.text).zip(lines(found)).zip(1..);
        let ((recorded, found), number) = pairs.find(|((recorded, found), _)| recorded != found)?;
        let path = &self.path;
        Some(format!(
            "{path}:{number}\n  recorded: {recorded}\n  found:    {found}\n"
        ))
    }
}

/// What a command writes, as a table shows it.
fn shown(sandbox: &Sandbox, command: &str) -> String {
    let Ok(files) = written_in(sandbox, "top", command) else {
        return "=== fails\n".to_owned();
    };
    let mut text = String::new();
    for (path, contents) in files {
        let bytes = Vec::from_iter(contents.chars().map(|byte| byte as u8));
        let is_ended = bytes.is_empty() || bytes.ends_with(b"\n");
        let end = if is_ended { "" } else { "∎\n" };
        let path = path.strip_prefix("top/").unwrap();
        text += &format!("=== {path}\n{}{end}", String::from_utf8_lossy(&bytes));
    }
    let mut text = text.replace(sandbox.path("top").as_str(), "$HERE");
    for number in 1.. {
        let Some(second_field) = text.find("-FECA-1BAD-") else {
            break;
        };
        text = text.replace(&text[second_field - 8..][..36], &format!("GUID{number}"));
    }
    text.replace('\r', "␍")
}

#[test]
fn xcpp_writes_what_is_recorded() {
    let tables = Table::all();
    assert!(tables.len() > 100);
    let differences = String::from_iter(tables.iter().filter_map(|table| {
        let sandbox = sandbox!(INSTALLATION);
        if !table.is_of_mpc_5() {
            sandbox.write("mpc/modules/Version.pm", "$version = '4.1';\n");
        }
        table.difference(&table.run(&sandbox, |tool| format!("xcpp {tool}")))
    }));
    assert!(differences.is_empty(), "{differences}");
}

/// Debian has no MPC 5, so its tables are checked only with `XCPP_TEST_MPC_ROOT`.
#[test]
#[ignore = "needs mpc-ace"]
fn perl_writes_what_is_recorded() {
    let mut tables = Table::all();
    tables.retain(|table| table.is_of_mpc_5() == has_cmake());
    assert!(!tables.is_empty());
    let differences = String::from_iter(tables.iter().filter_map(|table| {
        let sandbox = sandbox!(INSTALLATION);
        let modules = "bin/MakeProjectCreator/modules";
        sandbox
            .shell(&format!(
                "ln -s '{}/modules' mpc; ln -s /usr/lib/ace/{modules} ace/{modules}
                 cp /usr/lib/ace/bin/mwc.pl /usr/lib/ace/bin/mpc.pl ace/bin",
                mpc_root()
            ))
            .succeeds();
        let scripts = sandbox.path("ace/bin");
        let found = table.run(&sandbox, |tool| {
            // A table may set `PERL5LIB` itself.
            format!(
                "perl -I '{}' -MSortedHashes {scripts}/{tool}.pl",
                repository().join("scripts/mpc")
            )
        });
        if std::env::var_os("XCPP_TEST_RECORD").is_some() {
            std::fs::write(&table.path, &found).unwrap();
        }
        table.difference(&found)
    }));
    assert!(differences.is_empty(), "{differences}");
}
