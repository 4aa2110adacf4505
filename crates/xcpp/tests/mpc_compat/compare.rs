//! Runs both tools at the same path and compares what they write.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;
use xcpp_testkit::{Outcome, Sandbox, repository};

/// The contents by path. Each byte is one character.
pub type Files = BTreeMap<String, String>;

pub fn mpc_root() -> String {
    std::env::var("XCPP_TEST_MPC_ROOT").unwrap_or_else(|_| "/usr/lib/ace/MPC".into())
}

pub fn has_cmake() -> bool {
    std::path::Path::new(&mpc_root())
        .join("templates/cmake.mpd")
        .exists()
}

/// The variables that select the installation, as words for a command line.
pub fn environment() -> String {
    format!("ACE_ROOT=/usr/lib/ace MPC_ROOT={}", mpc_root())
}

/// The variables that put Perl's hashes in xcpp's order.
pub fn sorted_hashes() -> String {
    let modules = repository().join("scripts/mpc");
    format!("'PERL5LIB={modules}' PERL5OPT=-MSortedHashes")
}

/// What a line like `NAME=value mwc-ace -type make` writes when it runs in `directory`, or the
/// messages with which it fails.
pub fn written_by(sandbox: &Sandbox, directory: &str, line: &str) -> Result<Files, String> {
    written_in(sandbox, directory, &format!("{} {line}", environment()))
}

/// Like [`written_by`], for a line that selects the installation itself.
pub fn written_in(sandbox: &Sandbox, directory: &str, line: &str) -> Result<Files, String> {
    let mut command = sandbox.command_line(line);
    // Perl takes an empty variable for the start of every path.
    for (name, _) in std::env::vars_os().filter(|(_, value)| value.is_empty()) {
        command.env_remove(name);
    }
    generated(sandbox, command.current_dir(sandbox.path(directory)))
}

/// Each file must have Perl's bytes. `line` is like `NAME=value mwc -type make`, and runs in
/// `directory`. Returns the number of files.
#[track_caller]
pub fn assert_same(sandbox: &Sandbox, directory: &str, line: &str) -> usize {
    compare(sandbox, directory, line)
        .unwrap_or_else(|said| panic!("Perl refuses `{line}`:\n{said}"))
}

/// Like [`assert_same`], but returns Perl's messages if that fails.
#[track_caller]
pub fn compare(sandbox: &Sandbox, directory: &str, line: &str) -> Result<usize, String> {
    let tool = line.split(' ').find(|word| !word.contains('=')).unwrap();
    let (variables, arguments) = line.split_once(tool).unwrap();
    let run = |program: String| {
        written_by(
            sandbox,
            directory,
            &format!("{variables} {program} {arguments}"),
        )
    };
    let theirs = run(format!("{} /usr/lib/ace/bin/{tool}.pl", sorted_hashes()))?;
    let ours = run(format!("xcpp {tool}")).unwrap_or_else(|said| panic!("`{line}` fails:\n{said}"));
    let paths = BTreeSet::from_iter(theirs.keys().chain(ours.keys()));
    let differing = paths
        .into_iter()
        .filter(|path| theirs.get(*path) != ours.get(*path));
    let report = String::from_iter(differing.take(10).map(|path| {
        let lines = |files| lines_of(files, path);
        let mut pairs = lines(&theirs).zip(lines(&ours));
        let (theirs, ours) = pairs.find(|(theirs, ours)| theirs != ours).unwrap();
        format!("\n{path}\n  perl: {theirs:?}\n  xcpp: {ours:?}")
    }));
    assert!(report.is_empty(), "`{line}` differs in:{report}");
    Ok(ours.len())
}

fn lines_of<'f>(files: &'f Files, path: &str) -> impl Iterator<Item = &'f str> + use<'f> {
    let text = files.get(path).map_or("(no such file)", String::as_str);
    text.split_inclusive('\n').chain(["(end)"])
}

/// What the command adds or changes. The sandbox is then put back as it was.
fn generated(sandbox: &Sandbox, command: &mut Command) -> Result<Files, String> {
    let before = sandbox.snapshot("");
    let outcome = Outcome::of(command);
    let mut files = Files::new();
    for (path, bytes) in sandbox.snapshot("") {
        match before.get(&path) {
            Some(old) if *old == bytes => continue,
            Some(old) => sandbox.write(&path, old),
            None => sandbox.remove(&path),
        };
        let text = String::from_iter(bytes.into_iter().map(char::from));
        files.insert(path, without_run_details(&text));
    }
    match outcome.status {
        Some(0) => Ok(files),
        _ => Err(outcome.stdout + &outcome.stderr),
    }
}

/// Drops the command in a workspace's comment, and the random number of `<%temporary%>`.
fn without_run_details(text: &str) -> String {
    let mut lines = text.split_inclusive('\n');
    let mut kept = String::new();
    while let Some(line) = lines.next() {
        let pieces = line.split_inclusive("$.");
        kept.extend(pieces.enumerate().map(|(index, piece)| match index {
            0 => piece,
            _ => piece.trim_start_matches(|c: char| c.is_ascii_digit()),
        }));
        if line.contains("MPC Command:") {
            lines.next();
        }
    }
    kept
}
