//! Values, which are lists of names.

use crate::syntax::Operator;
use std::fmt;
use xcpp_source::{Diagnostic, Place, Result};

/// The most names in one value.
const MAX_NAMES: usize = 1 << 20;
/// The most bytes of text in one value.
pub const MAX_TEXT: usize = 8 << 20;

/// `project%directory/type{value}@second`, of which only the value is required.
#[derive(Clone, Debug)]
pub struct Name {
    pub project: Option<String>,
    /// Empty, or with a final `/`. The value may hold further directories.
    pub directory: String,
    pub target_type: Option<String>,
    pub value: String,
    pub second: Option<Box<Name>>,
    /// Whether it has wildcards that were left for selecting targets.
    pub is_pattern: bool,
    pub place: Place,
}

impl Name {
    pub fn plain(value: impl Into<String>, place: &Place) -> Self {
        Self {
            project: None,
            directory: String::new(),
            target_type: None,
            value: value.into(),
            second: None,
            is_pattern: false,
            place: place.clone(),
        }
    }

    /// The directory and the value.
    pub fn path(&self) -> String {
        [self.directory.as_str(), &self.value].concat()
    }

    pub fn is_directory(&self) -> bool {
        match self.target_type.as_deref() {
            None => self.path().ends_with('/') || matches!(self.value.as_str(), "." | ".."),
            Some(target_type) => target_type == "dir",
        }
    }

    fn size(&self) -> usize {
        self.directory.len() + self.value.len() + self.second.as_ref().map_or(0, |s| s.size())
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(project) = &self.project {
            write!(f, "{project}%")?;
        }
        match &self.target_type {
            Some(target_type) => write!(f, "{}{target_type}{{{}}}", self.directory, self.value)?,
            None => write!(f, "{}{}", self.directory, self.value)?,
        }
        self.second.iter().try_for_each(|name| write!(f, "@{name}"))
    }
}

/// The types that change how a value behaves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ValueType {
    #[default]
    Untyped,
    Bool,
    Integer,
    String,
    Path,
    Directory,
    Strings,
    Integers,
    Paths,
    Directories,
    /// Sorted, and with each string once.
    Set,
    /// The same, of pairs.
    Map,
}

impl ValueType {
    /// That of one of its names, if it is a list.
    pub fn element(self) -> Option<Self> {
        match self {
            Self::Untyped | Self::Map => Some(Self::Untyped),
            Self::Strings | Self::Set => Some(Self::String),
            Self::Integers => Some(Self::Integer),
            Self::Paths => Some(Self::Path),
            Self::Directories => Some(Self::Directory),
            _ => None,
        }
    }

    /// That of several such values.
    pub fn list(self) -> Self {
        match self {
            Self::String => Self::Strings,
            Self::Integer => Self::Integers,
            Self::Path => Self::Paths,
            Self::Directory => Self::Directories,
            Self::Bool => Self::Untyped,
            list => list,
        }
    }

