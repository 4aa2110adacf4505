//! The user's copy of MPC, and the configuration files in it.

use crate::files::Files;
use crate::options::tidy_path;
use crate::syntax::Lines;
use crate::text::{comma_list, is_word_character, split_word, words};
use crate::{Language, Options};
use std::collections::BTreeMap;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Disk, EntryKind, VirtualTree, paths, wildcard_match};

/// Where distributions put MPC.
const SYSTEM_ROOTS: [&str; 5] = [
    "/usr/lib/ace/MPC",
    "/usr/share/ace/MPC",
    "/usr/share/mpc",
    "/usr/local/share/ace/MPC",
    "/usr/local/share/mpc",
];
const SETTINGS: [&str; 7] = [
    "command_line",
    "default_type",
    "dynamic_types",
    "includes",
    "logging",
    "main_functions",
    "verbose_ordering",
];

/// The generations of MPC, which differ in a few details that their templates rely on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edition {
    /// Up to 4.1.
    Four,
    #[default]
    Five,
}

/// The default is no installation at all, which is enough for projects that name no base from one.
#[derive(Clone, Debug, Default)]
pub struct Installation {
    root: Option<String>,
    /// ACE's `bin/MakeProjectCreator`, whose files come before MPC's own.
    ace: Option<String>,
    /// `MPC_ROOT`, if it is set to something that is not MPC.
    wrong_root: Option<String>,
    edition: Edition,
    /// The contents of `MPC.cfg`.
    settings: BTreeMap<String, String>,
}

impl Installation {
    /// The advice for someone who has no MPC.
    pub const HOW_TO_GET: &str = "install the package `mpc-ace`, or get https://github.com/DOCGroup/MPC and set MPC_ROOT to it";

    /// [Locates](Self::locate) the installation and reads its `MPC.cfg`. That can depend on
    /// `start`, the absolute directory in which the tool was started.
    pub fn find(tree: &VirtualTree, start: &str) -> Result<Self> {
        let mut found = Self::locate(tree.disk(), start);
        let files = Files::new(tree);
        found.edition = found.read_edition(&files)?;
        found.read_settings(&files, start)?;
        Ok(found)
    }

    /// The installation at `MPC_ROOT`, else under `ACE_ROOT`, else the system's. None of its files
    /// is read.
    pub fn locate(disk: &Disk, start: &str) -> Self {
        let is_directory = |path: &str| disk.probe(path.into()) == Some(EntryKind::Directory);
        let is_mpc = |root: &String| is_directory(&format!("{root}/templates"));
        let variable = |name| {
            let value = disk.env(name).filter(|value| !value.is_empty());
            value.map(|path| paths::resolve(start.into(), path).into_string())
        };
        let (mpc_root, mut ace_root) = (variable("MPC_ROOT"), variable("ACE_ROOT"));
        let mut found = Self::default();
        if let Some(root) = mpc_root {
            match is_mpc(&root) {
                true => found.root = Some(root),
                false => found.wrong_root = Some(root),
            }
        } else {
            let under_ace = ace_root.iter().map(|ace| format!("{ace}/MPC"));
            found.root = under_ace.chain(SYSTEM_ROOTS.map(String::from)).find(is_mpc);
            // A distribution that ships MPC inside ACE offers only ACE's commands.
            let packaged = found.root.as_deref().and_then(|r| r.strip_suffix("/MPC"));
            ace_root = ace_root.or(packaged.map(str::to_owned));
        }
        let ace = ace_root.map(|ace| format!("{ace}/bin/MakeProjectCreator"));
        found.ace = ace.filter(|ace| is_directory(ace));
        found
    }

    /// MPC's directory, or the error that says how to get one.
    pub fn root(&self) -> Result<&str> {
        self.root.as_deref().ok_or_else(|| {
            Diagnostic::error(format!("MPC's templates are missing: {}", self.lack()))
                .help(Self::HOW_TO_GET)
                .help("`xcpp build` and `xcpp gen` read .mwc and .mpc files and need no templates")
        })
    }

    /// Why there is no [`root`](Self::root).
    pub fn lack(&self) -> String {
        match &self.wrong_root {
            Some(root) => format!("MPC_ROOT is `{root}`, which has no `templates` directory"),
            None => "cannot find an MPC installation".to_owned(),
        }
    }

