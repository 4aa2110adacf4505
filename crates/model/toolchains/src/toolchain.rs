//! The programs and flags that build for one platform.

use crate::choice::{default_compiler, family_of, processor};
use crate::programs::{Executable, Finder, SearchPaths, words_of};
use crate::tool_names::ToolNames;
use crate::{Dialect, Family, environment};
use xcpp_model::Triple;
use xcpp_model::{Compiler, Configuration, Language};
use xcpp_source::Diagnostic;
use xcpp_source::Result;
use xcpp_tree::Disk;

/// Each program is an error if it is missing, which matters only once a step needs it.
pub struct Toolchain {
    pub dialect: Dialect,
    c: Result<Executable>,
    cxx: Result<Executable>,
    pub archiver: Result<Executable>,
    /// For MSVC-style tools. GCC and Clang link through the compiler.
    pub linker: Option<Result<Executable>>,
    /// For Windows only.
    pub resource_compiler: Option<Result<Executable>>,
    c_flags: Vec<String>,
    cxx_flags: Vec<String>,
    /// `LDFLAGS`.
    pub link_flags: Vec<String>,
    /// Set for every command.
    pub environment: Vec<(String, String)>,
}

/// The words of `CC` and `CXX`, as far as they apply.
fn named_compilers(compiler: Compiler, disk: &Disk) -> Result<[Vec<String>; 2]> {
    let [mut c, mut cxx] = [words_of(disk, "CC")?, words_of(disk, "CXX")?];
    for words in [&mut c, &mut cxx] {
        let fits = |family: Compiler| {
            family == compiler || (compiler.is_microsoft() && family.is_msvc_style())
        };
        // An explicit choice of compiler beats a `CC` of another family that is set in the shell.
        if !family_of(words).is_none_or(fits) && default_compiler(disk) != compiler {
            words.clear();
        }
    }
    // One such program compiles both languages.
    if compiler.is_msvc_style() && (c.is_empty() || cxx.is_empty()) {
        c.append(&mut cxx);
        cxx = c.clone();
    }
    Ok([c, cxx])
}

/// Since Visual Studio 2017, each `cl` lies in `HostPROCESSOR/PROCESSOR`.
fn processor_of_cl(path: &camino::Utf8Path) -> Option<&'static str> {
    let lower = path.as_str().to_ascii_lowercase();
    let mut directories = lower.rsplit(['/', '\\']).skip(1);
    match (directories.next()?, directories.next()?.starts_with("host")) {
        ("x86", true) => Some("i686"),
        ("x64", true) => Some("x86_64"),
        ("arm64", true) => Some("aarch64"),
        _ => None,
    }
}

/// Makes a compiler build for the target. One that a `variable` names may be the host's by mistake.
fn aim_at(mut compiler: Executable, target: &Triple, variable: Option<&str>) -> Result<Executable> {
    if family_of(&compiler.words) == Some(Compiler::Clang) {
        compiler.words.push(format!("--target={}", target.as_str()));
        return Ok(compiler);
    }
    let Some(variable) = variable else {
        return Ok(compiler);
    };
    let mut command = std::process::Command::new(&compiler.words[0]);
    let output = command
        .args(&compiler.words[1..])
        .arg("-dumpmachine")
        .output();
    let own = output
        .ok()
        .and_then(|output| Triple::parse(String::from_utf8_lossy(&output.stdout).trim()).ok());
    let is_narrowed =
        target.architecture() == "i686" && compiler.words.iter().any(|word| word == "-m32");
    match own.filter(|own| {
        (own.architecture(), own.os()) != (target.architecture(), target.os()) && !is_narrowed
    }) {
        Some(own) => Err(Diagnostic::error(format!(
            "`{variable}` names a compiler for `{}`, not for `{}`",
            own.as_str(),
            target.as_str()
        ))
        .help(format!(
            "unset it; the compiler for this machine's own programs is `{variable}_FOR_BUILD`"
        ))),
        None => Ok(compiler),
    }
}

