//! Chooses the compiler and the configuration when the user has not.

use crate::programs::{Finder, words_of};
use camino::Utf8Path;
use xcpp_model::Triple;
use xcpp_model::{Compiler, Configuration, Os};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::Disk;

/// The family that a command such as `ccache clang++-19` belongs to, if its name tells.
pub fn family_of(words: &[String]) -> Option<Compiler> {
    let programs = words.iter().take_while(|word| !word.starts_with('-'));
    programs
        .flat_map(|word| Utf8Path::new(word).file_name())
        .find_map(|name| {
            Some(match name.trim_end_matches(".exe") {
                "cl" => Compiler::Msvc,
                name if name.contains("clang-cl") => Compiler::ClangCl,
                name if name.contains("mingw") => Compiler::MinGw,
                name if name.starts_with("wineg") => Compiler::WineGcc,
                name if name.contains("clang") => Compiler::Clang,
                name if name.contains("gcc") || name.contains("g++") => Compiler::Gcc,
                _ => return None,
            })
        })
}

/// The words of `CXX`, then those of `CC`.
fn named_commands(disk: &Disk) -> impl Iterator<Item = Vec<String>> {
    ["CXX", "CC"]
        .into_iter()
        .flat_map(|name| words_of(disk, name))
}

/// The compiler that `CXX` or `CC` names, or else the host's.
pub fn default_compiler(disk: &Disk) -> Compiler {
    named_commands(disk)
        .find_map(|words| family_of(&words))
        .unwrap_or_else(|| {
            let is_installed = |name| Finder::new(disk, &[]).find(name).is_some();
            match Compiler::Gcc.target_os() {
                Os::Windows
                    if is_installed("cl") || crate::environment::has_installed_visual_studio() =>
                {
                    Compiler::Msvc
                }
                Os::Windows if is_installed("clang") => Compiler::Clang,
                Os::Windows if is_installed("gcc") => Compiler::Gcc,
                Os::Windows => Compiler::Msvc,
                Os::Linux if is_installed("gcc") || !is_installed("clang") => Compiler::Gcc,
                _ => Compiler::Clang,
            }
        })
}

/// The processor that a Windows platform stands for, as target triples spell it.
pub fn processor(configuration: &Configuration) -> Option<&'static str> {
    match configuration.platform.to_ascii_lowercase().as_str() {
        "win32" | "x86" | "winx86" => Some("i686"),
        "arm64" => Some("aarch64"),
        "x64" | "win64" | "winx64" | "windows" => Some("x86_64"),
        _ if configuration.os().is_some() => None,
        _ => ["i686", "aarch64"]
            .into_iter()
            .find(|name| *name == configuration.architecture())
            .or(Some("x86_64")),
    }
}

/// The toolchain for a target, given the one that the user named.
pub fn compiler_for_target(
    target: &Triple,
    named: Option<Compiler>,
    disk: &Disk,
) -> Result<Compiler> {
    let usual = match target.os() {
        Os::Windows if target.is_msvc() && cfg!(windows) => Compiler::Msvc,
        Os::Windows if target.is_msvc() => Compiler::ClangCl,
        Os::Windows => Compiler::MinGw,
        _ if default_compiler(disk) == Compiler::Clang => Compiler::Clang,
        _ => Compiler::Gcc,
    };
    let chosen = match named {
        Some(Compiler::Gcc) if usual == Compiler::MinGw => usual,
        named => named.unwrap_or(usual),
    };
    if chosen.target_os() == target.os() && chosen.is_msvc_style() == target.is_msvc() {
        return Ok(chosen);
    }
    let error = Diagnostic::error(format!(
        "{} cannot build for `{}` here",
        chosen.name(),
        target.as_str()
    ));
    Err(if chosen == usual {
        error
    } else {
        error.help(format!("use `--compiler {}`", usual.name()))
    })
}