    /// ACE's `bin/MakeProjectCreator`, if xcpp stands in for ACE's scripts.
    pub fn ace_directory(&self) -> Option<&str> {
        self.ace.as_deref()
    }

    /// The top of that ACE.
    pub fn ace_root(&self) -> Option<&str> {
        self.ace_directory()?
            .strip_suffix("/bin/MakeProjectCreator")
    }

    pub fn edition(&self) -> Edition {
        self.edition
    }

    /// A value from `MPC.cfg`, unless it is empty or `0`.
    pub fn setting(&self, name: &str) -> Option<&str> {
        let value = self.settings.get(name).map(String::as_str);
        value.filter(|value| !matches!(*value, "" | "0"))
    }

    fn list(&self, name: &str) -> impl DoubleEndedIterator<Item = &str> {
        let items = comma_list(self.setting(name).unwrap_or("")).into_iter();
        items.filter(|item| !item.is_empty())
    }

    /// Where Perl modules such as command helpers are, in the order of search.
    pub fn module_directories(&self) -> impl Iterator<Item = String> {
        let directories = self.list("dynamic_types").rev().chain(self.root.as_deref());
        directories.map(|directory| format!("{directory}/modules"))
    }

    /// The names of the functions that make a source file a program.
    pub(crate) fn entry_points(&self, language: Language) -> Vec<&str> {
        let more = self.list("main_functions");
        let more = more.filter_map(|item| match item.split_once(':') {
            Some((only, name)) => (only == language.name()).then_some(name),
            None => Some(item),
        });
        std::iter::once(language.entry_point())
            .chain(more)
            .collect()
    }

    fn read_edition(&self, files: &Files) -> Result<Edition> {
        let module = self.root.iter().find_map(|root| {
            let location = files.locate(root, "modules/Version.pm");
            files.is_file(&location).then_some(location)
        });
        let Some(module) = module else {
            return Ok(Edition::default());
        };
        let text = &files.tree.read(&module)?.text;
        let version = text.split_once("$version = '").map(|(_, rest)| rest);
        Ok(match version.map(|v| split_word(v).0.parse::<u32>()) {
            Some(Ok(..5)) => Edition::Four,
            _ => Edition::Five,
        })
    }

    fn read_settings(&mut self, files: &Files, start: &str) -> Result<()> {
        let mut directories = Vec::new();
        if let Some(root) = &self.root {
            let by_code_base = read_pairs(files, &format!("{root}/config/base.cfg"), None)?;
            let here = by_code_base.into_iter().rev();
            let here = here.filter(|(top, _)| !top.is_empty() && start.starts_with(top));
            directories.extend(here.map(|(_, directory)| directory));
        }
        directories.extend(
            self.ace
                .iter()
                .chain(&self.root)
                .map(|d| format!("{d}/config")),
        );
        if let Some(file) = files.search(&directories, "MPC.cfg") {
            self.settings = read_pairs(files, &file, Some(&SETTINGS))?;
        }
        for item in self.list("main_functions") {
            item.split_once(':')
                .map(|(name, _)| Language::named(name))
                .transpose()?;
        }
        Ok(())
    }

    /// The options that result from `MPC.cfg`, the arguments and the default definitions of `$(NAME)`.
    pub fn options(
        &self,
        tree: &VirtualTree,
        start: &str,
        arguments: &[String],
    ) -> Result<Options> {
        let files = Files::new(tree);
        let both = |directory: &str| ["config", "templates"].map(|d| format!("{directory}/{d}"));
        let mut options = Options::default();
        options
            .include
            .extend(self.ace.iter().flat_map(|d| both(d)));
        for directory in self.list("includes").rev() {
            options.apply(&["-include", directory], start)?;
        }
        let configured = words(self.setting("command_line").unwrap_or(""));
        let in_configuration = |error: Diagnostic| error.note("in `command_line` of MPC.cfg");
        options
            .apply(&configured, start)
            .map_err(in_configuration)?;
        for directory in self.list("dynamic_types").rev().flat_map(both) {
            options.apply(&["-include", &directory], start)?;
        }
        options.apply(arguments, start)?;
        options
            .include
            .extend(self.root.iter().flat_map(|d| both(d)));
        if options.types.is_empty() {
            let default = self.setting("default_type").map(str::to_ascii_lowercase);
            options.types.extend(default);
        }
        for file in [&mut options.gfeature_file, &mut options.relative_file] {
            let is_missing = |path: &mut String| !files.is_file(&files.locate("", path));
            options.missing_files.extend(file.take_if(is_missing));
        }
        for (option, name) in [
            (&mut options.gfeature_file, "global.features"),
            (&mut options.feature_file, "default.features"),
            (&mut options.global, "global.mpb"),
            (&mut options.relative_file, "default.rel"),
        ] {
            if option.is_none() {
                *option = files.search(&options.include, name);
            }
        }
        if !options.noreldefs {
            define_relatives(&mut options, &files)?;
        }
        options.include.insert(0, start.to_owned());
        Ok(options)
    }
}

