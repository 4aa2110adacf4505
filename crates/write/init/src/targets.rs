//! Divides sources into programs and the library that they share.

use crate::plain_name;
use crate::source::Source;
use crate::survey::Survey;
use std::collections::BTreeSet;
use xcpp_tree::LogicalPath;

/// Directories whose sources are everybody's, even if one of them has a `main`.
const SHARED_DIRECTORIES: [&str; 5] = ["", "src", "source", "sources", "lib"];
/// A lone `main` in one of these is not what the other sources are for.
const SIDE_DIRECTORIES: [&str; 6] = ["test", "tests", "example", "examples", "samples", "demo"];

pub struct Program<'s> {
    pub name: String,
    pub main: &'s Source,
    /// A directory that holds no other program. All its sources belong to this one.
    pub directory: Option<LogicalPath>,
}

pub struct Targets<'s> {
    pub programs: Vec<Program<'s>>,
    /// `None` if a single program is all there is, or if the programs share no source.
    pub library: Option<String>,
}

impl Program<'_> {
    pub fn owns(&self, file: &Source) -> bool {
        file.path == self.main.path || self.directory.as_ref().is_some_and(|d| file.is_under(d))
    }
}

pub fn divide<'s>(survey: &'s Survey, name: &str, wants_library: bool) -> Targets<'s> {
    let is_built =
        |file: &&Source| file.is_compiled() && !survey.included_sources.contains(&file.path);
    let sources: Vec<_> = survey.files.iter().filter(is_built).collect();
    let mains: Vec<_> = sources
        .iter()
        .copied()
        .filter(|file| file.has_main)
        .collect();
    let is_aside = |main: &Source| main.path.segments().any(|s| SIDE_DIRECTORIES.contains(&s));
    if let [main] = mains[..]
        && !wants_library
        && !is_aside(main)
    {
        let (name, directory) = (name.to_owned(), Some(LogicalPath::root()));
        return Targets {
            programs: vec![Program {
                name,
                main,
                directory,
            }],
            library: None,
        };
    }
    let mut taken = BTreeSet::new();
    let programs = mains.iter().map(|&main| Program {
        name: unique(&program_name(main, name), &mut taken),
        directory: own_directory(main, &mains),
        main,
    });
    let programs: Vec<_> = programs.collect();
    let is_shared = |file: &&Source| !programs.iter().any(|program| program.owns(file));
    let has_library = programs.is_empty() || sources.iter().any(is_shared);
    let library = has_library.then(|| match taken.contains(&name.to_lowercase()) {
        true => unique(&format!("{name}_lib"), &mut taken),
        false => name.to_owned(),
    });
    Targets { programs, library }
}

fn is_shared_directory(directory: &LogicalPath) -> bool {
    SHARED_DIRECTORIES.contains(&directory.as_str())
}

/// `tool` for both `tool/main.c` and `tool/src/main.c`.
fn home(main: &Source) -> LogicalPath {
    let directory = main.directory();
    match directory.name() {
        "src" => directory.parent().unwrap_or_default(),
        _ => directory,
    }
}

fn own_directory(main: &Source, mains: &[&Source]) -> Option<LogicalPath> {
    let directory = home(main);
    let is_alone = mains.iter().filter(|m| m.is_under(&directory)).count() == 1;
    (is_alone && !is_shared_directory(&directory)).then_some(directory)
}

fn program_name(main: &Source, whole: &str) -> String {
    match (main.stem(), home(main)) {
        ("main", directory) if is_shared_directory(&directory) => whole.to_owned(),
        ("main", directory) => plain_name(directory.name()),
        (stem, _) => plain_name(stem),
    }
}

/// Names become file names, so they must differ in more than letter case.
fn unique(name: &str, taken: &mut BTreeSet<String>) -> String {
    let mut candidate = name.to_owned();
    let mut number = 1;
    while !taken.insert(candidate.to_lowercase()) {
        number += 1;
        candidate = format!("{name}{number}");
    }
    candidate
}
