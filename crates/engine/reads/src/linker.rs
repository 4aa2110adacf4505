//! What a link read: libraries, scripts and start-up files.

use crate::invocation::{parent, places};
use crate::{Invocation, Reads};
use indexmap::IndexSet;
use object::read::{ReadCache, archive::ArchiveFile};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use xcpp_graph::{Tool, depfile};

const OPTION: &str = "--dependency-file";
/// In the order in which linkers try them, after `lib` and the name.
const LIBRARY_ENDINGS: [&str; 4] = [".so", ".dylib", ".dll.a", ".a"];

/// Remembers, for one build, that the linker is too old to list its files.
#[derive(Default)]
pub struct Linker {
    cannot_list: AtomicBool,
}

impl Linker {
    /// Links, and asks for a list in the file `list`. `link` takes further arguments, and gives what
    /// the linker printed with its result.
    pub fn run<E>(
        &self,
        tool: Tool,
        list: &str,
        mut link: impl FnMut(&[String]) -> (Result<(), E>, String),
    ) -> (Result<(), E>, String) {
        if tool == Tool::GnuLinker && !self.cannot_list.load(Relaxed) {
            let (result, printed) = link(&["-Xlinker".to_owned(), format!("{OPTION}={list}")]);
            if result.is_ok() || !printed.contains(OPTION) {
                return (result, printed);
            }
            // Clang's `-v` shows the option too, so only a success without it proves anything.
            let plain = link(&[]);
            self.cannot_list.fetch_or(plain.0.is_ok(), Relaxed);
            return plain;
        }
        link(&[])
    }
}

/// Each file has a rule of its own at the end of the list. GNU's linker escapes nothing in it.
fn listed_files(invocation: &Invocation, list: &str) -> Vec<String> {
    let path = invocation.directory.join(list);
    let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap_or_default()).into_owned();
    _ = std::fs::remove_file(path);
    let names = IndexSet::<_>::from_iter(text.lines().filter_map(|line| line.strip_suffix(':')));
    // GNU's linker lists a script by the name that it searched for. What is gone was a temporary file.
    let directories = invocation.directories(&["-L"], &["LIBRARY_PATH"]);
    let existing = |name: &str| {
        let searched = places(
            name,
            ["."]
                .into_iter()
                .chain(directories.iter().map(String::as_str)),
        );
        searched
            .chain(depfile::parse(&format!("x: {name}")))
            .find(|file| invocation.is_file(file))
    };
    names.into_iter().filter_map(existing).collect()
}

/// A thin archive only names its members.
fn members_of_thin(invocation: &Invocation, archive: &str) -> Option<Vec<String>> {
    let file = ReadCache::new(std::fs::File::open(invocation.directory.join(archive)).ok()?);
    let start = object::ReadRef::read_bytes_at(&file, 0, 8).ok()?;
    let parsed =
        ArchiveFile::parse((start == object::archive::THIN_MAGIC).then_some(&file)?).ok()?;
    let names = parsed
        .members()
        .flatten()
        .flat_map(|member| std::str::from_utf8(member.name()));
    Some(
        names
            .flat_map(|name| places(name, [parent(archive)]))
            .collect(),
    )
}

/// The places that the search for each library tries, up to the directory where it ends. They are
/// all that is known if the linker lists nothing.
fn searched_libraries(invocation: &Invocation, tool: Tool, listed: &[String]) -> Vec<String> {
    let mut directories = match tool {
        Tool::MicrosoftLinker => invocation.directories(&["/LIBPATH:", "/libpath:"], &["LIB"]),
        _ => invocation.directories(&["-L"], &["LIBRARY_PATH"]),
    };
    let forms = |name: &str| match name.strip_prefix(':') {
        Some(exact) => vec![exact.to_owned()],
        None => LIBRARY_ENDINGS
            .map(|ending| format!("lib{name}{ending}"))
            .into(),
    };
    let libraries = if tool == Tool::MicrosoftLinker {
        directories.shift_insert(0, ".".to_owned());
        let is_library = |word: &&str| {
            word.to_ascii_lowercase().ends_with(".lib")
                && !(word.starts_with('/') && word.contains(':'))
        };
        Vec::from_iter(
            invocation
                .options()
                .filter(is_library)
                .map(|name| vec![name.to_owned()]),
        )
    } else {
        invocation.values_of(&["-l"]).map(forms).collect()
    };
    let mut tried = Vec::new();
    for names in IndexSet::<_>::from_iter(libraries) {
        // That is one of the linker's own directories, if the search gets so far.
        let home = listed
            .iter()
            .find(|file| {
                names
                    .iter()
                    .any(|name| file.rsplit('/').next() == Some(name))
            })
            .map(|file| parent(file));
        for directory in directories.iter().map(String::as_str).chain(home) {
            let first = tried.len();
            tried.extend(names.iter().flat_map(|name| places(name, [directory])));
            if tried[first..].iter().any(|place| invocation.is_file(place)) {
                break;
            }
        }
    }
    tried
}

/// For a link that has succeeded. The file `list` is removed.
pub fn reads(invocation: &Invocation, tool: Tool, list: &str) -> Reads {
    let mut files = listed_files(invocation, list);
    let looked_for = searched_libraries(invocation, tool, &files);
    files.extend(invocation.named_files());
    let is_archive = |path: &&str| path.ends_with(".a");
    files.extend(
        invocation
            .options()
            .filter(is_archive)
            .filter(|path| invocation.is_file(path))
            .map(str::to_owned),
    );
    let archives = IndexSet::<_>::from_iter(
        files
            .iter()
            .chain(&looked_for)
            .map(String::as_str)
            .filter(is_archive),
    );
    let members = Vec::from_iter(
        archives
            .into_iter()
            .flat_map(|archive| members_of_thin(invocation, archive))
            .flatten(),
    );
    files.extend(
        members
            .into_iter()
            .filter(|member| invocation.is_file(member)),
    );
    Reads { files, looked_for }
}