    pub fn is_path(self) -> bool {
        matches!(self, Self::Path | Self::Directory)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Value {
    pub names: Vec<Name>,
    pub value_type: ValueType,
    /// Null expands to nothing, as an empty value does, but can be told from it.
    pub is_null: bool,
}

impl From<Vec<Name>> for Value {
    fn from(names: Vec<Name>) -> Self {
        Self {
            names,
            ..Self::default()
        }
    }
}

impl Value {
    pub fn null() -> Self {
        Self {
            is_null: true,
            ..Self::default()
        }
    }

    pub fn typed(value_type: ValueType, text: impl ToString, place: &Place) -> Self {
        Self {
            names: vec![Name::plain(text.to_string(), place)],
            value_type,
            is_null: false,
        }
    }

    pub fn string(text: impl ToString, place: &Place) -> Self {
        Self::typed(ValueType::String, text, place)
    }

    pub fn integer(number: u64, place: &Place) -> Self {
        Self::typed(ValueType::Integer, number, place)
    }

    pub fn boolean(truth: bool, place: &Place) -> Self {
        Self::typed(ValueType::Bool, truth, place)
    }

    pub fn directory(path: &str, place: &Place) -> Self {
        Self::typed(ValueType::Directory, with_final_slash(path), place)
    }

    /// Each name as a value of its own.
    pub fn elements(&self) -> impl DoubleEndedIterator<Item = Self> {
        let value_type = self.value_type.element().unwrap_or(self.value_type);
        self.names.iter().map(move |name| Self {
            names: vec![name.clone()],
            value_type,
            is_null: false,
        })
    }

    /// The list of these, each of which has the type `element`.
    pub fn list_of(element: ValueType, values: impl IntoIterator<Item = Self>) -> Self {
        Self {
            value_type: element.list(),
            ..Vec::from_iter(values.into_iter().flat_map(|value| value.names)).into()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.to_text().is_empty()
    }

    /// The names with spaces between them. A typed directory loses its final slash.
    pub fn to_text(&self) -> String {
        let names: Vec<_> = self.names.iter().map(Name::to_string).collect();
        let mut text = names.join(" ");
        if self.value_type == ValueType::Directory && text.len() > 1 {
            text.pop();
        }
        text
    }

    pub fn to_bool(&self, place: &Place) -> Result<bool> {
        (self.to_text().parse()).map_err(|_| self.is_not("`true` or `false`", place))
    }

    pub fn to_integer(&self, place: &Place) -> Result<i128> {
        let text = self.to_text();
        let hexadecimal = text.strip_prefix("0x").or(text.strip_prefix("0X"));
        let number = hexadecimal
            .map_or(text.parse(), |digits| i128::from_str_radix(digits, 16))
            .ok();
        let fits = |number: &i128| number.unsigned_abs() <= u64::MAX.into();
        (number.filter(fits)).ok_or_else(|| self.is_not("a number", place))
    }

    pub fn is_not(&self, expected: &str, place: &Place) -> Diagnostic {
        let found = match self.is_null {
            true => "a value that is not set".to_owned(),
            false => format!("`{self}`"),
        };
        Diagnostic::error(format!("expected {expected}, found {found}")).at(place)
    }

    /// Applies attributes such as `[bool]` and `[null]`.
    pub fn with_attributes(mut self, attributes: &[String], place: &Place) -> Result<Self> {
        for attribute in attributes {
            self = match attribute.as_str() {
                "null" => Self::null(),
                "bool" => self.converted(ValueType::Bool, place)?,
                "uint64" | "int64" => self.converted(ValueType::Integer, place)?,
                "string" | "project_name" | "target_triplet" => {
                    self.converted(ValueType::String, place)?
                }
                "path" => self.converted(ValueType::Path, place)?,
                "dir_path" | "abs_dir_path" => self.converted(ValueType::Directory, place)?,
                "dir_paths" => self.converted(ValueType::Directories, place)?,
                "strings" => self.converted(ValueType::Strings, place)?,
                "paths" => self.converted(ValueType::Paths, place)?,
                "uint64s" | "int64s" => self.converted(ValueType::Integers, place)?,
                "string_set" => self.converted(ValueType::Set, place)?,
                "string_map" => self.converted(ValueType::Map, place)?,
                "name" | "names" | "name_pair" | "cmdline" => Self {
                    value_type: ValueType::Untyped,
                    ..self
                },
                "allow_cycle" => self,
                other if other.starts_with("config.report") || other.starts_with("visibility") => {
                    self
                }
                other => {
                    let feature = format!("the attribute `{other}`");
                    return Err(crate::syntax::unsupported(&feature, place));
                }
            };
        }
        Ok(self)
    }

    pub fn converted(self, value_type: ValueType, place: &Place) -> Result<Self> {
        let text = match value_type {
            _ if self.is_null => return Ok(Self { value_type, ..self }),
            ValueType::Untyped => return Ok(self),
            ValueType::Set | ValueType::Map => {
                // Of equal keys, the last counts.
                let by_key = std::collections::BTreeMap::from_iter(
                    self.names.into_iter().map(|name| (name.path(), name)),
                );
                return Ok(Self {
                    value_type,
                    ..Vec::from_iter(by_key.into_values()).into()
                });
            }
            ValueType::Strings
            | ValueType::Integers
            | ValueType::Paths
            | ValueType::Directories => {
                let element = value_type.element().unwrap_or_default();
                let elements = self.elements().map(|one| one.converted(element, place));
                return Ok(Self::list_of(
                    element,
                    elements.collect::<Result<Vec<_>>>()?,
                ));
            }
            ValueType::Bool => self.to_bool(place)?.to_string(),
            ValueType::Integer => self.to_integer(place)?.to_string(),
            _ if self.names.len() > 1 => return Err(self.is_not("one value", place)),
            ValueType::Directory => with_final_slash(&self.to_text()),
            ValueType::String | ValueType::Path => self.to_text(),
        };
        let origin = self.names.first().map_or(place, |name| &name.place);
        Ok(Self::typed(value_type, text, origin))
    }

    /// What a variable holds after `new` is assigned, appended or prepended to this.
    pub fn combined(self, operator: Operator, new: Self, place: &Place) -> Result<Self> {
        let value_type = self.value_type;
        let (mut first, second) = match operator {
            Operator::Default if !self.is_null => return Ok(self),
            Operator::Assign | Operator::Default => return Ok(new),
            _ if self.is_null => return new.converted(value_type, place),
            _ if new.is_null => return Ok(self),
            Operator::Append => (self, new),
            Operator::Prepend => (new, self),
        };
        let text = match value_type {
            list if list.element().is_some() => {
                first.names.extend(second.names);
                return Self::from(first.names)
                    .converted(list, place)?
                    .within_limits(place);
            }
            ValueType::Bool => (first.to_bool(place)? | second.to_bool(place)?).to_string(),
            ValueType::Integer => {
                (first.to_integer(place)? + second.to_integer(place)?).to_string()
            }
            ValueType::String => first.to_text() + &second.to_text(),
            _ => with_final_slash(&first.to_text()) + &second.to_text(),
        };
        (Self::string(text, place).converted(value_type, place)?).within_limits(place)
    }

    pub fn within_limits(self, place: &Place) -> Result<Self> {
        let mut budget = Budget::default();
        budget.spend(&self.names, place).map(|()| self)
    }
}

/// Counts names as they are made, so that a value which doubles and doubles is stopped.
#[derive(Default)]
pub struct Budget {
    names: usize,
    text: usize,
}

impl Budget {
    pub fn spend(&mut self, names: &[Name], place: &Place) -> Result<()> {
        self.names += names.len();
        self.text += names.iter().map(Name::size).sum::<usize>();
        match self.names > MAX_NAMES || self.text > MAX_TEXT {
            true => Err(too_large(place)),
            false => Ok(()),
        }
    }
}

pub fn too_large(place: &Place) -> Diagnostic {
    let limit = format!("{MAX_NAMES} names or {} MiB", MAX_TEXT >> 20);
    Diagnostic::error(format!("this value is larger than the limit of {limit}")).at(place)
}

pub fn with_final_slash(path: &str) -> String {
    match path.is_empty() || path.ends_with('/') {
        true => path.to_owned(),
        false => format!("{path}/"),
    }
}

/// As `print` shows it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.names.iter().map(Name::to_string).collect();
        match self.is_null {
            true => f.write_str("[null]"),
            false => f.write_str(&names.join(" ")),
        }
    }
}
