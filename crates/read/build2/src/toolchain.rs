//! What buildfiles may ask about the compiler and its target.

use crate::value::Value;
use crate::version;
use camino::{Utf8Path, Utf8PathBuf};
use std::process::{Command, Stdio};
use xcpp_model::{Compiler, Os};
use xcpp_source::{Diagnostic, Place, Result, SourceFile};
use xcpp_tree::Disk;

const CPU: &str = std::env::consts::ARCH;

/// `target`, `target.class` and the rest, without the word `target`.
fn triplet_fields(compiler: Compiler, cpu: &str) -> [(&'static str, String); 6] {
    let (vendor, system, class) = match compiler.target_os() {
        Os::Linux => ("", "linux-gnu", "linux"),
        Os::MacOs => ("apple", "darwin", "macos"),
        Os::Windows if compiler.is_msvc_style() => ("microsoft", "win32-msvc", "windows"),
        Os::Windows => ("w64", "mingw32", "windows"),
    };
    let triplet = [cpu, vendor, system].join("-").replace("--", "-");
    [
        ("", triplet),
        (".cpu", cpu.to_owned()),
        (".vendor", vendor.to_owned()),
        (".system", system.to_owned()),
        (".version", String::new()),
        (".class", class.to_owned()),
    ]
}

/// The variables under `build.`, which describe build2 itself and its host.
pub fn build_variable(name: &str, place: &Place) -> Option<Value> {
    const FOLLOWED_RELEASE: &str = "version: 0.18.1";
    match name {
        "mode" => Some(Value::string("", place)),
        "meta_operation" => Some(Value::string("perform", place)),
        "version.stage" => Some(Value::boolean(false, place)),
        "version.number" => build_variable("version.project_number", place),
        _ if name.starts_with("host") => {
            let mut fields = triplet_fields(Compiler::Gcc, CPU).into_iter();
            let (_, text) = fields.find(|(field, _)| **field == name["host".len()..])?;
            Some(Value::string(text, place))
        }
        _ => {
            let fields =
                version::variables(&SourceFile::new("<built-in>", FOLLOWED_RELEASE)).ok()?;
            fields
                .into_iter()
                .find(|(field, _)| field == name)
                .map(|(_, value)| value)
        }
    }
}

/// The variables of the module `c`, `cxx` or `cc`, without the module's name.
pub fn module_fields(
    compiler: Compiler,
    target: Option<&xcpp_model::Triple>,
    module: &str,
) -> Vec<(String, String)> {
    let os = compiler.target_os();
    let id = match compiler {
        Compiler::Clang if os == Os::MacOs => "clang-apple",
        Compiler::Clang => "clang",
        Compiler::ClangCl => "msvc-clang",
        _ if compiler.is_msvc_style() => "msvc",
        _ => "gcc",
    };
    let (id_type, variant) = id.split_once('-').unwrap_or((id, ""));
    let (class, runtime, c_library, cxx_library) = match os {
        _ if compiler.is_msvc_style() => ("msvc", "msvc", "msvc", "msvcp"),
        Os::Linux => ("gcc", "libgcc", "glibc", "libstdc++"),
        Os::MacOs => ("gcc", "compiler-rt", "apple", "libc++"),
        Os::Windows => ("gcc", "libgcc", "msvc", "libstdc++"),
    };
    let own = [
        ("id", id),
        ("id.type", id_type),
        ("id.variant", variant),
        ("class", class),
        ("runtime", runtime),
        (
            "stdlib",
            if module == "cxx" {
                cxx_library
            } else {
                c_library
            },
        ),
    ];
    let own = own.map(|(name, value)| (name.to_owned(), value.to_owned()));
    let target = triplet_fields(
        compiler,
        target.map_or(CPU, xcpp_model::Triple::architecture),
    )
    .map(|(name, value)| (format!("target{name}"), value));
    own.into_iter().chain(target).collect()
}

/// The variables such as `cxx.version.major`. They cost a run of the compiler, so they are found
/// only when a buildfile asks.
#[derive(Default)]
pub struct Versions {
    c: Option<String>,
    cxx: Option<String>,
}

impl Versions {
    /// `None` if `variable` is not one of them.
    pub fn get(
        &mut self,
        variable: &str,
        compiler: Compiler,
        disk: &Disk,
        place: &Place,
    ) -> Option<Result<Value>> {
        let (module, field) = variable.split_once(".version")?;
        let known = match module {
            "c" => &mut self.c,
            "cxx" => &mut self.cxx,
            _ => return None,
        };
        let position = [".major", ".minor", ".patch", ""];
        let position = position.iter().position(|known| *known == field)?;
        let version = match known {
            Some(version) => version,
            None => match find_version(compiler, module == "cxx", disk) {
                Ok(version) => known.insert(version),
                Err(error) => return Some(Err(error.at(place))),
            },
        };
        let part = version.split('.').nth(position);
        Some(Ok(match field {
            "" => Value::string(version, place),
            _ => Value::integer(part.and_then(|p| p.parse().ok()).unwrap_or(0), place),
        }))
    }
}

/// The first version of Microsoft's compiler that each release of its IDE came with.
const MSVC_VERSIONS: [(&str, &str); 10] = [
    ("vc6", "12.0"),
    ("vc8", "14.0"),
    ("vc9", "15.0"),
    ("vc10", "16.0"),
    ("vc11", "17.0"),
    ("vc12", "18.0"),
    ("vc14", "19.0"),
    ("vs2017", "19.10"),
    ("vs2019", "19.20"),
    ("vs2026", "19.50"),
];

fn find_version(compiler: Compiler, is_cxx: bool, disk: &Disk) -> Result<String> {
    let [c, cxx] = match compiler {
        Compiler::Gcc => ["gcc", "g++"],
        Compiler::Clang => ["clang", "clang++"],
        Compiler::MinGw => ["x86_64-w64-mingw32-gcc", "x86_64-w64-mingw32-g++"],
        Compiler::WineGcc => ["winegcc", "wineg++"],
        _ => {
            let known = MSVC_VERSIONS
                .iter()
                .find(|(ide, _)| *ide == compiler.name());
            return Ok(known.map_or("19.30", |(_, version)| version).to_owned());
        }
    };
    let (variable, default) = if is_cxx { ("CXX", cxx) } else { ("CC", c) };
    let chosen = disk.env(variable).and_then(|line| shlex::split(&line));
    let words = chosen.filter(|words| !words.is_empty());
    let words = words.unwrap_or_else(|| vec![default.to_owned()]);
    let program = xcpp_toolchains::Finder::new(disk, &[]).find(&words[0]);
    let program = program.unwrap_or_else(|| words[0].as_str().into());
    disk.depend_on(&program);
    let mut command = Command::new(&program);
    command
        .args(&words[1..])
        .args(["-dumpfullversion", "-dumpversion"]);
    let output = command.stdin(Stdio::null()).output();
    let output = output.map_err(|error| Diagnostic::io("run", &program, &error))?;
    let version = String::from_utf8_lossy(&output.stdout).trim().to_owned();
    match version.starts_with(|c: char| c.is_ascii_digit()) {
        true => Ok(version),
        false => Err(Diagnostic::error(format!(
            "`{program}` does not tell its version"
        ))),
    }
}

fn system_library_directories() -> [Utf8PathBuf; 4] {
    let multiarch = format!("/usr/lib/{CPU}-linux-gnu");
    ["/usr/local/lib", &multiarch, "/usr/lib64", "/usr/lib"].map(Utf8PathBuf::from)
}

/// Whether the linker will find `-lname` in one of `directories` or among the system's libraries.
pub fn is_installed(name: &str, directories: &[Utf8PathBuf], disk: &Disk) -> bool {
    let system = system_library_directories();
    let holds_it = |directory: &Utf8Path| {
        let files = ["so", "a", "dylib"].map(|end| directory.join(format!("lib{name}.{end}")));
        files.iter().any(|file| disk.probe(file).is_some())
    };
    let listed = disk.search_path("LIBRARY_PATH");
    (directories.iter().chain(&listed).chain(&system)).any(|directory| holds_it(directory))
}

/// Whether `pkg-config` has a file for the library, in the places where it usually looks.
pub fn has_package_file(name: &str, disk: &Disk) -> bool {
    let system = system_library_directories()
        .into_iter()
        .chain(["/usr/share".into()])
        .map(|above| above.join("pkgconfig"));
    let mut directories = disk
        .search_path("PKG_CONFIG_PATH")
        .into_iter()
        .chain(system);
    directories.any(|directory| {
        ["lib", ""].iter().any(|prefix| {
            disk.probe(&directory.join(format!("{prefix}{name}.pc")))
                .is_some()
        })
    })
}
