//! The programs and flags that build for one platform.

use crate::choice::{default_compiler, family_of, processor};
use crate::programs::{Executable, Finder, SearchPaths, words_of};
use crate::tool_names::ToolNames;
use crate::{Dialect, Family, environment};
use xcpp_model::{Compiler, Configuration, Language};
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
        if compiler.is_microsoft() && cfg!(windows) && finder.find("cl").is_none() {
            environment::use_installed_visual_studio(processor, &mut finder, &mut environment);
        }
        let (mut names, [c, cxx]) = (
            ToolNames::of(compiler, processor, ""),
            named_compilers(compiler, disk)?,
        );
        let (c, cxx) = (
            finder.executable("CC", &c, &names.c),
            finder.executable("CXX", &cxx, &names.cxx),
        );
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
        match (compiler, processor) {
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

    /// The compiler, and the flags that the environment has for it.
    pub fn compiler_for(&self, language: Language) -> (&Result<Executable>, &[String]) {
        match language {
            Language::C => (&self.c, &self.c_flags),
            Language::Cxx => (&self.cxx, &self.cxx_flags),
        }
    }
}
