//! The formats of `-G`.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use xcpp_model::Compiler;

/// A kind of files for another tool. It is stored as its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Ninja,
    Make,
    /// `compile_commands.json`.
    Compdb,
    Cmake,
    /// With the name of a release, such as `vs2022`.
    VisualStudio(&'static str),
}

impl Format {
    /// In the order of the help.
    pub fn all() -> impl Iterator<Item = Self> {
        let solutions = Compiler::ALL
            .into_iter()
            .filter_map(|compiler| match compiler {
                Compiler::VisualStudio(name) => Some(Self::VisualStudio(name)),
                _ => None,
            });
        [Self::Ninja, Self::Make, Self::Compdb, Self::Cmake]
            .into_iter()
            .chain(solutions)
    }

    /// What `-G` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ninja => "ninja",
            Self::Make => "make",
            Self::Compdb => "compdb",
            Self::Cmake => "cmake",
            Self::VisualStudio(name) => name,
        }
    }

    /// The reverse of [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|format| format.name() == name)
    }

    /// What `mode = gen` writes for a compiler.
    pub fn usual_for(compiler: Compiler) -> Self {
        match compiler {
            Compiler::VisualStudio(name) => Self::VisualStudio(name),
            Compiler::Msvc => Self::VisualStudio("vs2022"),
            _ => Self::Ninja,
        }
    }
}

impl Serialize for Format {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Format {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::from_name(&name).ok_or_else(|| Error::custom(format!("unknown format `{name}`")))
    }
}
