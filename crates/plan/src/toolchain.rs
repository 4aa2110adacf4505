//! The programs and flags that build for one platform.

use crate::programs::{Executable, Finder, SearchPaths, words_of};
use camino::{Utf8Path, Utf8PathBuf};
use xcpp_merge::View;
use xcpp_model::{Compiler, Configuration, Language, Layout, Os, Workspace};
use xcpp_source::{Diagnostic, Result};
use xcpp_switches::GnuTarget;
use xcpp_tree::{Disk, VirtualTree, paths};

/// Debian and others install LLVM's tools with the version in their names.
const LLVM_VERSIONS: std::ops::RangeInclusive<u32> = 11..=25;

/// Each program is an error if it is missing, which matters only once a step needs it.
pub struct Toolchain {
    pub(crate) compiler: Compiler,
    pub(crate) os: Os,
    pub(crate) c: Result<Executable>,
    pub(crate) cxx: Result<Executable>,
    pub(crate) archiver: Result<Executable>,
    /// For MSVC-style tools. GCC and Clang link through the compiler.
    pub(crate) linker: Option<Result<Executable>>,
    /// For Windows only.
    pub(crate) resource_compiler: Option<Result<Executable>>,
    pub(crate) c_flags: Vec<String>,
    pub(crate) cxx_flags: Vec<String>,
    pub(crate) link_flags: Vec<String>,
    pub(crate) environment: Vec<(String, String)>,
}

/// The family that a command such as `ccache clang++-19` belongs to, if its name tells.
fn family_of(words: &[String]) -> Option<Compiler> {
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

/// The compiler that `CXX` or `CC` names, or else the host's.
pub fn default_compiler(disk: &Disk) -> Compiler {
    let mut named = ["CXX", "CC"]
        .into_iter()
        .flat_map(|name| words_of(disk, name));
    named
        .find_map(|words| family_of(&words))
        .unwrap_or_else(|| {
            let is_installed = |name| Finder::new(disk, &[]).find(name).is_some();
            match Compiler::Gcc.target_os() {
                Os::Windows => Compiler::Msvc,
                Os::Linux if is_installed("gcc") || !is_installed("clang") => Compiler::Gcc,
                _ => Compiler::Clang,
            }
        })
}

/// The processor that a Windows platform stands for, as target triples spell it.
fn processor(configuration: &Configuration) -> Option<&'static str> {
    match configuration.platform.to_ascii_lowercase().as_str() {
        "win32" | "x86" | "winx86" => Some("i686"),
        "arm64" => Some("aarch64"),
        "x64" | "win64" | "winx64" | "windows" => Some("x86_64"),
        _ => configuration.os().is_none().then_some("x86_64"),
    }
}

fn can_build(compiler: Compiler, configuration: &Configuration) -> bool {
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
    let mut named = ["CXX", "CC"]
        .into_iter()
        .flat_map(|name| words_of(disk, name));
    match named.find(|words| family_of(words) == Some(Compiler::MinGw)) {
        Some(words) => words.concat().contains(&prefix),
        None => Finder::new(disk, &[])
            .find(&format!("{prefix}gcc"))
            .is_some(),
    }
}

/// The configuration that `-c` asks for: a name, a platform or both. Of those that match, the first
/// that the compiler can build; if it can build none, the first, unless it `must_build`.
pub fn choose_configuration<'c>(
    all: &'c [Configuration],
    wanted: Option<&str>,
    compiler: Compiler,
    must_build: bool,
    disk: &Disk,
) -> Result<&'c Configuration> {
    let listed = |error: Diagnostic| {
        let names: Vec<_> = all.iter().map(Configuration::to_string).collect();
        error.note(format!("the configurations are: {}", names.join(", ")))
    };
    let matching = all.iter().filter(|c| {
        let mut terms = wanted.iter().flat_map(|wanted| wanted.split('|'));
        terms.all(|term| term == c.name || term == c.platform)
    });
    let Some(first) = matching.clone().next() else {
        let wanted = wanted.unwrap_or("");
        let names = all.iter().flat_map(|c| [c.name.clone(), c.to_string()]);
        let error = Diagnostic::error(format!("there is no configuration `{wanted}`"));
        return Err(listed(error).suggest(wanted, names));
    };
    let mut buildable = matching.filter(|configuration| can_build(compiler, configuration));
    let found = buildable
        .clone()
        .find(|c| is_installed_for(compiler, c, disk))
        .or(buildable.next());
    found.or((!must_build).then_some(first)).ok_or_else(|| {
        let error = Diagnostic::error(format!("{} cannot build `{first}`", compiler.name()));
        listed(error).help(match first.os() {
            Some(Os::Windows) => {
                "for Windows, use `--compiler mingw`, `clang-cl` or `msvc`, or `xcpp gen -G vs2022`"
            }
            _ => "choose another with `-c`, or add one for this platform to the `config` block",
        })
    })
}

fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| (*name).to_owned()).collect()
}

/// `name`, and then `name-25`, `name-24` and so on. `suffix` is tried before them all.
fn llvm_names(name: &str, suffix: &str) -> Vec<String> {
    let versions = LLVM_VERSIONS
        .rev()
        .map(|version| format!("{name}-{version}"));
    [format!("{name}{suffix}"), name.to_owned()]
        .into_iter()
        .chain(versions)
        .collect()
}

impl Toolchain {
    pub fn find(
        compiler: Compiler,
        configuration: &Configuration,
        search: &SearchPaths,
        disk: &Disk,
    ) -> Result<Self> {
        let mut finder = Finder::new(disk, &search.path);
        let mut environment = environment(compiler, search, disk);
        let processor = processor(configuration).unwrap_or("x86_64");
        let is_microsoft = compiler.is_msvc_style() && compiler != Compiler::ClangCl;
        if is_microsoft && cfg!(windows) && finder.find("cl").is_none() {
            use_installed_visual_studio(processor, &mut finder, &mut environment);
        }
        // An explicit choice of compiler beats a `CC` of another family that is set in the shell.
        let override_for = |variable| {
            let words = words_of(disk, variable)?;
            let fits =
                |family: Compiler| family == compiler || (is_microsoft && family.is_msvc_style());
            Ok::<_, Diagnostic>(if family_of(&words).is_none_or(fits) {
                words
            } else {
                Vec::new()
            })
        };
        let mingw = |name: &str| {
            let native = cfg!(windows).then(|| name.to_owned());
            Vec::from_iter(std::iter::once(format!("{processor}-w64-mingw32-{name}")).chain(native))
        };
        let (c_names, cxx_names) = match compiler {
            Compiler::Gcc => (names(&["gcc", "cc"]), names(&["g++", "c++"])),
            Compiler::Clang => (llvm_names("clang", ""), llvm_names("clang++", "")),
            Compiler::MinGw => (mingw("gcc"), mingw("g++")),
            Compiler::WineGcc => (names(&["winegcc"]), names(&["wineg++"])),
            Compiler::ClangCl => (llvm_names("clang-cl", ""), llvm_names("clang-cl", "")),
            Compiler::Msvc | Compiler::VisualStudio(_) => (names(&["cl"]), names(&["cl"])),
        };
        let c = finder.executable("CC", &override_for("CC")?, &c_names);
        let cxx = finder.executable("CXX", &override_for("CXX")?, &cxx_names);
        let mut suffix = "";
        if let (true, Ok(cxx)) = (compiler.is_msvc_style(), &cxx) {
            // The tools of one release belong together, and on Unix `link` is also something else.
            finder.prefer(cxx.files[0].parent().unwrap_or("/".into()));
            let name = cxx.files[0].file_stem().unwrap_or("");
            suffix = name.strip_prefix("clang-cl").unwrap_or("");
        }
        let llvm_or_microsoft = |llvm: &str, microsoft: &str| {
            let own = is_microsoft.then(|| microsoft.to_owned());
            Vec::from_iter(own.into_iter().chain(llvm_names(llvm, suffix)))
        };
        let tool = |variable, names: Vec<String>| {
            finder.executable(variable, &words_of(disk, variable)?, &names)
        };
        let (archiver, linker, resource_compiler) = match compiler {
            Compiler::MinGw => (mingw("ar"), None, Some(mingw("windres"))),
            _ if compiler.is_msvc_style() => (
                llvm_or_microsoft("llvm-lib", "lib"),
                Some(llvm_or_microsoft("lld-link", "link")),
                Some(llvm_or_microsoft("llvm-rc", "rc")),
            ),
            _ => (
                names(&["ar", "llvm-ar"]),
                None,
                cfg!(windows).then(|| names(&["windres"])),
            ),
        };
        let for_processor = match (compiler, processor) {
            (Compiler::ClangCl, "i686") => names(&["-m32"]),
            (Compiler::ClangCl, "aarch64") => names(&["--target=aarch64-pc-windows-msvc"]),
            _ => Vec::new(),
        };
        let common = [for_processor, words_of(disk, "CPPFLAGS")?].concat();
        Ok(Self {
            compiler,
            os: compiler.target_os(),
            archiver: tool("AR", archiver),
            linker: linker.map(|names| tool("LD", names)),
            resource_compiler: resource_compiler.map(|names| tool("RC", names)),
            c_flags: [common.clone(), words_of(disk, "CFLAGS")?].concat(),
            cxx_flags: [common, words_of(disk, "CXXFLAGS")?].concat(),
            link_flags: words_of(disk, "LDFLAGS")?,
            environment,
            c,
            cxx,
        })
    }

