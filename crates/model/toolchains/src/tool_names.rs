//! What the programs of each toolchain are called.

use xcpp_model::Compiler;

/// Debian and others install LLVM's tools with the version in their names.
const LLVM_VERSIONS: std::ops::RangeInclusive<u32> = 11..=25;

/// For each program, the names to try in order; none if the toolchain has no such program.
pub struct ToolNames {
    pub c: Vec<String>,
    pub cxx: Vec<String>,
    pub archiver: Vec<String>,
    pub linker: Vec<String>,
    pub resource_compiler: Vec<String>,
}

fn plain(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| (*name).to_owned()).collect()
}

impl ToolNames {
    /// Those of a GCC-style toolchain for another machine. Clang serves every target by itself.
    pub fn for_target(self, compiler: Compiler, target: &str) -> Self {
        let prefixed = |name: &str| vec![format!("{target}-{name}")];
        let versioned = LLVM_VERSIONS
            .rev()
            .map(|version| format!("llvm-ar-{version}"));
        match compiler {
            Compiler::Gcc => Self {
                c: prefixed("gcc"),
                cxx: prefixed("g++"),
                archiver: prefixed("ar"),
                ..self
            },
            Compiler::Clang => Self {
                archiver: [prefixed("ar"), plain(&["llvm-ar"]), versioned.collect()].concat(),
                ..self
            },
            _ => self,
        }
    }

    /// `llvm_suffix`, such as `-19`, is tried first, so that the tools are of one release.
    pub fn of(compiler: Compiler, processor: &str, llvm_suffix: &str) -> Self {
        let llvm = |name: &str| -> Vec<String> {
            let versions = LLVM_VERSIONS
                .rev()
                .map(|version| format!("{name}-{version}"));
            let first = [format!("{name}{llvm_suffix}"), name.to_owned()];
            first.into_iter().chain(versions).collect()
        };
        let on_windows = |name| plain(cfg!(windows).then_some(name).as_slice());
        let mingw = |name| {
            [
                vec![format!("{processor}-w64-mingw32-{name}")],
                on_windows(name),
            ]
            .concat()
        };
        let microsoft = |name, substitute| [plain(&[name]), llvm(substitute)].concat();
        let unix = |c, cxx| {
            [
                c,
                cxx,
                plain(&["ar", "llvm-ar"]),
                Vec::new(),
                on_windows("windres"),
            ]
        };
        let [c, cxx, archiver, linker, resource_compiler] = match compiler {
            Compiler::Gcc => unix(plain(&["gcc", "cc"]), plain(&["g++", "c++"])),
            Compiler::Clang => unix(llvm("clang"), llvm("clang++")),
            Compiler::WineGcc => unix(plain(&["winegcc"]), plain(&["wineg++"])),
            Compiler::MinGw => [
                mingw("gcc"),
                mingw("g++"),
                mingw("ar"),
                Vec::new(),
                mingw("windres"),
            ],
            Compiler::ClangCl => {
                ["clang-cl", "clang-cl", "llvm-lib", "lld-link", "llvm-rc"].map(llvm)
            }
            Compiler::Msvc | Compiler::VisualStudio(_) => [
                plain(&["cl"]),
                plain(&["cl"]),
                microsoft("lib", "llvm-lib"),
                microsoft("link", "lld-link"),
                microsoft("rc", "llvm-rc"),
            ],
        };
        Self {
            c,
            cxx,
            archiver,
            linker,
            resource_compiler,
        }
    }
}
