//! Finds the libraries of a link as the linker will, as far as the user's own directories go.

use crate::libraries::has_extension;
use crate::{Argument, Flag, Library, LinkItem, Objects, Resolved, Unit};
use camino::Utf8PathBuf;
use xcpp_model::{Os, Role};
use xcpp_tree::{EntryKind, LogicalPath, paths};

/// The options after which `-l` finds only static libraries, and those that undo that.
const STATIC_ONLY: [&str; 4] = ["-Wl,-Bstatic", "-Wl,-static", "-Wl,-dn", "-static"];
const SHARED_TOO: [&str; 2] = ["-Wl,-Bdynamic", "-Wl,-dy"];

/// Whether the option only changes how later libraries are searched for.
pub(crate) fn is_mode(option: &str) -> bool {
    STATIC_ONLY.contains(&option) || SHARED_TOO.contains(&option)
}

/// A link item, and the file that it leads to if that is known.
pub(crate) struct Located {
    pub item: LinkItem,
    pub file: Option<Argument>,
    /// Whether `-l` may find a shared library at its position.
    pub finds_shared: bool,
}

/// One pass along a command line.
struct Search<'s> {
    resolved: &'s Resolved<'s>,
    user: &'s Unit<'s>,
    directories: Vec<Argument>,
    finds_shared: bool,
}

impl Resolved<'_> {
    /// Also gives each library the name under which this system's linker finds it.
    pub(crate) fn locate(&self, user: &Unit, items: Vec<LinkItem>) -> Vec<Located> {
        let directories = items.iter().filter_map(|item| match item {
            LinkItem::Flag(flag) if flag.role() == Role::LibraryPath => flag.argument().cloned(),
            _ => None,
        });
        let mut search = Search {
            resolved: self,
            user,
            directories: directories.collect(),
            finds_shared: true,
        };
        items.into_iter().map(|item| search.locate(item)).collect()
    }
}

impl Search<'_> {
    fn locate(&mut self, item: LinkItem) -> Located {
        let (item, file) = match item {
            LinkItem::Library(library, objects) => {
                let (library, file) = self.library(library, objects);
                (LinkItem::Library(library, objects), file)
            }
            LinkItem::Flag(flag) => {
                let file = self.file_of(&flag);
                (LinkItem::Flag(flag), file)
            }
        };
        Located {
            item,
            file,
            finds_shared: self.finds_shared,
        }
    }

    fn file_of(&mut self, flag: &Flag) -> Option<Argument> {
        let Flag::Native(words) = flag else {
            let input = flag
                .argument()
                .filter(|_| flag.role() == Role::LinkerInput)?;
            return self.existing(input.clone());
        };
        if is_mode(&words[0]) {
            self.finds_shared = SHARED_TOO.contains(&&*words[0]);
        }
        // An option such as `-Wl,--version-script=FILE` has its file at the end.
        let last = words.last()?;
        let path = if last.starts_with('-') {
            last.rsplit([',', '=']).next()?
        } else {
            last
        };
        path.contains('/')
            .then(|| self.existing(Argument::Path(path.to_owned())))?
    }

    fn library(&self, library: Library, objects: Objects) -> (Library, Option<Argument>) {
        let (dialect, os) = (self.resolved.dialect, self.resolved.dialect.os);
        let (library, file) = match &library {
            Library::File(path) => return (library.clone(), self.existing(path.clone())),
            Library::Stem(stem) => self.by_stem(stem),
            Library::FileName(name) if dialect.is_msvc_style() => {
                let here = self.existing(Argument::Path(name.clone()));
                (
                    library.clone(),
                    here.or_else(|| self.in_directories(std::slice::from_ref(name))),
                )
            }
            Library::FileName(name) if has_extension(name, &["lib"]) => {
                let stem = &name[..name.len() - ".lib".len()];
                match self.by_stem(stem) {
                    // Windows ignores letter case, and MinGW's own libraries are in lower case.
                    (_, None) if os == Os::Windows => self.by_stem(&stem.to_lowercase()),
                    found => found,
                }
            }
            Library::FileName(name) => (
                library.clone(),
                self.in_directories(std::slice::from_ref(name)),
            ),
        };
        // The linker of macOS has no `-l:`, and loads a whole archive only by its path.
        let needs_path =
            os == Os::MacOs && (objects == Objects::All || matches!(library, Library::FileName(_)));
        match (library, file) {
            (_, Some(file)) if needs_path => (Library::File(file.clone()), Some(file)),
            (Library::FileName(name), None) if needs_path => {
                let stem = name
                    .strip_prefix("lib")
                    .and_then(|rest| rest.split('.').next());
                (Library::Stem(stem.unwrap_or(&name).to_owned()), None)
            }
            found => found,
        }
    }

    fn by_stem(&self, stem: &str) -> (Library, Option<Argument>) {
        let os = self.resolved.dialect.os;
        let shared = match os {
            Os::Linux => "so",
            Os::MacOs => "dylib",
            Os::Windows => "dll.a",
        };
        let mut names = Vec::from_iter(self.finds_shared.then(|| format!("lib{stem}.{shared}")));
        names.push(format!("lib{stem}.a"));
        names.extend((os == Os::Windows).then(|| format!("{stem}.lib")));
        match self.in_directories(&names) {
            // This is a part of MinGW's run-time library, which no Windows has as a DLL.
            None if os == Os::Windows && matches!(stem, "pthread" | "winpthread") => {
                (Library::FileName(format!("lib{stem}.a")), None)
            }
            file => (Library::Stem(stem.to_owned()), file),
        }
    }

    fn in_directories(&self, names: &[String]) -> Option<Argument> {
        let child = |directory: &Argument, name: &str| match directory {
            Argument::InTree(logical, path) => {
                Argument::InTree(logical.child(name), paths::child(path, name))
            }
            Argument::Path(path) | Argument::Text(path) => Argument::Path(format!("{path}/{name}")),
        };
        let mut directories = self.directories.iter();
        directories.find_map(|directory| {
            names
                .iter()
                .find_map(|name| self.existing(child(directory, name)))
        })
    }

    /// The file, if it exists or is built before this link.
    fn existing(&self, file: Argument) -> Option<Argument> {
        let Resolved { view, layout, .. } = self.resolved;
        let path: Utf8PathBuf = file.absolute(layout)?.into();
        let exists = if let Some(logical) = paths::within(&view.directory, &path) {
            LogicalPath::new(logical).is_some_and(|logical| view.has_file(&logical.into()))
        } else if layout.contains(&path) {
            self.resolved
                .owner_of(&path)
                .is_some_and(|owner| owner < self.user.id)
        } else {
            view.tree.disk().probe(&path) == Some(EntryKind::File)
        };
        exists.then_some(file)
    }
}
