//! The grammar of `.mpc` and `.mpb` files.

use super::{Assignment, Branches, Header, Line, Lines, Operator, Parent};
use crate::keywords;
use crate::text::{comma_list, split_word};
use std::sync::Arc;
use xcpp_source::{Place, Result, SourceFile};

/// A `project` or `feature` block.
pub(crate) struct Definition {
    pub name: Option<String>,
    /// The features that must be on, or with `!` off, for the block to count.
    pub condition: Vec<String>,
    pub parents: Vec<Parent>,
    /// A mistake in a feature block matters only if the block counts.
    pub body: Result<Vec<Statement>>,
    pub place: Place,
}

pub(crate) enum Statement {
    Assign(Arc<Assignment>),
    Specific(Branches<Arc<Assignment>>),
    Files(FileBlock),
    Custom(CustomBlock),
    Verbatim(VerbatimBlock),
    /// The first of the candidates whose environment variables are all set replaces `$(name)`.
    Expand {
        name: String,
        candidates: Vec<String>,
    },
}

/// `Source_Files(list) { ... }` and the like.
pub(crate) struct FileBlock {
    pub tag: String,
    pub list: String,
    pub items: Vec<FileItem>,
    pub place: Place,
}

pub(crate) enum FileItem {
    File(Line),
    Assign(Assignment),
    Conditional(Branches<FileItem>),
    Group(String, Vec<FileItem>),
}

/// `Define_Custom` or `Modify_Custom`.
pub(crate) struct CustomBlock {
    pub tag: String,
    pub modifies: bool,
    pub parent: Option<Parent>,
    pub items: Vec<CustomItem>,
    pub place: Place,
}

pub(crate) enum CustomItem {
    Assign(Assignment),
    Keyword {
        name: String,
        setting: Option<String>,
        place: Place,
    },
    Optional(Optional, Operator),
}

/// `optional(part) { setting(condition) += values }`.
#[derive(Clone)]
pub(crate) struct Optional {
    pub part: String,
    pub setting: String,
    /// Options, with `&&` or `||` between them.
    pub condition: Vec<String>,
    pub values: Vec<String>,
}

pub(crate) struct VerbatimBlock {
    pub project_type: String,
    pub marker: String,
    pub appends: bool,
    pub lines: Arc<[String]>,
    pub place: Place,
}

pub(crate) fn parse(file: &Arc<SourceFile>) -> Result<Vec<Definition>> {
    let mut lines = Lines::new(file);
    let mut definitions = Vec::new();
    while let Some(line) = lines.next() {
        definitions.push(definition(&mut lines, &line)?);
    }
    Ok(definitions)
}

fn definition(lines: &mut Lines, line: &Line) -> Result<Definition> {
    let expected = || line.unexpected("`project {` or `feature(NAME) {`");
    let header = line.header().ok_or_else(expected)?;
    let mut definition = Definition {
        name: None,
        condition: Vec::new(),
        parents: line.parents(&header)?,
        body: Ok(Vec::new()),
        place: line.place.clone(),
    };
    match (header.keyword, header.argument) {
        ("project", name) => {
            definition.name = name.map(str::to_owned);
            definition.body = Ok(body(lines, line)?);
        }
        ("feature", Some(names)) => {
            definition.condition = comma_list(names).into_iter().map(str::to_owned).collect();
            let start = lines.clone();
            definition.body = body(lines, line);
            if definition.body.is_err() {
                *lines = start;
                lines.skip_block(line)?;
            }
        }
        (keyword, _) => return Err(expected().suggest(keyword, ["project", "feature"])),
    }
    Ok(definition)
}

fn body(lines: &mut Lines, opening: &Line) -> Result<Vec<Statement>> {
    let mut statements = Vec::new();
    while let Some(line) = lines.inside(opening)? {
        statements.push(match (lines.assignment(&line)?, line.header()) {
            (Some(assignment), _) => Statement::Assign(Arc::new(assignment)),
            (None, Some(header)) if header.keyword == "project" => {
                let error = line.error("a project cannot start inside another");
                return Err(error.note_at("this one has no closing `}`", &opening.place));
            }
            (None, Some(header)) => block(lines, &line, &header)?,
            (None, None) => return Err(line.unexpected("an assignment or a block")),
        });
    }
    Ok(statements)
}

fn block(lines: &mut Lines, line: &Line, header: &Header) -> Result<Statement> {
    let keyword = header.keyword.to_ascii_lowercase();
    let argument = header.argument.unwrap_or("default");
    let mut parents = line.parents(header)?;
    if parents.len() > usize::from(keyword == "define_custom") {
        return Err(line.error("only `Define_Custom` can inherit here, and from one rule only"));
    }
    Ok(match keyword.as_str() {
        "specific" => {
            Statement::Specific(lines.branches(line, header.argument, |lines, line| {
                let assignment = lines.assignment(&line)?.map(Arc::new);
                assignment.ok_or_else(|| line.unexpected("an assignment"))
            })?)
        }
        "verbatim" => Statement::Verbatim(verbatim(lines, line, argument)?),
        "expand" if header.argument.is_none() => {
            return Err(line.error("`expand` needs the name of a variable in parentheses"));
        }
        "expand" => {
            let mut candidates = lines.raw_block(line)?;
            candidates.retain(|candidate| !candidate.is_empty());
            let name = argument.to_owned();
            Statement::Expand { name, candidates }
        }
        "define_custom" | "modify_custom" => Statement::Custom(CustomBlock {
            tag: format!("{}_files", argument.to_ascii_lowercase()),
            modifies: keyword == "modify_custom",
            parent: parents.pop(),
            items: custom_items(lines, line)?,
            place: line.place.clone(),
        }),
        _ => Statement::Files(FileBlock {
            tag: keyword,
            list: argument.to_owned(),
            items: file_items(lines, line, false)?,
            place: line.place.clone(),
        }),
    })
}

