//! Asks the real `pkg-config`.

use crate::Machine;
use camino::Utf8PathBuf;
use std::process::{Command, Stdio};
use xcpp_model::{
    Asker, Compiler, Configuration, InstalledPackage, Lookup, Os, Role, Switch, Tool, Value,
};
use xcpp_source::{Diagnostic, Result};
use xcpp_toolchains::{Dialect, Family, Finder};
use xcpp_tree::paths;

/// GCC options whose argument is the next word.
const TAKE_A_WORD: [&str; 9] = [
    "-isystem",
    "-idirafter",
    "-iquote",
    "-include",
    "-framework",
    "-Xlinker",
    "-U",
    "-u",
    "-z",
];

/// Whether a package's own dependencies have to be named too.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Linking {
    Shared,
    Static,
}

impl Linking {
    pub fn of(machine: &Machine, asker: Asker) -> Self {
        let is_static = |word: &str| matches!(word, "-static" | "-static-pie");
        let of_environment = machine.tree.disk().env("LDFLAGS").unwrap_or_default();
        let mut written = asker
            .variant
            .linker
            .iter()
            .map(|setting| setting.switch.to_string());
        if of_environment.split_whitespace().any(is_static) || written.any(|word| is_static(&word))
        {
            Self::Static
        } else {
            Self::Shared
        }
    }
}

/// The switches for the words that a package gives a tool.
pub fn switches(tool: Tool, words: Vec<String>) -> Vec<Switch> {
    let (mut switches, mut words) = (Vec::new(), words.into_iter());
    while let Some(word) = words.next() {
        let (option, attached) = word.split_at_checked(2).unwrap_or((&word, ""));
        let mut argument = || {
            Value::Text(if attached.is_empty() {
                words.next().unwrap_or_default()
            } else {
                attached.to_owned()
            })
        };
        switches.push(match (tool, option) {
            (Tool::Compiler, "-I") => Switch::with_role(tool, Role::Include, argument()),
            (Tool::Compiler, "-D") => Switch::with_role(tool, Role::Define, argument()),
            (Tool::Linker, "-L") => Switch::with_role(tool, Role::LibraryPath, argument()),
            (Tool::Linker, "-l") if !attached.starts_with(':') => Switch::Library(argument()),
            _ if word.starts_with('-') => {
                let argument = TAKE_A_WORD
                    .contains(&word.as_str())
                    .then(|| words.next())
                    .flatten();
                Switch::Gnu([word].into_iter().chain(argument).collect())
            }
            (Tool::Linker, _)
                if !word.starts_with('/') || camino::Utf8Path::new(&word).is_file() =>
            {
                Switch::Library(Value::Text(word))
            }
            _ => Switch::Msvc(word),
        });
    }
    switches
}

/// The name of the target of a cross build, as its tools and directories have it.
pub fn cross_target(machine: &Machine, configuration: &Configuration) -> Option<String> {
    let os = configuration.os().unwrap_or(machine.compiler.target_os());
    let usual = || match (machine.compiler, os) {
        (Compiler::MinGw, _) => format!("{}-w64-mingw32", configuration.architecture()),
        (_, Os::Windows) => format!("{}-pc-windows-msvc", configuration.architecture()),
        _ => configuration.platform.clone(),
    };
    let is_cross =
        Dialect::new(Family::of(machine.compiler), os, configuration).is_cross(configuration);
    is_cross.then(|| {
        configuration
            .target()
            .map_or_else(usual, |target| target.as_str().to_owned())
    })
}