impl Toolchain {
    /// The tools that the environment names, or else those of `compiler` on the `PATH`.
    pub fn find(
        compiler: Compiler,
        configuration: &Configuration,
        search: &SearchPaths,
        disk: &Disk,
    ) -> Result<Self> {
        let mut finder = Finder::new(disk, &search.path);
        let mut environment = environment::variables(compiler, search, disk);
        let processor = processor(configuration).unwrap_or("x86_64");
        let fits = |cl: &camino::Utf8Path| processor_of_cl(cl).is_none_or(|own| own == processor);
        if compiler.is_microsoft()
            && cfg!(windows)
            && !finder.find("cl").is_some_and(|cl| fits(&cl))
        {
            environment::use_installed_visual_studio(processor, &mut finder, &mut environment);
        }
        let (mut names, [c, cxx]) = (
            ToolNames::of(compiler, processor, ""),
            named_compilers(compiler, disk)?,
        );
        let target = configuration.target().filter(|_| !compiler.is_msvc_style());
        if let Some(target) = target {
            names = names.for_target(compiler, target.as_str());
        }
        let find = |variable, words: &[String], names| {
            let found = finder.executable(variable, words, names)?;
            if compiler.is_microsoft() && !fits(&found.files[0]) {
                let error = Diagnostic::error(format!(
                    "`{}` builds for another processor than `{configuration}` has",
                    found.files[0]
                ));
                return Err(error.help("use the developer prompt for that processor, or choose another platform with `-c`"));
            }
            match target {
                Some(target) => aim_at(found, target, (!words.is_empty()).then_some(variable)),
                None => Ok(found),
            }
        };
        let (c, cxx) = (find("CC", &c, &names.c), find("CXX", &cxx, &names.cxx));
        if let (true, Ok(cxx)) = (compiler.is_msvc_style(), &cxx) {
            let program = &cxx.files[0];
            let suffix = program
                .file_stem()
                .and_then(|name| name.strip_prefix("clang-cl"));
            names = ToolNames::of(compiler, processor, suffix.unwrap_or(""));
            finder.also_search(program.parent().unwrap_or(program));
        }
        let tool = |variable, names: &[String]| {
            finder.executable(variable, &words_of(disk, variable)?, names)
        };
        let optional =
            |variable, names: &[String]| (!names.is_empty()).then(|| tool(variable, names));
        let mut common = words_of(disk, "CPPFLAGS")?;
        let named = cxx.as_ref().ok().and_then(|found| family_of(&found.words));
        match (
            named
                .filter(|_| compiler.is_microsoft())
                .unwrap_or(compiler),
            processor,
        ) {
            (Compiler::ClangCl, "i686") => common.insert(0, "-m32".to_owned()),
            (Compiler::ClangCl, "aarch64") => {
                common.insert(0, "--target=aarch64-pc-windows-msvc".to_owned())
            }
            _ => {}
        }
        let family = |program: &Result<Executable>| {
            let named = program
                .as_ref()
                .ok()
                .and_then(|found| family_of(&found.words));
            Family::of(
                named
                    .filter(|named| !named.is_msvc_style() && !compiler.is_msvc_style())
                    .unwrap_or(compiler),
            )
        };
        Ok(Self {
            dialect: Dialect {
                c_family: family(&c),
                ..Dialect::new(family(&cxx), compiler.target_os(), configuration)
            },
            archiver: tool("AR", &names.archiver),
            linker: optional("LD", &names.linker),
            resource_compiler: optional("RC", &names.resource_compiler),
            c_flags: [common.clone(), words_of(disk, "CFLAGS")?].concat(),
            cxx_flags: [common, words_of(disk, "CXXFLAGS")?].concat(),
            link_flags: words_of(disk, "LDFLAGS")?,
            environment,
            c,
            cxx,
        })
    }

    /// The words that start `strip` for this target. `None` for Microsoft's formats, which keep their symbols apart.
    pub fn strip(
        &self,
        configuration: &Configuration,
        search: &SearchPaths,
        disk: &Disk,
    ) -> Result<Option<Vec<String>>> {
        if self.dialect.is_msvc_style() {
            return Ok(None);
        }
        // It stands beside the archiver, and is named like it.
        let archiver = self
            .archiver
            .as_ref()
            .ok()
            .and_then(|archiver| archiver.files[0].file_name()?.rsplit_once("ar"));
        let names = archiver
            .map(|(before, after)| format!("{before}strip{after}"))
            .into_iter();
        let names = Vec::from_iter(
            names.chain([if self.dialect.is_cross(configuration) {
                "llvm-strip"
            } else {
                "strip"
            }
            .to_owned()]),
        );
        Ok(Some(
            Finder::new(disk, &search.path)
                .executable("STRIP", &words_of(disk, "STRIP")?, &names)?
                .words,
        ))
    }

    /// The compiler, and the flags that the environment has for it.
    pub fn compiler_for(&self, language: Language) -> (&Result<Executable>, &[String]) {
        match language {
            Language::C => (&self.c, &self.c_flags),
            Language::Cxx => (&self.cxx, &self.cxx_flags),
        }
    }
}
