//! Runs both tools at the same path and compares what they write.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;
use xcpp_testkit::{Outcome, Sandbox};

/// How many orders of Perl's hashes are tried before a difference counts.
const HASH_SEEDS: u32 = 24;

type Files = BTreeMap<String, String>;

pub fn mpc_root() -> String {
    std::env::var("XCPP_TEST_MPC_ROOT").unwrap_or_else(|_| "/usr/lib/ace/MPC".into())
}

/// The variables that select the installation, as words for a command line.
pub fn environment() -> String {
    format!("ACE_ROOT=/usr/lib/ace MPC_ROOT={}", mpc_root())
}

/// `line` is like `NAME=value mwc -type make`, and runs in `directory`.
///
/// Each file must have the bytes that Perl gives under some order of its hashes. Only a file that
/// differs between Perl's own runs may instead just have the same words.
#[track_caller]
pub fn assert_same(sandbox: &Sandbox, directory: &str, line: &str) -> usize {
    let tool = line.split(' ').find(|word| !word.contains('=')).unwrap();
    let (variables, arguments) = line.split_once(tool).unwrap();
    let run = |program: &str| {
        let line = format!("{} {variables} {program} {arguments}", environment());
        let mut command = sandbox.command_line(&line);
        // Perl takes an empty variable for the start of every path.
        for (name, _) in std::env::vars_os().filter(|(_, value)| value.is_empty()) {
            command.env_remove(name);
        }
        generated(sandbox, command.current_dir(sandbox.path(directory)))
    };
    let perl = |seed| run(&format!("PERL_HASH_SEED={seed} {tool}-ace"));
    let (ours, first) = (run(&format!("xcpp {tool}")), perl(1));
    assert_eq!(
        Vec::from_iter(ours.keys()),
        Vec::from_iter(first.keys()),
        "`{line}`"
    );
    let mut open = Vec::from_iter(ours.keys().filter(|path| ours[*path] != first[*path]));
    for seed in 2..=HASH_SEEDS {
        if open.is_empty() {
            break;
        }
        let other = perl(seed);
        open.retain(|&path| {
            let varies = other[path] != first[path];
            !(varies && words(&other[path]) == words(&ours[path]))
        });
    }
    if let Some(&path) = open.first() {
        let mut pairs = first[path]
            .lines()
            .chain(["(end)"])
            .zip(ours[path].lines().chain(["(end)"]));
        let (theirs, ours) = pairs
            .find(|(theirs, ours)| theirs != ours)
            .unwrap_or_default();
        panic!("`{line}` differs in {open:?}\nperl: {theirs:?}\nxcpp: {ours:?}");
    }
    ours.len()
}

fn words(text: &str) -> BTreeSet<&str> {
    text.split([' ', '\t', '\r', '\n', ';', ':', '"', '<', '>'])
        .collect()
}

/// What the command adds or changes. The sandbox is then put back as it was.
#[track_caller]
fn generated(sandbox: &Sandbox, command: &mut Command) -> Files {
    let before = sandbox.snapshot("");
    Outcome::of(command).succeeds();
    let mut files = Files::new();
    for (path, bytes) in sandbox.snapshot("") {
        match before.get(&path) {
            Some(old) if *old == bytes => continue,
            Some(old) => sandbox.write(&path, old),
            None => sandbox.remove(&path),
        };
        files.insert(
            path,
            without_run_details(&String::from_utf8(bytes).unwrap()),
        );
    }
    files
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
