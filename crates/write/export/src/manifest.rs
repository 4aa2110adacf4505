//! A list of files to put in the export, and the record that lets stale ones be taken out again.

use camino::{Utf8Path, Utf8PathBuf};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use xcpp_model::{Layout, Prebuilt};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{paths, remove_file_and_empty_parents, write_if_changed};

/// The directory of an export that holds its records.
const RECORDS: &str = Prebuilt::RECORDS;
pub(crate) const RECORD_FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
pub(crate) enum Content {
    Text(String),
    Copy(String),
    ReadOnlyCopy(String),
    /// A symbolic link to this name.
    Link(String),
}

/// Paths are spelled for a command that runs in the build directory.
#[derive(Serialize, Deserialize)]
pub struct Manifest {
    record: String,
    /// The record of another manifest, whose files are not this one's to remove.
    follows: Option<String>,
    /// The export folders. Nothing outside them is removed.
    folders: BTreeSet<Utf8PathBuf>,
    pub(crate) files: BTreeMap<String, Content>,
}

/// What one manifest put in the export, relative to the export folder.
#[derive(Default, Serialize, Deserialize)]
struct Record {
    format: u32,
    files: BTreeSet<Utf8PathBuf>,
}

impl Record {
    /// Empty if the file is missing or damaged.
    fn load(path: &Utf8Path) -> Self {
        serde_json::from_slice(&fs::read(path).unwrap_or_default()).unwrap_or_default()
    }
}

impl Manifest {
    /// A later manifest of the same `name` replaces this one's files.
    pub(crate) fn new(layout: &Layout, name: &str) -> Self {
        let folders = [&layout.export, &layout.include, &layout.lib];
        Self {
            record: format!("{}/{RECORDS}/{name}.json", layout.spell(&layout.export)),
            folders: folders.map(|folder| layout.spell(folder)).into(),
            follows: None,
            files: BTreeMap::new(),
        }
    }

    pub(crate) fn following(mut self, other: Self) -> Self {
        self.follows = Some(other.record);
        self
    }

    /// Keeps the files for whose path `keep` holds.
    pub fn retain(&mut self, keep: impl Fn(&str) -> bool) {
        self.files.retain(|path, _| keep(path));
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    pub fn inputs(&self) -> impl Iterator<Item = &str> {
        self.files.values().filter_map(|content| match content {
            Content::Copy(from) | Content::ReadOnlyCopy(from) => Some(from.as_str()),
            Content::Text(_) | Content::Link(_) => None,
        })
    }

    /// The record comes first.
    pub fn outputs(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.record)
            .chain(self.files.keys())
            .map(String::as_str)
    }

    pub fn to_json(&self) -> String {
        let size = |(path, content): (&String, &Content)| match content {
            Content::Text(text)
            | Content::Copy(text)
            | Content::ReadOnlyCopy(text)
            | Content::Link(text) => path.len() + text.len() * 5 / 4 + 32,
        };
        let mut bytes = Vec::with_capacity(self.files.iter().map(size).sum::<usize>() + 512);
        serde_json::to_writer(&mut bytes, self).expect("a manifest holds only text");
        String::from_utf8(bytes).expect("JSON is UTF-8")
    }

    pub fn load(path: &Utf8Path) -> Result<Self> {
        let parsed = fs::read(path).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?));
        parsed.map_err(|error| Diagnostic::io("read", path, &error))
    }

    /// Writes the files that are not right yet, and removes those that were exported last time only.
    pub fn apply(&self, build: &Utf8Path) -> Result<()> {
        let record_path = paths::resolve(build, &self.record);
        let export = record_path.ancestors().nth(2).unwrap_or(build);
        let old = Record::load(&record_path);
        let taken_over = self
            .follows
            .as_ref()
            .map(|other| Record::load(&build.join(other)));
        let taken_over = taken_over.unwrap_or_default().files;
        let files = self
            .files
            .keys()
            .map(|to| paths::relative(export, &paths::resolve(build, to)));
        let record = Record {
            format: RECORD_FORMAT,
            files: files.collect(),
        };
        for stale in old
            .files
            .difference(&record.files)
            .filter(|file| !taken_over.contains(*file))
        {
            let stale = paths::resolve(export, stale);
            let mut folders = self
                .folders
                .iter()
                .map(|folder| paths::resolve(build, folder));
            if let Some(folder) = folders.find(|folder| paths::is_really_inside(&stale, folder)) {
                remove_file_and_empty_parents(&stale, &folder)?;
            }
        }
        // The record goes first, so that a file that is written is always in one.
        let text = serde_json::to_string_pretty(&record).expect("a record holds only text");
        write_if_changed(&record_path, (text + "\n").as_bytes())?;
        (self.files.par_iter()).try_for_each(|(to, content)| write(build, to, content))
    }
}

fn write(build: &Utf8Path, to: &str, content: &Content) -> Result<()> {
    let to = paths::resolve(build, to);
    let (from, read_only) = match content {
        Content::Text(text) => return write_if_changed(&to, text.as_bytes()).map(drop),
        Content::Link(target) => return xcpp_tree::point_link(&to, target.as_ref()),
        Content::Copy(from) => (build.join(from), false),
        Content::ReadOnlyCopy(from) => (build.join(from), true),
    };
    let unreadable = |error| Diagnostic::io("read", &from, &error);
    let executable = xcpp_tree::is_executable(&fs::metadata(&from).map_err(unreadable)?);
    write_if_changed(&to, &fs::read(&from).map_err(unreadable)?)?;
    xcpp_tree::set_access(&to, read_only, executable)
}
