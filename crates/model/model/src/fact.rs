//! Named values that a project has in one configuration: its options, checks and packages.

use serde::{Deserialize, Serialize};
use std::sync::Arc;
use xcpp_source::Place;

/// What a fact says.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FactValue {
    Truth(bool),
    Text(String),
}

impl FactValue {
    /// Reads the usual words for yes and no, in any letter case.
    pub fn parse_truth(text: &str) -> Option<bool> {
        match text.to_ascii_lowercase().as_str() {
            "1" | "true" | "on" | "yes" => Some(true),
            "0" | "false" | "off" | "no" => Some(false),
            _ => None,
        }
    }

    /// Any text is true, unless it is empty or a word for no.
    pub fn is_true(&self) -> bool {
        match self {
            Self::Truth(truth) => *truth,
            Self::Text(text) => !text.is_empty() && Self::parse_truth(text) != Some(false),
        }
    }

    /// True is `1`, and false is `0`.
    pub fn text(&self) -> &str {
        match self {
            Self::Truth(true) => "1",
            Self::Truth(false) => "0",
            Self::Text(text) => text,
        }
    }
}

/// The directive that a fact comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FactKind {
    Option,
    Check,
    Package,
}

impl FactKind {
    /// Its keyword.
    pub fn name(self) -> &'static str {
        match self {
            Self::Option => "option",
            Self::Check => "check",
            Self::Package => "package",
        }
    }
}

/// A run of the tools that made a fact false.
#[derive(Debug, Serialize, Deserialize)]
pub struct Trial {
    pub source: String,
    pub commands: Vec<String>,
    pub output: String,
}

/// A name and its value.
#[derive(Clone, Debug)]
pub struct Fact {
    pub name: String,
    pub kind: FactKind,
    pub value: FactValue,
    /// An option's help text, or what a check or a package asks for.
    pub help: String,
    /// Where the value came from, for the user.
    pub origin: String,
    pub place: Place,
    pub trial: Option<Arc<Trial>>,
}