/// Whether the compiler makes binaries for the configuration's platform and target.
pub fn can_build(compiler: Compiler, configuration: &Configuration) -> bool {
    if configuration
        .target()
        .is_some_and(|target| target.architecture() != configuration.architecture())
    {
        return false;
    }
    let knows_processor = || match compiler {
        Compiler::MinGw | Compiler::ClangCl => processor(configuration).is_some(),
        _ => true,
    };
    (configuration.os()).is_none_or(|os| os == compiler.target_os() && knows_processor())
}

/// MinGW has a separate compiler for each processor.
fn is_installed_for(compiler: Compiler, configuration: &Configuration, disk: &Disk) -> bool {
    let Some(processor) = processor(configuration).filter(|_| compiler == Compiler::MinGw) else {
        return true;
    };
    let prefix = format!("{processor}-w64-mingw32-");
    match named_commands(disk).find(|words| family_of(words) == Some(Compiler::MinGw)) {
        Some(words) => words.concat().contains(&prefix),
        None => Finder::new(disk, &[])
            .find(&format!("{prefix}gcc"))
            .is_some(),
    }
}

fn with_list(error: Diagnostic, all: &[Configuration]) -> Diagnostic {
    let names: Vec<_> = all.iter().map(Configuration::to_string).collect();
    error.note(format!("the configurations are: {}", names.join(", ")))
}

/// The configurations that `-c` may mean, given a name, a platform or both. Never empty.
pub fn matching_configurations<'c>(
    all: &'c [Configuration],
    wanted: Option<&str>,
) -> Result<Vec<&'c Configuration>> {
    let matching = Vec::from_iter(all.iter().filter(|c| {
        let mut terms = wanted.iter().flat_map(|wanted| wanted.split('|'));
        terms.all(|term| term == c.name || term == c.platform)
    }));
    if matching.is_empty() {
        let wanted = wanted.unwrap_or("");
        let names = all.iter().flat_map(|c| [c.name.clone(), c.to_string()]);
        let error = Diagnostic::error(format!("there is no configuration `{wanted}`"));
        return Err(with_list(error, all).suggest(wanted, names));
    }
    Ok(matching)
}

/// The first of the [`matching_configurations`] that the compiler can build.
pub fn buildable<'c>(
    matching: &[&'c Configuration],
    all: &[Configuration],
    compiler: Compiler,
    disk: &Disk,
) -> Result<&'c Configuration> {
    let mut buildable = matching.iter().copied().filter(|c| can_build(compiler, c));
    let installed = buildable
        .clone()
        .find(|c| is_installed_for(compiler, c, disk));
    installed.or(buildable.next()).ok_or_else(|| {
        let first = matching[0];
        let error = Diagnostic::error(format!("{} cannot build `{first}`", compiler.name()));
        with_list(error, all).help(match first.os() {
            Some(Os::Windows) => {
                "for Windows, use `--compiler mingw`, `clang-cl` or `msvc`, or `xcpp gen -G vs2022`"
            }
            _ => "choose another with `-c`, or give the projects one for this platform",
        })
    })
}

/// LLVM's own Clang for Windows uses Microsoft's libraries and linker, which take none of GCC's
/// options. Its other face, `clang-cl`, is the one for those.
pub fn with_fitting_driver(compiler: Compiler, disk: &Disk) -> Compiler {
    let for_microsoft = || {
        let named = named_commands(disk)
            .find(|words| family_of(words) == Some(Compiler::Clang))
            .unwrap_or_else(|| vec!["clang".to_owned()]);
        let program = Finder::new(disk, &[]).find(&named[0])?;
        disk.depend_on(&program);
        let said = std::process::Command::new(program)
            .args(&named[1..])
            .arg("-dumpmachine")
            .output()
            .ok()?;
        String::from_utf8_lossy(&said.stdout)
            .contains("-msvc")
            .then_some(Compiler::ClangCl)
    };
    (cfg!(windows) && compiler == Compiler::Clang)
        .then(for_microsoft)
        .flatten()
        .unwrap_or(compiler)
}
