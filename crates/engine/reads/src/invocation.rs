//! A command line, with the files of options that it names.

use camino::Utf8Path;
use indexmap::IndexSet;

/// The options whose file no tool reports, or not every linker does.
const BEFORE_FILE: [&str; 21] = [
    "@",
    "-specs",
    "--specs",
    "--config",
    "-fplugin",
    "-fpass-plugin",
    "-fprofile-use",
    "-fprofile-instr-use",
    "-fprofile-sample-use",
    "-fauto-profile",
    "-fprofile-list",
    "-fsanitize-ignorelist",
    "-fsanitize-blacklist",
    "--version-script",
    "--dynamic-list",
    "--retain-symbols-file",
    "--symbol-ordering-file",
    "--export-dynamic-symbol-list",
    "--script",
    "-exported_symbols_list",
    "-T",
];

/// Files of options within each other. A tool refuses a cycle by itself.
const MAX_OPTION_FILES: usize = 256;

/// What a driver hands on as one word is several for the tool behind it.
fn pieces(word: &str) -> impl Iterator<Item = &str> {
    let list = ["-Wl,", "-Wa,", "-Wp,"]
        .iter()
        .find_map(|start| word.strip_prefix(start));
    let is_wrapper = matches!(word, "-Xlinker" | "-Xassembler");
    list.into_iter()
        .flat_map(|list| list.split(','))
        .chain((list.is_none() && !is_wrapper).then_some(word))
}

/// Whether a word of a command may name a file that [`Invocation::named_files`] would find.
pub fn names_option_file(word: &str) -> bool {
    pieces(word).any(|piece| BEFORE_FILE.iter().any(|option| piece.starts_with(option)))
}

/// One run of a tool.
pub struct Invocation<'a> {
    pub directory: &'a Utf8Path,
    /// The program and its arguments.
    pub words: &'a [String],
    /// Variables besides those of this process.
    environment: &'a [(String, String)],
    /// The arguments, with those of each `@file` after it.
    options: Vec<String>,
}

impl<'a> Invocation<'a> {
    pub fn new(
        directory: &'a Utf8Path,
        words: &'a [String],
        environment: &'a [(String, String)],
    ) -> Self {
        let mut pending = Vec::from_iter(words.iter().skip(1).rev().cloned());
        let (mut options, mut opened) = (Vec::new(), 0);
        while let Some(word) = pending.pop() {
            for piece in pieces(&word) {
                options.push(piece.to_owned());
                if let Some(path) = piece
                    .strip_prefix('@')
                    .map(|name| directory.join(name))
                    .filter(|path| opened < MAX_OPTION_FILES && path.is_file())
                {
                    opened += 1;
                    let text = String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default())
                        .into_owned();
                    pending.extend(shlex::split(&text).unwrap_or_default().into_iter().rev());
                }
            }
        }
        Self {
            directory,
            words,
            environment,
            options,
        }
    }

    /// The first option that keeps the result from being used elsewhere, and what it does.
    pub fn obstacle_to_sharing(&self) -> Option<(&str, &'static str)> {
        crate::obstacle_to_sharing(self.words.iter().map(String::as_str).chain(self.options()))
    }

    pub fn has_word(&self, word: &str) -> bool {
        self.options().any(|known| known == word)
    }

    pub(crate) fn options(&self) -> impl Iterator<Item = &str> {
        self.options.iter().map(String::as_str)
    }

    /// The argument of each use of these options, whether it is joined to it or the next word.
    pub(crate) fn values_of<'s>(&'s self, names: &'s [&str]) -> impl Iterator<Item = &'s str> {
        self.options().enumerate().filter_map(|(index, word)| {
            match names.iter().find_map(|name| word.strip_prefix(name))? {
                "" => self.options.get(index + 1).map(String::as_str),
                joined => Some(joined.strip_prefix('=').unwrap_or(joined)),
            }
        })
    }

    /// The directories of these options, and then those of these variables.
    pub(crate) fn directories(&self, options: &[&str], variables: &[&str]) -> IndexSet<String> {
        let mut directories = IndexSet::from_iter(self.values_of(options).map(str::to_owned));
        for name in variables {
            let own = self
                .environment
                .iter()
                .find(|(known, _)| known == name)
                .map(|(_, value)| value.clone());
            let list = own.or_else(|| std::env::var(name).ok()).unwrap_or_default();
            let separator = if cfg!(windows) || matches!(*name, "LIB" | "INCLUDE") {
                ';'
            } else {
                ':'
            };
            directories.extend(
                list.split(separator)
                    .filter(|entry| !entry.is_empty())
                    .map(str::to_owned),
            );
        }
        directories
    }

    pub(crate) fn is_file(&self, path: &str) -> bool {
        self.directory.join(path).is_file()
    }

    /// The files of options, plugins, profiles and the like.
    pub(crate) fn named_files(&self) -> impl Iterator<Item = String> {
        self.values_of(&BEFORE_FILE)
            .filter(|path| self.is_file(path))
            .map(str::to_owned)
    }
}

/// Each place where a search of these directories may find the name.
pub(crate) fn places<'s>(
    name: &'s str,
    directories: impl IntoIterator<Item = &'s str>,
) -> impl Iterator<Item = String> {
    directories.into_iter().map(move |directory| {
        if directory == "." || xcpp_tree::paths::is_absolute(name) {
            name.to_owned()
        } else {
            format!("{}/{name}", directory.trim_end_matches('/'))
        }
    })
}

/// Of a path as a command spells it.
pub fn parent(path: &str) -> &str {
    path.rsplit_once('/')
        .map_or(".", |(directory, _)| directory)
}