/// The `name = value` lines of a configuration file; none if it does not exist.
fn read_pairs(
    files: &Files,
    path: &str,
    names: Option<&[&str]>,
) -> Result<BTreeMap<String, String>> {
    let mut pairs = BTreeMap::new();
    let location = files.locate("", path);
    if !files.is_file(&location) {
        return Ok(pairs);
    }
    for line in Lines::new(&files.tree.read(&location)?) {
        let pair = line.text.split_once('=');
        let (name, value) = pair.ok_or_else(|| line.unexpected("`NAME = VALUE`"))?;
        let mut name = with_environment(name, files.tree.disk()).replace('\\', "/");
        if let Some(names) = names {
            name.make_ascii_lowercase();
            if !names.contains(&name.as_str()) {
                return Err(line
                    .error(format!("unknown setting `{name}`"))
                    .suggest(&name, names));
            }
        }
        pairs.insert(name, with_environment(value, files.tree.disk()));
    }
    Ok(pairs)
}

/// Replaces `$NAME` and `$(NAME)`. An unset `$?NAME` takes the rest of its word with it.
fn with_environment(mut text: &str, disk: &Disk) -> String {
    let mut result = String::new();
    while let Some((before, after)) = text.split_once('$') {
        result.push_str(before);
        let reference = after.strip_prefix('?').unwrap_or(after);
        text = reference.trim_start_matches(|c| is_word_character(c) || c == '(' || c == ')');
        let name = reference[..reference.len() - text.len()].replace(['(', ')'], "");
        match disk.env(&name) {
            Some(value) => result.push_str(&value),
            None if after.starts_with('?') => {
                text = text.trim_start_matches(|c: char| !c.is_whitespace());
            }
            None if name.is_empty() => result.push('$'),
            None => {}
        }
    }
    (result + text).trim().to_owned()
}

/// Adds the definitions of the relative file: `PATTERN` takes environment variables, and
/// `NAME, VALUE` gives one a value in case it is unset.
fn define_relatives(options: &mut Options, files: &Files) -> Result<()> {
    let mut fallbacks = Vec::new();
    match &options.relative_file {
        None => options.relative_patterns.push("*_ROOT".to_owned()),
        Some(file) => {
            for line in Lines::new(&files.tree.read(&files.locate("", file))?) {
                let (name, value) = line.text.split_once(',').unwrap_or((&line.text, ""));
                let (name, value) = (name.trim().to_owned(), value.trim().to_owned());
                if !name.chars().all(|c| is_word_character(c) || c == '*') {
                    return Err(line.unexpected("`NAME` or `NAME, VALUE`"));
                }
                if !value.is_empty() && !name.contains('*') {
                    fallbacks.push((name.clone(), value));
                }
                options.relative_patterns.push(name);
            }
        }
    }
    let names = std::env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    for name in names
        .filter(|name| !options.relative.contains_key(name))
        .collect::<Vec<_>>()
    {
        if (options.relative_patterns.iter()).any(|pattern| wildcard_match(pattern, &name)) {
            let value = files.tree.disk().env(&name).unwrap_or_default();
            options.relative.insert(name, tidy_directory(&value));
        }
    }
    for (name, value) in fallbacks {
        let value = match value.split_once('$').map(|(_, rest)| split_word(rest)) {
            Some((other, rest)) => options.relative.get(other).cloned().unwrap_or_default() + rest,
            None => value,
        };
        // Its absence from the environment has to be on record.
        files.tree.disk().env(&name);
        options
            .relative
            .entry(name)
            .or_insert(tidy_directory(&value));
    }
    options.relative.remove("MPC_ROOT");
    Ok(())
}

fn tidy_directory(path: &str) -> String {
    match path {
        "" => String::new(),
        path => tidy_path(path),
    }
}
