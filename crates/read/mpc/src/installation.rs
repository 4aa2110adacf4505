//! The user's copy of MPC, and the configuration files in it.

use crate::files::Files;
use crate::relative_file::RelativeFile;
use crate::text::{comma_list, split_word, words};
use crate::{Language, Options, configuration};
use std::collections::BTreeMap;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Disk, EntryKind, VirtualTree, paths};

/// Where distributions put MPC.
const SYSTEM_ROOTS: [&str; 5] = [
    "/usr/lib/ace/MPC",
    "/usr/share/ace/MPC",
    "/usr/share/mpc",
    "/usr/local/share/ace/MPC",
    "/usr/local/share/mpc",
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

    /// Fills `settings` from the `MPC.cfg` that holds in the directory `start`.
    fn read_settings(&mut self, files: &Files, start: &str) -> Result<()> {
        let chosen = match &self.root {
            Some(root) => configuration::for_code_base(files, root, start)?,
            None => None,
        };
        let own = self.ace.iter().chain(&self.root);
        let mut own = own.map(|directory| files.locate(directory, "config/MPC.cfg"));
        if let Some(file) = chosen.or_else(|| own.find(|file| files.is_file(file))) {
            self.settings = configuration::read(files, &file)?;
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
        let mut options = self.given_options(start, arguments)?;
        let files = Files::new(tree);
        let mut default_for = |given: &mut Option<String>, name| {
            let is_missing = |path: &mut String| !files.is_file(&files.locate(start, path));
            options.missing_files.extend(given.take_if(is_missing));
            if given.is_none() {
                *given = files.search(&options.include, name);
            }
        };
        default_for(&mut options.gfeature_file, "global.features");
        if !options.noreldefs {
            default_for(&mut options.relative_file, "default.rel");
            let definitions = match &options.relative_file {
                Some(path) => RelativeFile::parse(&tree.read(&files.locate(start, path))?)?,
                None => RelativeFile::default(),
            };
            definitions.define(&mut options, tree.disk());
        }
        let search = |name| files.search(&options.include, name);
        options.global = options.global.or_else(|| search("global.mpb"));
        options.feature_file = options.feature_file.or_else(|| search("default.features"));
        // Bases and templates are looked for in the start too, but the default files are not.
        options.include.insert(0, start.to_owned());
        Ok(options)
    }

    /// What `MPC.cfg` and the arguments say, with the installation's directories on the include path.
    fn given_options(&self, start: &str, arguments: &[String]) -> Result<Options> {
        let absolute = |path: &str| paths::resolve(start.into(), path).into_string();
        let data_in = |root: &str| ["config", "templates"].map(|name| format!("{root}/{name}"));
        let mut options = Options::default();
        (options.include).extend(self.ace.as_deref().into_iter().flat_map(data_in));
        (options.include).extend(self.list("includes").rev().map(absolute));
        let configured = words(self.setting("command_line").unwrap_or(""));
        let applied = options.apply(&configured, start);
        applied.map_err(|error| error.note("in `command_line` of MPC.cfg"))?;
        for directory in self.list("dynamic_types").rev() {
            options.include.extend(data_in(&absolute(directory)));
        }
        options.apply(arguments, start)?;
        (options.include).extend(self.root.as_deref().into_iter().flat_map(data_in));
        if options.types.is_empty() {
            (options.types).extend(self.setting("default_type").map(str::to_ascii_lowercase));
        }
        Ok(options)
    }
}