/// The program, set up for a target.
struct PkgConfig {
    words: Vec<String>,
    /// The value to give `PKG_CONFIG_LIBDIR`.
    libdir: Option<String>,
    /// As the tree gives them. For the generator of a cross build, that is not as this process has them.
    variables: [(&'static str, Option<String>); 3],
}

impl PkgConfig {
    /// The error is the name of the program that is missing.
    fn find(machine: &Machine, configuration: &Configuration) -> Result<Self, String> {
        let disk = machine.tree.disk();
        let (finder, target) = (
            Finder::new(disk, &machine.search.path),
            cross_target(machine, configuration),
        );
        let variables = [
            "PKG_CONFIG_PATH",
            "PKG_CONFIG_LIBDIR",
            "PKG_CONFIG_SYSROOT_DIR",
        ]
        .map(|name| (name, disk.env(name)));
        if let Some(mut words) = disk
            .env("PKG_CONFIG")
            .as_deref()
            .and_then(shlex::split)
            .filter(|words| !words.is_empty())
        {
            words[0] = finder
                .find(&words[0])
                .ok_or_else(|| words[0].clone())?
                .into();
            return Ok(Self {
                words,
                libdir: None,
                variables,
            });
        }
        if let Some(own) = target
            .as_ref()
            .and_then(|target| finder.find(&format!("{target}-pkg-config")))
        {
            return Ok(Self {
                words: vec![own.into()],
                libdir: None,
                variables,
            });
        }
        let program = finder
            .find("pkg-config")
            .or_else(|| finder.find("pkgconf"))
            .ok_or("pkg-config")?;
        // The host's own directories must not answer for another target.
        let target = target.filter(|_| disk.env("PKG_CONFIG_LIBDIR").is_none());
        let libdir = target.map(|target| {
            let shared = if configuration.os() == Some(Os::Windows) { "" } else { ":/usr/share/pkgconfig" };
            format!("/usr/{target}/lib/pkgconfig:/usr/{target}/share/pkgconfig:/usr/lib/{target}/pkgconfig{shared}")
        });
        Ok(Self {
            words: vec![program.into()],
            libdir,
            variables,
        })
    }

    /// What it prints, or else what it complains of.
    fn ask(&self, arguments: &[&str]) -> Result<Result<String, String>> {
        let mut command = Command::new(&self.words[0]);
        for (name, value) in &self.variables {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        command.args(&self.words[1..]).args(arguments).envs(
            self.libdir
                .iter()
                .map(|libdir| ("PKG_CONFIG_LIBDIR", libdir)),
        );
        let output = command
            .stdin(Stdio::null())
            .output()
            .map_err(|error| Diagnostic::io("run", &self.words[0], &error))?;
        let text = |bytes| String::from_utf8_lossy(bytes).trim().to_owned();
        Ok(if output.status.success() {
            Ok(text(&output.stdout))
        } else {
            Err(text(&output.stderr))
        })
    }

    /// The directories that it searches. The answer is recorded to depend on all that they hold.
    fn watch(&self, machine: &Machine, modules: &str) -> Result<Vec<Utf8PathBuf>> {
        let disk = machine.tree.disk();
        disk.depend_on(self.words[0].as_ref());
        disk.variables_matching("PKG_CONFIG*")
            .iter()
            .for_each(|name| _ = disk.env(name));
        let split = |list: String| {
            Vec::from_iter(
                std::env::split_paths(&list)
                    .flat_map(Utf8PathBuf::try_from)
                    .flat_map(camino::absolute_utf8),
            )
        };
        let mut directories = split(disk.env("PKG_CONFIG_PATH").unwrap_or_default());
        directories.extend(split(
            match self.libdir.clone().or(disk.env("PKG_CONFIG_LIBDIR")) {
                Some(libdir) => libdir,
                None => self
                    .ask(&["--variable", "pc_path", "pkg-config"])?
                    .unwrap_or_default(),
            },
        ));
        // A wrapper script may search elsewhere. Then only the places of the modules tell where.
        let is_name = |word: &&str| word.starts_with(char::is_alphabetic);
        for module in modules.split(' ').filter(is_name) {
            let home = self.ask(&["--variable=pcfiledir", module])?.ok();
            // Some releases write blanks with a backslash.
            let home = home
                .map(|home| home.replace("\\ ", " "))
                .into_iter()
                .flat_map(split);
            let unknown = Vec::from_iter(home.filter(|home| !directories.contains(home)));
            directories.extend(unknown);
        }
        for directory in &directories {
            disk.watch_directory(directory);
            // A package manager replaces files, which changes their directory. People edit them.
            let is_managed =
                directory.starts_with("/usr/lib") || directory.starts_with("/usr/share");
            let files = directory
                .read_dir_utf8()
                .into_iter()
                .flatten()
                .flatten()
                .filter(|_| !is_managed);
            files
                .filter(|file| file.file_name().ends_with(".pc"))
                .for_each(|file| disk.depend_on(file.path()));
        }
        Ok(directories)
    }
}

/// Whether one of the libraries is there only as an archive, which does not bring its dependencies.
fn needs_archive(link: &[Switch], home: &str) -> bool {
    let named = link
        .iter()
        .filter(|switch| switch.role() == Role::LibraryPath)
        .filter_map(|switch| switch.value()?.text());
    let directories = Vec::from_iter(named.chain(home.split_whitespace()));
    link.iter().any(|switch| {
        let Switch::Library(Value::Text(stem)) = switch else {
            return false;
        };
        let has = |directory: &str, end: &str| {
            paths::child(directory.into(), &format!("lib{stem}.{end}")).exists()
        };
        let is_shared = |directory: &str| {
            ["so", "dylib", "dll.a"]
                .iter()
                .any(|end| has(directory, end))
        };
        let first = directories
            .iter()
            .find(|directory| has(directory, "a") || is_shared(directory));
        // The C library leaves empty archives behind for the parts that it has taken in.
        first.is_some_and(|directory| {
            !is_shared(directory) && !["pthread", "dl", "rt", "util"].contains(&stem.as_str())
        })
    })
}

pub fn find(
    machine: &Machine,
    configuration: &Configuration,
    modules: &str,
    linking: Linking,
) -> Result<Lookup> {
    let program = match PkgConfig::find(machine, configuration) {
        Ok(program) => program,
        Err(name) => {
            return Ok(Lookup::Missing(vec![format!(
                "`{name}` is not on the PATH"
            )]));
        }
    };
    let directories = program.watch(machine, modules)?;
    let flags = |tool, options: &[&str]| {
        let printed =
            program.ask(&[options, &["--print-errors", "--short-errors", modules]].concat())?;
        Result::<_>::Ok(printed.map(|line| switches(tool, shlex::split(&line).unwrap_or_default())))
    };
    let mut both = flags(Tool::Compiler, &["--cflags"])?.and_then(|compile| {
        Ok((
            compile,
            flags(Tool::Linker, &["--libs"]).map_err(|error| error.message.clone())??,
        ))
    });
    if let Ok((_, link)) = &both
        && (linking == Linking::Static
            || needs_archive(
                link,
                &program
                    .ask(&["--variable=libdir", modules])?
                    .unwrap_or_default(),
            ))
    {
        let link = flags(Tool::Linker, &["--static", "--libs"])?;
        both = flags(Tool::Compiler, &["--static", "--cflags"])?
            .and_then(|compile| Ok((compile, link?)));
    }
    Ok(match both {
        Ok((compile, link)) => {
            let versions = program
                .ask(&["--modversion", modules])?
                .unwrap_or_default()
                .replace('\n', ", ");
            Lookup::Found(InstalledPackage {
                origin: format!("pkg-config, which found version {versions}"),
                compile,
                link,
            })
        }
        Err(complaint) => {
            let directories =
                Vec::from_iter(directories.iter().map(|directory| directory.as_str())).join(", ");
            Lookup::Missing(vec![
                format!("`{}` searched in {directories}", program.words[0]),
                format!("it said: {complaint}"),
            ])
        }
    })
}
