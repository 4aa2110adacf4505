//! Finds programs as a shell would, and records where it looked.

use camino::{Utf8Path, Utf8PathBuf};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Disk, EntryKind, paths};

/// The `PATH`, `INCLUDE` and `LIB` of a configuration file. They go before the environment's.
#[derive(Clone, Debug, Default)]
pub struct SearchPaths {
    pub path: Vec<Utf8PathBuf>,
    pub include: Vec<Utf8PathBuf>,
    pub lib: Vec<Utf8PathBuf>,
}

/// A compiler, linker or the like.
#[derive(Clone, Debug)]
pub struct Executable {
    /// An absolute path, and any further words of a variable such as `CC="ccache gcc -m32"`.
    pub words: Vec<String>,
    /// The programs among those words. When one changes, what it built is stale.
    pub files: Vec<Utf8PathBuf>,
}

/// The one search of the `PATH`.
pub struct Finder<'a> {
    disk: &'a Disk,
    directories: Vec<Utf8PathBuf>,
}

/// The words of an environment variable; none if it is unset.
pub(crate) fn words_of(disk: &Disk, variable: &str) -> Result<Vec<String>> {
    let text = disk.env(variable).unwrap_or_default();
    let escaped = if cfg!(windows) {
        text.replace('\\', "/")
    } else {
        text.clone()
    };
    shlex::split(&escaped).ok_or_else(|| {
        Diagnostic::error(format!("`{variable}` has an unclosed quote"))
            .note(format!("it is: {text}"))
    })
}

impl<'a> Finder<'a> {
    /// Looks in `first` before the directories of the `PATH`.
    pub fn new(disk: &'a Disk, first: &[Utf8PathBuf]) -> Self {
        let inherited = disk.search_path("PATH");
        Self {
            disk,
            directories: first.iter().cloned().chain(inherited).collect(),
        }
    }

    /// Looks in `directory` before all others.
    pub(crate) fn prefer(&mut self, directory: &Utf8Path) {
        self.directories.insert(0, directory.to_owned());
    }

    /// Looks in `directory` after all others.
    pub(crate) fn also_search(&mut self, directory: &Utf8Path) {
        self.directories.push(directory.to_owned());
    }

    /// The absolute path of the program that a shell would start for this name.
    pub fn find(&self, name: &str) -> Option<Utf8PathBuf> {
        let suffix = std::env::consts::EXE_SUFFIX;
        let name = format!("{}{suffix}", name.strip_suffix(suffix).unwrap_or(name));
        let exists = |path: &Utf8PathBuf| self.disk.probe(path) == Some(EntryKind::File);
        if name.contains('/') {
            return camino::absolute_utf8(name).ok().filter(exists);
        }
        let mut candidates = self.directories.iter().map(|dir| paths::child(dir, &name));
        // Unix and Git for Windows have a `link` that is no linker. It stands beside `unlink`.
        let is_impostor = |path: &Utf8PathBuf| {
            path.file_stem() == Some("link")
                && exists(&path.with_file_name(format!("unlink{suffix}")))
        };
        candidates.find(|path| exists(path) && !is_impostor(path))
    }

    /// A cache may stand on the `PATH` as a link with the compiler's name. It then runs the next
    /// program of that name.
    fn with_disguised(&self, program: Utf8PathBuf) -> Vec<Utf8PathBuf> {
        let is_disguise = |path: &Utf8Path| {
            let real = path.canonicalize_utf8().unwrap_or_default();
            real.file_name() != path.file_name()
                && matches!(
                    real.file_stem(),
                    Some("ccache" | "sccache" | "distcc" | "icecc")
                )
        };
        let name = program.file_name().filter(|_| is_disguise(&program));
        let mut others = name.iter().flat_map(|name| {
            self.directories
                .iter()
                .map(|directory| paths::child(directory, name))
        });
        let behind = others
            .find(|path| self.disk.probe(path) == Some(EntryKind::File) && !is_disguise(path));
        [program].into_iter().chain(behind).collect()
    }

    /// The program that `words` name if there are any, or else the first of `names` that exists.
    /// `variable` is what the user can set.
    pub(crate) fn executable(
        &self,
        variable: &str,
        words: &[String],
        names: &[String],
    ) -> Result<Executable> {
        let Some((named, rest)) = words.split_first() else {
            let found = names
                .iter()
                .find_map(|name| self.find(name))
                .ok_or_else(|| {
                    Diagnostic::error(format!("cannot find `{}` on the PATH", names[0])).help(
                        format!("install it, or name another program in `{variable}`"),
                    )
                })?;
            return Ok(Executable {
                words: vec![found.to_string()],
                files: self.with_disguised(found),
            });
        };
        // A path with spaces may have been given without quotes.
        let whole = (!rest.is_empty()).then(|| self.find(&words.join(" ")));
        let (program, rest) = match (self.find(named), whole.flatten()) {
            (_, Some(whole)) => (whole, &[][..]),
            (Some(program), _) => (program, rest),
            _ => {
                return Err(Diagnostic::error(format!(
                    "cannot find `{named}`, which `{variable}` names"
                )));
            }
        };
        let wrapped = rest.iter().take_while(|word| !word.starts_with('-'));
        Ok(Executable {
            words: [&[program.to_string()], rest].concat(),
            files: std::iter::once(program)
                .chain(wrapped.flat_map(|w| self.find(w)))
                .flat_map(|program| self.with_disguised(program))
                .collect(),
        })
    }
}