fn verbatim(lines: &mut Lines, line: &Line, arguments: &str) -> Result<VerbatimBlock> {
    let [project_type, marker, rest @ ..] = &comma_list(arguments)[..] else {
        return Err(line.error("expected `verbatim(TYPE, LOCATION) {`"));
    };
    Ok(VerbatimBlock {
        project_type: project_type.to_ascii_lowercase(),
        marker: marker.to_string(),
        appends: rest.first().is_some_and(|flag| *flag != "0"),
        lines: lines.raw_block(line)?.into(),
        place: line.place.clone(),
    })
}

fn file_items(lines: &mut Lines, opening: &Line, in_group: bool) -> Result<Vec<FileItem>> {
    let mut items = Vec::new();
    while let Some(line) = lines.inside(opening)? {
        let header = line.header().filter(|header| header.parents.is_none());
        items.push(match header.map(|h| (h.keyword, h.argument)) {
            Some((_, None)) if in_group => return Err(line.error("groups cannot be nested")),
            Some((name, None)) => FileItem::Group(name.to_owned(), file_items(lines, &line, true)?),
            Some(("conditional", tests)) => {
                FileItem::Conditional(lines.branches(&line, tests, file_item)?)
            }
            Some((keyword, _)) => {
                let error = line.unexpected("a file, a group or `conditional`");
                return Err(error.suggest(keyword, ["conditional"]));
            }
            None => file_item(lines, line)?,
        });
    }
    Ok(items)
}

fn file_item(lines: &mut Lines, line: Line) -> Result<FileItem> {
    let assignment = lines.assignment(&line)?;
    Ok(assignment.map_or(FileItem::File(line), FileItem::Assign))
}

fn custom_items(lines: &mut Lines, opening: &Line) -> Result<Vec<CustomItem>> {
    let mut items = Vec::new();
    while let Some(line) = lines.inside(opening)? {
        if let Some(assignment) = lines.assignment(&line)? {
            items.push(CustomItem::Assign(assignment));
        } else if let Some(("optional", Some(part))) =
            line.header().map(|h| (h.keyword, h.argument))
        {
            if !keywords::is_name_part(part) {
                let error = line.error(format!("`{part}` cannot be optional"));
                return Err(error.suggest(part, keywords::rule_settings()));
            }
            while let Some(line) = lines.inside(&line)? {
                let item = optional(part, &line.text);
                items.push(item.ok_or_else(|| line.unexpected("`SETTING(OPTION) += VALUE`"))?);
            }
        } else {
            let item = keyword(&line);
            items.push(
                item.ok_or_else(|| line.unexpected("an assignment, `keyword` or `optional`"))?,
            );
        }
    }
    Ok(items)
}

/// One line of an `optional(part)` block, or `None` if it is malformed.
fn optional(part: &str, text: &str) -> Option<CustomItem> {
    let (setting, rest) = split_word(text);
    let (condition, rest) = rest.trim_start().strip_prefix('(')?.split_once(')')?;
    let (sign, values) = rest.split_once('=')?;
    let operator = match sign.trim_start() {
        "" => Operator::Set,
        "+" => Operator::Add,
        _ => return None,
    };
    let optional = Optional {
        part: part.to_owned(),
        setting: setting.to_ascii_lowercase(),
        condition: condition_terms(condition),
        values: comma_list(values).into_iter().map(str::to_owned).collect(),
    };
    (!setting.is_empty() && !condition.is_empty())
        .then_some(CustomItem::Optional(optional, operator))
}

/// `&&` and `||` need no space around them, and a `!` belongs to the option after it.
fn condition_terms(condition: &str) -> Vec<String> {
    let mut terms = Vec::new();
    let mut term = String::new();
    let mut characters = condition.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '&' | '|' if characters.next_if_eq(&character).is_some() => {
                terms.extend([std::mem::take(&mut term), String::from_iter([character; 2])]);
            }
            _ if !character.is_ascii_whitespace() => term.push(character),
            _ if term.ends_with('!') => {}
            _ => terms.push(std::mem::take(&mut term)),
        }
    }
    terms.push(term);
    terms.retain(|term| !term.is_empty());
    terms
}

fn keyword(line: &Line) -> Option<CustomItem> {
    let ("keyword", rest) = split_word(&line.text) else {
        return None;
    };
    let (name, rest) = split_word(rest.trim_start());
    let setting = rest.trim_start().strip_prefix('=').map(str::trim_start);
    let setting = setting.map(|setting| split_word(setting).0);
    (!name.is_empty()).then(|| CustomItem::Keyword {
        name: name.to_owned(),
        setting: setting.filter(|s| !s.is_empty()).map(str::to_owned),
        place: line.place.clone(),
    })
}
