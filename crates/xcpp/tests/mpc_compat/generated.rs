//! Made-up projects, workspaces and templates, from the grammars in `grammars/`.
//!
//! A line `= name` starts a rule, and each indented line is one of its equally likely choices:
//!
//! - `~name~` is one choice of a rule, and `~name*3~` none to three of them, a line each.
//! - `~here~` names the current directory and `~earlier~` an earlier one. `~unique~` is a new number.
//! - ` | ` is a line break, and `-` alone the empty choice.
//! - A line `--- path` starts a file, and `+++ path` adds to one.
//!
//! A tree is the rule `directory` many times, then the rule `workspace`. Set `XCPP_TEST_SEED` to
//! try other trees.

use crate::compare::{assert_same, compare, has_cmake};
use std::collections::BTreeMap;
use xcpp_testkit::{Sandbox, sandbox};

struct Maker {
    rules: BTreeMap<&'static str, Vec<&'static str>>,
    random: fastrand::Rng,
    /// The last one is being made.
    directories: Vec<String>,
    numbers_used: usize,
}

impl Maker {
    fn new(grammar: &'static str, seed: u64) -> Self {
        let rules = grammar.split("\n= ").skip(1).map(|rule| {
            let mut lines = rule.lines();
            let name = lines.next().unwrap();
            (name, lines.filter_map(|l| l.strip_prefix("  ")).collect())
        });
        Self {
            rules: rules.collect(),
            random: fastrand::Rng::with_seed(seed),
            directories: Vec::new(),
            numbers_used: 0,
        }
    }

    fn expand(&mut self, name: &str) -> String {
        if let Some((name, most)) = name.split_once('*') {
            let count = self.random.usize(..=most.parse::<usize>().unwrap());
            return Vec::from_iter((0..count).map(|_| self.expand(name))).join("\n");
        }
        let (here, earlier) = self.directories.split_last().unwrap();
        let choice = match name {
            "here" => return here.clone(),
            "earlier" => return self.random.choice(earlier).unwrap_or(here).clone(),
            "unique" => {
                self.numbers_used += 1;
                return self.numbers_used.to_string();
            }
            _ => *self.random.choice(&self.rules[name]).unwrap(),
        };
        let choice = if choice == "-" { "" } else { choice };
        let choice = choice.replace(" | ", "\n");
        let pieces = choice.split('~').enumerate();
        String::from_iter(pieces.map(|(index, piece)| match index % 2 {
            0 => piece.to_owned(),
            _ => self.expand(piece),
        }))
    }

    /// The directories are made in another order than that of their names.
    fn tree(&mut self, size: usize) -> Sandbox {
        let mut names = Vec::from_iter((0..size).map(|number| format!("d{number:03}")));
        self.random.shuffle(&mut names);
        let mut text = String::new();
        for name in names {
            self.directories.push(name);
            text += &(self.expand("directory") + "\n");
        }
        text += &self.expand("workspace");
        let (mut files, mut path) = (BTreeMap::<_, String>::new(), "");
        for line in text.lines().filter(|line| !line.is_empty()) {
            match line.split_at_checked(4) {
                Some(("--- ", new)) => (path, _) = (new, files.insert(new, String::new())),
                Some(("+++ ", known)) => path = known,
                _ => files.entry(path).or_default().extend([line, "\n"]),
            }
        }
        let sandbox = sandbox!();
        for (path, text) in files {
            sandbox.write(&format!("top/{path}"), text);
        }
        sandbox
    }
}

/// One tree for each item, with seeds that count up.
fn trees<T>(
    grammar: &'static str,
    size: usize,
    items: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = (Sandbox, T)> {
    let first = std::env::var("XCPP_TEST_SEED").map_or(0, |seed| seed.parse().unwrap());
    let tree = move |(seed, item)| (Maker::new(grammar, seed).tree(size), item);
    (first..).zip(items).map(tree)
}

#[test]
#[ignore = "needs mpc-ace"]
fn projects() {
    let types = [
        "make",
        "gnuace -name_modifier *_x -apply_project",
        "gnuace",
        "gnuace -static -genins",
        "automake",
        "nmake",
        "bmake -expand_vars",
        "html",
        "vc6",
        "vc9 -hierarchy -gendot",
        "vs2022",
    ];
    let types = types.into_iter().chain(has_cmake().then_some("cmake"));
    for (sandbox, name) in trees(include_str!("grammars/projects.txt"), 40, types) {
        assert!(assert_same(&sandbox, "top", &format!("mwc w.mwc -type {name}")) > 30);
    }
}

#[test]
#[ignore = "needs mpc-ace"]
fn workspaces() {
    let types = ["make", "gnuace", "automake", "nmake", "vc9"].repeat(8);
    let mut compared = 0;
    for (sandbox, name) in trees(include_str!("grammars/workspaces.txt"), 1, types) {
        let line = format!("OWN_ROOT={} mwc w.mwc -type {name}", sandbox.path("top"));
        compared += usize::from(compare(&sandbox, "top", &line).is_ok());
    }
    assert!(compared > 20, "Perl took only {compared} workspaces");
}

#[test]
#[ignore = "needs mpc-ace"]
fn templates() {
    for (sandbox, name) in trees(
        include_str!("grammars/templates.txt"),
        900,
        ["make", "nmake"],
    ) {
        assert_eq!(
            assert_same(&sandbox, "top", &format!("mwc w.mwc -type {name}")),
            3
        );
    }
}
