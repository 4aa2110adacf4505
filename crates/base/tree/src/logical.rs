//! Paths in the virtual tree.

use crate::paths;
use camino::{Utf8Path, Utf8PathBuf};
use std::fmt;
use std::sync::Arc;

/// A path down from the root of the virtual tree: `/`-separated, with no empty, `.` or `..`
/// segment. The root itself is the empty path. Cheap to clone.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LogicalPath(Arc<str>);

impl LogicalPath {
    pub fn root() -> Self {
        Self::default()
    }

    /// Resolves `.` and `..` in `text`. `None` if it climbs above the root.
    pub fn new(text: &str) -> Option<Self> {
        Self::root().join(text)
    }

    /// Follows a `/`-separated relative path from here. `None` if it climbs above the root.
    pub fn join(&self, relative: &str) -> Option<Self> {
        let mut path = String::with_capacity(self.0.len() + relative.len() + 1);
        path.push_str(&self.0);
        for segment in relative.split('/') {
            match segment {
                "" | "." => {}
                ".." if path.is_empty() => return None,
                ".." => path.truncate(path.rfind('/').unwrap_or(0)),
                name => {
                    if !path.is_empty() {
                        path.push('/');
                    }
                    path.push_str(name);
                }
            }
        }
        Some(Self(path.into()))
    }

    /// The path of a directory entry.
    pub fn child(&self, name: &str) -> Self {
        if self.is_root() {
            Self(name.into())
        } else {
            Self([&self.0, "/", name].concat().into())
        }
    }

    pub fn parent(&self) -> Option<Self> {
        (!self.is_root()).then(|| Self(self.0[..self.0.rfind('/').unwrap_or(0)].into()))
    }

    /// The last segment; empty for the root.
    pub fn name(&self) -> &str {
        after_last(&self.0, b'/').unwrap_or(&self.0)
    }

    pub fn segments(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.0.split('/').filter(|segment| !segment.is_empty())
    }

    /// The rest of the path, if it is `ancestor` or lies under it.
    pub fn strip_prefix(&self, ancestor: &Self) -> Option<&str> {
        let rest = self.0.strip_prefix(ancestor.as_str())?;
        if ancestor.is_root() || rest.is_empty() {
            Some(rest)
        } else {
            rest.strip_prefix('/')
        }
    }

    /// The same path under a physical directory.
    pub fn under(&self, directory: &Utf8Path) -> Utf8PathBuf {
        if self.is_root() {
            directory.to_owned()
        } else {
            paths::child(directory, &self.0)
        }
    }

    pub fn is_root(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for LogicalPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Debug for LogicalPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Where a file or directory is: in the virtual tree, or at a fixed place outside it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Location {
    Logical(LogicalPath),
    /// Absolute. In a switch it may also be relative to the build directory.
    Physical(Utf8PathBuf),
}

impl Location {
    /// Follows a relative or absolute path from here. `None` if it climbs out of the virtual tree.
    pub fn join(&self, path: &str) -> Option<Self> {
        if paths::is_absolute(path) {
            return Some(Self::Physical(paths::normalize(path.into())));
        }
        match self {
            Self::Logical(base) => base.join(path).map(Self::Logical),
            Self::Physical(base) => Some(Self::Physical(paths::normalize(&base.join(path)))),
        }
    }

    pub fn child(&self, name: &str) -> Self {
        match self {
            Self::Logical(base) => Self::Logical(base.child(name)),
            Self::Physical(base) => Self::Physical(paths::child(base, name)),
        }
    }

    pub fn parent(&self) -> Option<Self> {
        match self {
            Self::Logical(path) => path.parent().map(Self::Logical),
            Self::Physical(path) => path.parent().map(|dir| Self::Physical(dir.to_owned())),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Logical(path) => path.name(),
            Self::Physical(path) => path.file_name().unwrap_or(""),
        }
    }

    /// What follows the last dot of the name; empty if there is none.
    pub fn extension(&self) -> &str {
        after_last(self.name(), b'.').unwrap_or("")
    }

    pub fn logical(&self) -> Option<&LogicalPath> {
        match self {
            Self::Logical(path) => Some(path),
            Self::Physical(_) => None,
        }
    }

    pub fn as_str(&self) -> &str {
        match self {
            Self::Logical(path) => path.as_str(),
            Self::Physical(path) => path.as_str(),
        }
    }
}

impl From<LogicalPath> for Location {
    fn from(path: LogicalPath) -> Self {
        Self::Logical(path)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// For so few bytes, a plain loop is several times as fast as `rsplit`.
fn after_last(text: &str, mark: u8) -> Option<&str> {
    Some(&text[text.bytes().rposition(|byte| byte == mark)? + 1..])
}
