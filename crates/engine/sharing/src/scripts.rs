//! What a shell script may use, as far as its text tells.

use camino::Utf8PathBuf;
use indexmap::IndexSet;
use std::io::Read;
use xcpp_tree::paths;

/// A longer script is a program of its own, and not a wrapper around one.
const LONGEST_WRAPPER: u64 = 64 << 10;

/// Their output differs from one run or one machine to the next.
pub const UNSTEADY_PROGRAMS: [&str; 15] = [
    "curl", "date", "env", "find", "git", "hg", "hostname", "id", "ls", "nproc", "printenv", "svn",
    "uname", "wget", "whoami",
];

/// Each word that could name a program or a file, also inside an option.
pub fn names(script: &str) -> IndexSet<String> {
    let pieces = script
        .split(|c: char| c.is_whitespace() || "=,<>;&|'\"`(){}@".contains(c))
        .map(str::to_owned);
    let words = pieces.chain(shlex::Shlex::new(script));
    words
        .filter(|word| {
            !word.is_empty() && !word.starts_with('-') && !word.contains(['$', '\n', '\0'])
        })
        .collect()
}

/// The names after `$` or `${`, and between `%`.
pub fn variables(script: &str) -> IndexSet<&str> {
    let rests = script
        .split(['$', '%'])
        .skip(1)
        .map(|rest| rest.strip_prefix('{').unwrap_or(rest));
    let names = rests.filter_map(|rest| {
        rest.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
            .next()
    });
    names.filter(|name| !name.is_empty()).collect()
}

/// Where a shell would find a program of this name.
pub fn find_program(name: &str, search_path: &str) -> Option<String> {
    let suffix = std::env::consts::EXE_SUFFIX;
    let name = [name.strip_suffix(suffix).unwrap_or(name), suffix].concat();
    let directories = std::env::split_paths(search_path).flat_map(Utf8PathBuf::try_from);
    directories
        .map(|directory| paths::child(&directory, &name).into_string())
        .find(is_program)
}

fn is_program(path: &String) -> bool {
    paths::is_absolute(path)
        && std::fs::metadata(path)
            .is_ok_and(|found| found.is_file() && xcpp_tree::is_executable(&found))
}

/// The programs that a script in the place of a compiler may start. None if it is no script.
pub fn programs_behind(program: &str, variable: &dyn Fn(&str) -> Option<String>) -> Vec<String> {
    let mut bytes = Vec::new();
    _ = std::fs::File::open(program)
        .and_then(|file| file.take(LONGEST_WRAPPER).read_to_end(&mut bytes));
    let script = String::from_utf8_lossy(if bytes.starts_with(b"#!") {
        &bytes
    } else {
        &[]
    });
    let values = Vec::from_iter(
        variables(&script)
            .into_iter()
            .filter(|name| *name != "_")
            .filter_map(variable),
    );
    let code = script
        .lines()
        .filter(|line| !line.trim_start().starts_with('#'))
        .chain(values.iter().map(String::as_str));
    let search_path = variable("PATH").unwrap_or_default();
    code.flat_map(names)
        .filter_map(|name| {
            if name.contains('/') {
                Some(name).filter(is_program)
            } else {
                find_program(&name, &search_path)
            }
        })
        .collect()
}
