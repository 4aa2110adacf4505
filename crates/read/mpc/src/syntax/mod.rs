//! The syntax of MPC's files. Each file is parsed once, however many projects inherit from it.

mod lines;
pub(crate) mod project;
pub(crate) mod workspace;

pub(crate) use lines::{Line, Lines};

use crate::text::{comma_list, is_word, is_word_character, split_word};
use xcpp_source::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Set,
    Add,
    Subtract,
}

/// `name = value`, `name += value` or `name -= value`.
#[derive(Clone, Debug)]
pub struct Assignment {
    /// In lower case. A template variable's may have scopes, as in `debug::defines`.
    pub name: String,
    pub operator: Operator,
    pub value: String,
    pub place: Place,
}

impl Assignment {
    pub(crate) fn parse(text: &str, place: &Place) -> Option<Self> {
        let (left, value) = text.split_once('=')?;
        let (name, operator) = match (left.strip_suffix('+'), left.strip_suffix('-')) {
            (Some(name), _) => (name, Operator::Add),
            (_, Some(name)) => (name, Operator::Subtract),
            _ => (left, Operator::Set),
        };
        let mut parts = name.trim_end().rsplit("::");
        let is_scope = |scope: &str| {
            scope.starts_with(is_word_character)
                && scope.ends_with(is_word_character)
                && (scope.chars()).all(|c| is_word_character(c) || " \t-".contains(c))
        };
        if !parts.next().is_some_and(is_word) || !parts.all(is_scope) {
            return None;
        }
        let mut name = name.trim_end().to_ascii_lowercase();
        if name == "install" || name.ends_with("::install") {
            name.replace_range(name.len() - "install".len().., "exeout");
        }
        Some(Self {
            name,
            operator,
            value: value.trim_start().to_owned(),
            place: place.clone(),
        })
    }
}

/// `keyword(argument) : parent, parent {`, of which only the keyword and the brace are required.
pub(crate) struct Header<'a> {
    pub keyword: &'a str,
    pub argument: Option<&'a str>,
    pub parents: Option<Vec<&'a str>>,
}

impl<'a> Header<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let (keyword, rest) = split_word(text.strip_suffix('{')?);
        let (argument, rest) = match rest.trim().strip_prefix('(') {
            Some(inside) => inside.split_once(')').map(|(a, rest)| (Some(a), rest))?,
            None => (None, rest),
        };
        let parents = match rest.trim() {
            "" => None,
            rest => Some(comma_list(rest.strip_prefix(':')?)),
        };
        (!keyword.is_empty() && argument != Some("")).then_some(Self {
            keyword,
            argument: argument.map(str::trim),
            parents,
        })
    }
}

/// A base project or base workspace, as named in a header.
#[derive(Clone)]
pub(crate) struct Parent {
    pub name: String,
    pub place: Place,
}

/// One item of the list in `specific(...)`, `conditional(...)` or `exclude(...)`.
#[derive(Clone)]
pub(crate) struct TypeTest {
    pub negated: bool,
    pub is_property: bool,
    pub name: String,
}

impl TypeTest {
    /// A missing list is the type `default`, which stands for every type.
    fn parse_list(list: Option<&str>) -> Vec<Self> {
        let parse = |item: &str| {
            let name = item.strip_prefix('!').unwrap_or(item).trim_start();
            let property = name.strip_prefix("prop:");
            Self {
                negated: item.starts_with('!'),
                is_property: property.is_some(),
                name: property.unwrap_or(name).trim_start().to_owned(),
            }
        };
        let items = comma_list(list.unwrap_or("default"));
        items.into_iter().map(parse).collect()
    }
}

/// The two sides of `specific` or `conditional`.
pub(crate) struct Branches<T> {
    pub tests: Vec<TypeTest>,
    pub then: Vec<T>,
    pub otherwise: Vec<T>,
}
