//! What a project says of itself to those who install it.

/// A project's version and description. Each text may be empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Release {
    pub version: String,
    pub description: String,
    pub url: String,
    /// A second name for an installed library, such as `png` for `png16`.
    pub alias: String,
}

/// Whether a project is installed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Installation {
    /// Only if no project of the workspace asks to be.
    #[default]
    Unspecified,
    /// In the usual directories.
    Wanted,
    /// With its binary in this directory of the prefix.
    Into(InstallPath),
    Never,
}

/// A path down from the installation prefix. It cannot lead out of that.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstallPath(String);

impl InstallPath {
    /// `None` if the text is absolute, or has a `..` or anything that some system reads as one.
    pub fn new(text: &str) -> Option<Self> {
        let is_unfit = text.starts_with('/')
            || text.contains(|c: char| c.is_control() || "\\:".contains(c))
            || text.split('/').any(|segment| segment == "..");
        let segments = text
            .split('/')
            .filter(|segment| !matches!(*segment, "" | "."));
        (!is_unfit).then(|| Self(Vec::from_iter(segments).join("/")))
    }

    /// `None` under the same conditions as for [`new`](Self::new).
    pub fn join(&self, below: &str) -> Option<Self> {
        Self::new(&format!("./{}/{below}", self.0))
    }

    /// Empty for the prefix itself.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}
