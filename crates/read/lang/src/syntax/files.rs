//! The tree of files at the end of a project.

use super::switches::{self, Selector, SwitchBlock, Target};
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

pub fn tree(scanner: &mut Scanner) -> Result<Vec<Element>> {
    scanner.braced(element)
}

fn element(scanner: &mut Scanner) -> Result<Element> {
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
            elements: tree(scanner)?,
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
        options.push(file_option(scanner)?);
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

fn file_option(scanner: &mut Scanner) -> Result<FileOption> {
    let start = scanner.position();
    if scanner.eat_keyword("exclude") {
        let place = scanner.place_from(start);
        Ok(FileOption::Exclude(switches::selector(scanner)?, place))
    } else if matches!(scanner.peek(), Some('+' | '-')) {
        switches::block(scanner, &Target::NAMES[..2]).map(FileOption::Switches)
    } else {
        Err(scanner.expected_among("`exclude`, or a block such as `+cpp { }`", ["exclude"]))
    }
}
