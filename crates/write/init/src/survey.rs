//! Finds the sources of a directory, and works out what they need.

use crate::NewFile;
use crate::source::{Include, Source, is_source_or_header};
use std::collections::{BTreeMap, BTreeSet};
use xcpp_source::Result;
use xcpp_tree::{Entry, LogicalPath, VirtualTree};

/// A directory with one of these was written by another build tool.
const BUILD_DIRECTORY_MARKERS: [&str; 3] = ["CMakeCache.txt", "meson-private", "CACHEDIR.TAG"];

/// System headers, and what GCC and Clang need on the command line to link their functions.
const SYSTEM_LIBRARIES: [(&str, &str); 7] = [
    ("math.h", "\"m\""),
    ("tgmath.h", "\"m\""),
    ("complex.h", "\"m\""),
    ("pthread.h", "-pthread"),
    ("thread", "-pthread"),
    ("future", "-pthread"),
    ("dlfcn.h", "\"dl\""),
];

#[derive(Default)]
pub struct Survey {
    /// Whether the files are the starter's, and not yet on disk.
    pub is_new: bool,
    pub files: Vec<Source>,
    /// The names of the directories that were left out.
    pub skipped: BTreeSet<String>,
    pub include_directories: BTreeSet<LogicalPath>,
    pub linker_words: BTreeSet<&'static str>,
    /// Sources that other files include, and that cannot be compiled alone.
    pub included_sources: BTreeSet<LogicalPath>,
}

impl Survey {
    pub fn of(tree: &VirtualTree) -> Result<Self> {
        let mut survey = Self::default();
        let mut found = Vec::new();
        let is_marker = |entry: &Entry| BUILD_DIRECTORY_MARKERS.contains(&&*entry.name);
        tree.walk(
            &LogicalPath::root().into(),
            &|_| true,
            &mut |directory, entries| {
                if directory.parent().is_some() && entries.iter().any(is_marker) {
                    survey.skipped.insert(directory.name().to_owned());
                }
                let files = entries.iter().filter(|e| e.is_file() && !e.is_hidden());
                let files = files.map(|entry| directory.child(&entry.name));
                found.extend(files.filter(is_source_or_header));
            },
        );
        for path in found.iter().filter_map(|file| file.logical()) {
            if !path.segments().any(|name| survey.skipped.contains(name)) {
                let text = tree.disk().read_bytes(&tree.in_root(0, path))?;
                survey.files.push(Source::read(path.clone(), &text));
            }
        }
        survey.follow_includes();
        Ok(survey)
    }

    pub fn of_new(files: &[NewFile]) -> Self {
        let read = |file: &NewFile| {
            Source::read(
                LogicalPath::root().child(&file.path),
                file.contents.as_bytes(),
            )
        };
        Self {
            is_new: true,
            files: files.iter().map(read).collect(),
            ..Self::default()
        }
    }

    fn follow_includes(&mut self) {
        let mut by_name = BTreeMap::<_, Vec<_>>::new();
        for file in &self.files {
            by_name.entry(file.path.name()).or_default().push(file);
        }
        for file in &self.files {
            for include in &file.includes {
                let name = include.path.rsplit('/').next().unwrap_or_default();
                let namesakes = by_name.get(name).map_or(&[][..], Vec::as_slice);
                let Some((found, directory)) = resolve(file, include, namesakes) else {
                    let library = SYSTEM_LIBRARIES.iter().find(|(h, _)| *h == include.path);
                    self.linker_words.extend(library.map(|(_, word)| word));
                    continue;
                };
                self.include_directories.extend(directory);
                if found.is_compiled() {
                    self.included_sources.insert(found.path.clone());
                }
            }
        }
    }
}

/// The file that an `#include` means, and the directory that has to be searched for it, if any.
fn resolve<'s>(
    includer: &Source,
    include: &Include,
    namesakes: &[&'s Source],
) -> Option<(&'s Source, Option<LogicalPath>)> {
    let beside = includer.directory().join(&include.path);
    let is_beside = |file: &&&Source| include.is_quoted && beside.as_ref() == Some(&file.path);
    if let Some(file) = namesakes.iter().find(is_beside) {
        return Some((file, None));
    }
    let candidates = namesakes.iter().filter_map(|file| {
        let above = file.path.as_str().strip_suffix(&include.path)?;
        let directory =
            LogicalPath::new(above).filter(|_| above.is_empty() || above.ends_with('/'))?;
        // `<time.h>` is the system's, whatever `util/time.h` may be.
        let is_public = matches!(directory.name(), "include" | "inc");
        (include.is_quoted || is_public || include.path.contains('/')).then_some((*file, directory))
    });
    let shared_segments = |directory: &LogicalPath| {
        let pairs = directory.segments().zip(includer.path.segments());
        pairs.take_while(|(a, b)| a == b).count()
    };
    let (file, directory) = candidates.rev().max_by_key(|(_, at)| shared_segments(at))?;
    Some((file, Some(directory)))
}