    pub(crate) fn is_msvc_style(&self) -> bool {
        self.compiler.is_msvc_style()
    }

    /// How these tools see the virtual tree.
    pub fn view<'a>(
        &self,
        tree: &'a VirtualTree,
        workspace: &Workspace,
        configuration: &Configuration,
        layout: &'a Layout,
    ) -> View<'a> {
        // Windows seldom allows symbolic links, and Microsoft's compiler cannot be told to name
        // another file in debug information.
        let is_microsoft = matches!(self.compiler, Compiler::Msvc | Compiler::VisualStudio(_));
        let mut view = View::new(tree, workspace, layout, !cfg!(windows) && !is_microsoft);
        for project in workspace.projects() {
            if let Some(variant) = project.variant(configuration) {
                view.add_binaries(project, variant, self.os);
            }
        }
        view
    }

    pub(crate) fn compiler_for(&self, language: Language) -> (&Result<Executable>, &[String]) {
        match language {
            Language::C => (&self.c, &self.c_flags),
            Language::Cxx => (&self.cxx, &self.cxx_flags),
        }
    }

    pub(crate) fn gnu_target(&self, language: Language) -> GnuTarget {
        let named = self.compiler_for(language).0.as_ref().ok();
        let family = named.and_then(|executable| family_of(&executable.words));
        GnuTarget {
            os: self.os,
            language,
            is_clang: family.unwrap_or(self.compiler) == Compiler::Clang,
        }
    }
}

/// The variables that decide what the tools find. Being part of each command, a change in one
/// rebuilds.
fn environment(compiler: Compiler, search: &SearchPaths, disk: &Disk) -> Vec<(String, String)> {
    let host_separator = if cfg!(windows) { ";" } else { ":" };
    let none = Vec::new();
    let mut lists = match compiler.is_msvc_style() {
        true => vec![("INCLUDE", &search.include, ";"), ("LIB", &search.lib, ";")],
        false => vec![
            ("CPATH", &search.include, host_separator),
            ("LIBRARY_PATH", &search.lib, host_separator),
            ("C_INCLUDE_PATH", &none, host_separator),
            ("CPLUS_INCLUDE_PATH", &none, host_separator),
        ],
    };
    lists.extend((!search.path.is_empty()).then_some(("PATH", &search.path, host_separator)));
    let joined = lists.into_iter().filter_map(|(name, first, separator)| {
        let inherited = disk.env(name).filter(|value| !value.is_empty());
        let parts: Vec<_> = first
            .iter()
            .map(Utf8PathBuf::to_string)
            .chain(inherited)
            .collect();
        (!parts.is_empty()).then(|| (name.to_owned(), parts.join(separator)))
    });
    // `/showIncludes` is read in English.
    let english = compiler
        .is_msvc_style()
        .then(|| ("VSLANG".to_owned(), "1033".to_owned()));
    joined.chain(english).collect()
}

/// Outside a developer prompt, asks the Visual Studio installer where the tools are.
fn use_installed_visual_studio(
    processor: &str,
    finder: &mut Finder,
    environment: &mut Vec<(String, String)>,
) {
    let Some(tool) = find_msvc_tools::find_tool(processor, "cl.exe") else {
        return;
    };
    for (name, value) in tool.env() {
        let (name, value) = (name.to_string_lossy(), value.to_string_lossy());
        if name == "PATH" {
            value
                .rsplit(';')
                .for_each(|dir| finder.prefer(&paths::normalize(dir.into())));
        }
        match environment.iter_mut().find(|(known, _)| *known == name) {
            Some((_, own)) => *own = format!("{own};{value}"),
            None => environment.push((name.into_owned(), value.into_owned())),
        }
    }
}
