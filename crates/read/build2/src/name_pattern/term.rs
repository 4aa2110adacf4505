//! One inclusion or exclusion: from a name to a path pattern, and from its matches back to names.

use crate::file_name::{FileName, has_extension, split_leaf};
use crate::pattern::has_wildcard;
use crate::value::{Name, with_final_slash};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::EntryKind;
use xcpp_tree::paths::is_absolute;

/// What the target type of a pattern makes of its names.
pub enum Subject {
    /// There is no type. Dots are plain, but a final one asks for files without an extension.
    Paths,
    Directories,
    /// Dots mean what they do in a [`FileName`].
    Files {
        default_extension: String,
    },
}

/// How a match is written as a name.
enum Spelling {
    Directory,
    /// As on the disk.
    Path,
    /// As on the disk, and a dot. Only files without an extension match.
    BarePath,
    /// As a target with the extension that it has.
    Target,
    /// As a target that ends in a dot. Only files without an extension match.
    BareTarget,
    /// As a target without this dot and extension, which were added to the pattern.
    TargetWithout(String),
}

pub struct Term {
    /// The directory where matching starts, as plain text. Empty, or with a final `/`.
    pub base: String,
    /// Relative to the base. Empty if the term is the base itself.
    pub pattern: String,
    spelling: Spelling,
}

impl Term {
    pub fn new(written: &Name, subject: &Subject) -> Result<Self> {
        if written.directory.is_empty() && written.value.is_empty() {
            return Err(empty_pattern(&written.place));
        }
        let (directories, leaf) = split_leaf(&written.value);
        let (leaf, spelling) = leaf_on_disk(leaf, subject);
        if leaf.is_empty() && !matches!(spelling, Spelling::Directory) {
            return Err(empty_pattern(&written.place));
        }
        // What lies above the roots of the virtual tree need not be searched, or even readable.
        let is_rooted = written.directory.is_empty() && is_absolute(directories);
        let plain = if is_rooted {
            let segments = directories.split_inclusive('/');
            let plain = segments.take_while(|segment| !has_wildcard(segment));
            plain.map(str::len).sum()
        } else {
            0
        };
        let (plain, rest) = directories.split_at(plain);
        Ok(Self {
            base: with_single_slashes(&[written.directory.as_str(), plain].concat()),
            pattern: with_single_slashes(rest) + &leaf,
            spelling,
        })
    }

    pub fn kind(&self) -> EntryKind {
        match self.spelling {
            Spelling::Directory => EntryKind::Directory,
            _ => EntryKind::File,
        }
    }

    /// Whether a path that the pattern matches counts. No wildcard can say "without an extension".
    pub fn admits(&self, path: &str) -> bool {
        let is_bare = matches!(self.spelling, Spelling::BarePath | Spelling::BareTarget);
        !(is_bare && has_extension(split_leaf(path).1))
    }

    /// The value of the name that stands for a match.
    pub fn name_of(&self, path: &str) -> String {
        let (directory, leaf) = split_leaf(path);
        let (stem, extension) = match &self.spelling {
            Spelling::Directory | Spelling::Path => return path.to_owned(),
            Spelling::BarePath => return format!("{path}."),
            Spelling::Target => split_extension(leaf),
            Spelling::BareTarget => (leaf, Some("")),
            Spelling::TargetWithout(suffix) => match leaf.strip_suffix(suffix) {
                Some(stem) => (stem, None),
                None => split_extension(leaf),
            },
        };
        let name = FileName {
            stem: stem.to_owned(),
            extension: extension.map(str::to_owned),
        };
        [directory, &name.spelling()].concat()
    }
}

pub fn empty_pattern(place: &Place) -> Diagnostic {
    Diagnostic::error("this name pattern is empty").at(place)
}

/// The pattern for what follows the last `/` of a name.
fn leaf_on_disk(leaf: &str, subject: &Subject) -> (String, Spelling) {
    match (subject, leaf) {
        (Subject::Directories, _) | (_, "") | (Subject::Paths, "." | "..") => {
            (with_final_slash(leaf), Spelling::Directory)
        }
        (Subject::Paths, _) => match leaf.strip_suffix('.') {
            Some(stem) => (stem.to_owned(), Spelling::BarePath),
            None => (leaf.to_owned(), Spelling::Path),
        },
        (Subject::Files { default_extension }, _) => {
            let name = FileName::parse(leaf);
            let spelling = match name.extension.as_deref() {
                Some("") => Spelling::BareTarget,
                None if !default_extension.is_empty() => {
                    Spelling::TargetWithout(format!(".{default_extension}"))
                }
                _ => Spelling::Target,
            };
            (name.on_disk(default_extension), spelling)
        }
    }
}

/// A dot at either end of a name on the disk belongs to its stem.
fn split_extension(leaf: &str) -> (&str, Option<&str>) {
    match leaf.rsplit_once('.') {
        None | Some(("", _) | (_, "")) => (leaf, None),
        Some((stem, extension)) => (stem, Some(extension)),
    }
}

/// Paths are compared as text, so `a//b` must be spelled as a search spells it.
fn with_single_slashes(path: &str) -> String {
    // Two at the start name a server on Windows.
    let (root, rest) = path.split_at(path.len() - path.trim_start_matches('/').len());
    let segments = rest.split_inclusive('/').filter(|segment| *segment != "/");
    std::iter::once(root).chain(segments).collect()
}
