//! The tree of files at the end of a project.

use super::switches::{self, Selector, SwitchBlock, Target};
use super::tests::{self, TestKey, TestRule};
use super::{Literal, Scanner};
use xcpp_source::{Place, Result};

/// `"*.h"`, `+["a*" "b*"]` or `-["x"]`.
pub struct NameFilter {
    pub rejects: bool,
    pub patterns: Vec<Literal>,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    ThisDirectory,
    Recursive,
    Flat,
}

pub enum FileOption {
    Exclude(Selector, Place),
    Switches(SwitchBlock),
    Install(Literal),
    Private,
    Test(TestRule),
}

/// What the files of a tree become, which decides the rules that they can have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TreeKind {
    Project,
    Programs,
    Tests,
}

pub enum Element {
    Directory {
        path: Literal,
        folder: Option<Literal>,
        elements: Vec<Element>,
    },
    Files {
        filter: NameFilter,
        depth: Depth,
        options: Vec<FileOption>,
    },
    Directories(NameFilter),
}

pub fn tree(scanner: &mut Scanner, kind: TreeKind) -> Result<Vec<Element>> {
    scanner.braced(|scanner| element(scanner, kind))
}

fn element(scanner: &mut Scanner, kind: TreeKind) -> Result<Element> {
    if scanner.eat_keyword("directories") {
        return Ok(Element::Directories(name_filter(scanner)?));
    }
    let is_plain_string = scanner.at_string();
    if !is_plain_string && !matches!(scanner.peek(), Some('+' | '-' | '[')) {
        let what = "a file, a pattern or a directory in double quotes";
        return Err(scanner.expected_among(what, ["directories", "flat", "as", "exclude"]));
    }
    let mut filter = name_filter(scanner)?;
    if is_plain_string && (scanner.peek() == Some('{') || scanner.peek_name() == "as") {
        let renamed = scanner.eat_keyword("as");
        return Ok(Element::Directory {
            path: filter.patterns.remove(0),
            folder: renamed.then(|| scanner.path("a folder name")).transpose()?,
            elements: tree(scanner, kind)?,
        });
    }
    let depth = if scanner.eat_keyword("flat") {
        scanner.expect('*')?;
        Depth::Flat
    } else if scanner.eat('*') {
        Depth::Recursive
    } else {
        Depth::ThisDirectory
    };
    let mut options = Vec::new();
    while scanner.eat(if options.is_empty() { ':' } else { ',' }) {
        options.push(file_option(scanner, kind)?);
    }
    Ok(Element::Files {
        filter,
        depth,
        options,
    })
}

pub fn name_filter(scanner: &mut Scanner) -> Result<NameFilter> {
    let start = scanner.position();
    let rejects = !scanner.eat('+') && scanner.eat('-');
    let patterns = if scanner.peek() == Some('[') {
        scanner.list(['[', ']'], pattern_in_list)?
    } else {
        vec![scanner.path("a name or pattern")?]
    };
    Ok(NameFilter {
        rejects,
        patterns,
        place: scanner.place_from(start),
    })
}

/// `[*]` may be written without quotes.
fn pattern_in_list(scanner: &mut Scanner) -> Result<Literal> {
    let start = scanner.position();
    if !scanner.eat('*') {
        return scanner.path("a name or pattern");
    }
    Ok(Literal {
        text: "*".to_owned(),
        place: scanner.place_from(start),
    })
}

fn file_option(scanner: &mut Scanner, kind: TreeKind) -> Result<FileOption> {
    let start = scanner.position();
    if scanner.eat_keyword("exclude") {
        let place = scanner.place_from(start);
        Ok(FileOption::Exclude(switches::selector(scanner)?, place))
    } else if matches!(scanner.peek(), Some('+' | '-')) {
        let count = if kind == TreeKind::Project { 2 } else { 3 };
        switches::block(scanner, &Target::NAMES[..count]).map(FileOption::Switches)
    } else if kind == TreeKind::Project && scanner.eat_keyword("install") {
        scanner.expect('(')?;
        let directory = scanner.path("a directory of the prefix")?;
        scanner.expect(')').map(|()| FileOption::Install(directory))
    } else if kind == TreeKind::Project && scanner.eat_keyword("private") {
        Ok(FileOption::Private)
    } else if kind == TreeKind::Tests
        && TestKey::NAMES
            .iter()
            .any(|(_, name)| *name == scanner.peek_name())
    {
        tests::rule(scanner).map(FileOption::Test)
    } else {
        let mut keywords = vec!["exclude"];
        match kind {
            TreeKind::Project => keywords.extend(["install", "private"]),
            TreeKind::Programs => {}
            TreeKind::Tests => keywords.extend(TestKey::NAMES.map(|(_, name)| name)),
        }
        let what = format!(
            "`{}`, or a block such as `+cpp {{ }}`",
            keywords.join("`, `")
        );
        Err(scanner.expected_among(&what, keywords))
    }
}
