//! The grammar of `.mwc` and `.mwb` files.

use super::{Assignment, Branches, Line, Lines, Parent, TypeTest};
use std::sync::Arc;
use xcpp_source::{Place, Result, SourceFile};

/// How deeply the blocks of a workspace may be nested.
const MAX_NESTING: usize = 64;

pub(crate) struct Definition {
    pub name: Option<String>,
    pub parents: Vec<Parent>,
    pub items: Vec<Item>,
    pub place: Place,
}

pub(crate) enum Item {
    /// A project file, a directory, another workspace, or a pattern for those.
    Path(Line),
    Assign(Assignment),
    Exclude(Vec<TypeTest>, Vec<Item>),
    Associate(String, Vec<Item>),
    Specific(Branches<Item>),
    /// A block of any other name, which confines the assignments in it.
    Scope(Vec<Item>),
}

pub(crate) fn parse(file: &Arc<SourceFile>) -> Result<Vec<Definition>> {
    let mut lines = Lines::new(file);
    let mut definitions = Vec::new();
    while let Some(line) = lines.next() {
        let header = line.header().filter(|header| header.keyword == "workspace");
        let header = header.ok_or_else(|| line.unexpected("`workspace {`"))?;
        definitions.push(Definition {
            name: header.argument.map(str::to_owned),
            parents: line.parents(&header)?,
            items: items(&mut lines, &line, 0)?,
            place: line.place.clone(),
        });
    }
    Ok(definitions)
}

fn items(lines: &mut Lines, opening: &Line, depth: usize) -> Result<Vec<Item>> {
    let mut items = Vec::new();
    while let Some(line) = lines.inside(opening)? {
        items.push(item(lines, line, depth)?);
    }
    Ok(items)
}

fn item(lines: &mut Lines, line: Line, depth: usize) -> Result<Item> {
    if let Some(assignment) = lines.assignment(&line)? {
        return Ok(Item::Assign(assignment));
    }
    let Some(header) = line.header() else {
        if line.text.starts_with('}') {
            return Err(line.unexpected("a path, an assignment or a block"));
        }
        return Ok(Item::Path(line));
    };
    if depth == MAX_NESTING {
        return Err(line.error(format!("blocks are nested more than {MAX_NESTING} deep")));
    }
    let (argument, depth) = (header.argument, depth + 1);
    Ok(match header.keyword.to_ascii_lowercase().as_str() {
        "workspace" => return Err(line.error("a workspace cannot start inside another")),
        "exclude" => Item::Exclude(TypeTest::parse_list(argument), items(lines, &line, depth)?),
        "associate" => {
            let name = argument.unwrap_or("default").to_owned();
            Item::Associate(name, items(lines, &line, depth)?)
        }
        "specific" => {
            Item::Specific(lines.branches(&line, argument, |lines, line| item(lines, line, depth))?)
        }
        _ => Item::Scope(items(lines, &line, depth)?),
    })
}
