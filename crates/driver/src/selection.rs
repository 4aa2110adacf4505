//! What a command is asked to read.
//!
//! Generated builds keep these as JSON in order to regenerate themselves. So a field is never
//! renamed or removed, and a new one has a default.

use camino::Utf8PathBuf;
use serde::{Deserialize, Serialize};
use xcpp_model::Compiler;

/// The virtual tree, and how its files are to be read.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct TreeOptions {
    /// The first wins. If there is none, the input implies one.
    pub roots: Vec<Utf8PathBuf>,
    /// The names and values of `-D`.
    pub definitions: Vec<(String, String)>,
    pub artefacts: Utf8PathBuf,
    /// A name, a platform, or both with `|` between them.
    pub configuration: Option<String>,
    pub compiler: Option<String>,
    /// Options for MPC projects, as MPC spells them.
    #[serde(default)]
    pub mpc: Vec<String>,
    /// A triple.
    #[serde(default)]
    pub target: Option<String>,
    /// Names, parted by commas.
    #[serde(default)]
    pub sanitize: Option<String>,
    #[serde(default)]
    pub coverage: bool,
}

impl TreeOptions {
    pub(crate) fn named_compiler(&self) -> Option<Compiler> {
        self.compiler.as_deref().and_then(Compiler::from_name)
    }
}

/// Everything on a command line that decides what is read.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Selection {
    /// A physical or a logical path.
    pub input: Option<String>,
    pub options: TreeOptions,
    /// For `xcpp FILE.xcpp WORDS...`, the words.
    pub appended: Option<Vec<String>>,
    /// For the build that makes a generator for this machine, during a cross build.
    #[serde(default)]
    pub for_host: Option<ForHost>,
}

/// What takes the place of the user's choices when a generator is built for this machine.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ForHost {
    /// The logical path of the file to read.
    pub input: String,
    /// The name of the configuration to build, if there is one of that name.
    pub configuration: String,
}

impl Selection {
    /// Whether this is `xcpp FILE.xcpp WORDS...`, whose build directory is the working directory.
    pub(crate) fn builds_in_place(&self) -> bool {
        self.appended.is_some() && self.for_host.is_none()
    }
}
