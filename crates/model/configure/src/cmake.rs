//! Asks the real `cmake`: it configures a program that links the targets, and says through its
//! File API how it would compile and link that.

use crate::Machine;
use crate::pkg_config::{cross_target, switches};
use crate::store::key;
use crate::tools::Scratch;
use camino::{Utf8Path, Utf8PathBuf};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use xcpp_model::{Answer, Configuration, FactValue, InstalledPackage, Language, Lookup, Os, Tool};
use xcpp_source::{Diagnostic, Result};
use xcpp_toolchains::Finder;
use xcpp_tree::Stamp;

const API: &str = "build/.cmake/api/v1";

/// Below a prefix, the directories in which a package leaves something.
const PLACES: [&str; 8] = [
    "",
    "cmake",
    "include",
    "lib",
    "lib/cmake",
    "lib64/cmake",
    "share",
    "share/cmake",
];

/// What one run of CMake found. It is kept while the files are as they were.
#[derive(Default, Serialize, Deserialize)]
struct Report {
    version: String,
    compile: Vec<String>,
    link: Vec<String>,
    /// What CMake said, if the package or a target is missing.
    complaint: Option<String>,
    prefixes: Vec<Utf8PathBuf>,
    files: Vec<(Utf8PathBuf, Stamp)>,
}

/// A target such as `Boost::filesystem` may exist only if its component is asked for.
fn project_text(arguments: &[String], targets: &[String], language: &str) -> String {
    let components = Vec::from_iter(
        targets
            .iter()
            .filter_map(|target| target.rsplit("::").next()),
    )
    .join(" ");
    let (name, has_components) = (
        &arguments[0],
        u8::from(arguments.iter().any(|word| word.ends_with("COMPONENTS"))),
    );
    let (arguments, targets) = (arguments.join(" "), targets.join(" "));
    format!(
        r#"cmake_minimum_required(VERSION 3.14)
project(lookup {language})
file(WRITE "${{CMAKE_BINARY_DIR}}/prefixes" "$ENV{{CMAKE_PREFIX_PATH}};${{CMAKE_SYSTEM_PREFIX_PATH}}\n${{CMAKE_LIBRARY_ARCHITECTURE}}")
find_package({arguments})
foreach(target {targets})
  if(NOT TARGET ${{target}} AND NOT {has_components})
    find_package({arguments} COMPONENTS {components})
    break()
  endif()
endforeach()
foreach(target {targets})
  if(NOT TARGET ${{target}})
    message(FATAL_ERROR "There is no target ${{target}}.")
  endif()
endforeach()
file(WRITE "${{CMAKE_BINARY_DIR}}/version" "${{{name}_VERSION}}")
set(CMAKE_SKIP_RPATH ON)
foreach(flags C_FLAGS CXX_FLAGS EXE_LINKER_FLAGS C_STANDARD_LIBRARIES CXX_STANDARD_LIBRARIES)
  string(TOUPPER "${{flags}}_${{CMAKE_BUILD_TYPE}}" typed)
  set(CMAKE_${{flags}} "")
  set(CMAKE_${{typed}} "")
endforeach()
add_executable(with main.source)
add_executable(without main.source)
string(REGEX REPLACE ".* " "" language "{language}")
set_property(SOURCE main.source PROPERTY LANGUAGE ${{language}})
target_link_libraries(with {targets})
"#
    )
}

/// The options that give CMake our compilers and our target, and the languages that those have.
fn options(machine: &Machine, configuration: &Configuration) -> Result<(Vec<String>, String)> {
    let toolchain = machine.toolchain(configuration)?;
    let build_type = if configuration.name.to_lowercase().contains("debug") {
        "Debug"
    } else {
        "Release"
    };
    let (mut options, mut languages) =
        (vec![format!("-DCMAKE_BUILD_TYPE={build_type}")], Vec::new());
    for (language, name) in [(Language::C, "C"), (Language::Cxx, "CXX")] {
        if let Ok(compiler) = toolchain.compiler_for(language).0 {
            options.push(format!(
                "-DCMAKE_{name}_COMPILER={}",
                compiler.words.join(";")
            ));
            languages.push(name);
        }
    }
    if languages.is_empty() {
        toolchain.compiler_for(Language::C).0.clone()?;
    }
    if let Some(target) = cross_target(machine, configuration) {
        let system = xcpp_model::cmake_system_name(toolchain.dialect.os);
        options.extend([
            format!("-DCMAKE_SYSTEM_NAME={system}"),
            format!("-DCMAKE_SYSTEM_PROCESSOR={}", configuration.architecture()),
        ]);
        let mut roots = vec![format!("/usr/{target}")];
        roots.extend(
            machine
                .tree
                .disk()
                .search_path("CMAKE_PREFIX_PATH")
                .into_iter()
                .map(String::from),
        );
        options.push(format!("-DCMAKE_FIND_ROOT_PATH={}", roots.join(";")));
        // Debian keeps the libraries of other Linux targets beside its own, in directories that CMake tells apart.
        if toolchain.dialect.os != Os::Linux {
            options.extend(
                ["LIBRARY", "INCLUDE", "PACKAGE"]
                    .map(|kind| format!("-DCMAKE_FIND_ROOT_PATH_MODE_{kind}=ONLY")),
            );
        }
    }
    Ok((options, languages.join(" ")))
}

pub fn find(
    machine: &Machine,
    configuration: &Configuration,
    arguments: &[String],
    targets: &[String],
) -> Result<Lookup> {
    let disk = machine.tree.disk();
    let finder = Finder::new(disk, &machine.search.path);
    let Some(program) = finder.find("cmake") else {
        return Ok(Lookup::Missing(vec![
            "`cmake` is not on the PATH".to_owned(),
        ]));
    };
    disk.depend_on(&program);
    let (mut words, languages) = options(machine, configuration)?;
    words.splice(
        ..0,
        [program.as_str(), "-S", ".", "-B", "build"].map(str::to_owned),
    );
    words.extend(finder.find("ninja").map(|_| "-GNinja".to_owned()));
    let name = &arguments[0];
    let own = [name.clone(), name.to_uppercase()]
        .into_iter()
        .flat_map(|name| ["ROOT", "DIR"].map(|end| format!("{name}_{end}")));
    let variables = Vec::from_iter(
        disk.variables_matching("CMAKE_*")
            .into_iter()
            .chain(own)
            .map(|name| (disk.env(&name), name)),
    );
    let text = project_text(arguments, targets, &languages);
    let own_key = key((Stamp::of(&program), &words, &text, &variables));
    let kept = machine
        .store
        .get(own_key)
        .and_then(|answer| serde_json::from_str::<Report>(answer.value.text()).ok());
    let report = match kept.filter(|report| {
        report
            .files
            .iter()
            .all(|(file, stamp)| Stamp::of(file) == *stamp)
    }) {
        Some(report) => report,
        None => {
            let roots = variables
                .iter()
                .filter(|(_, name)| !name.starts_with("CMAKE_"))
                .flat_map(|(value, _)| value.clone());
            let report = run(
                machine,
                &words,
                &text,
                roots.map(Utf8PathBuf::from).collect(),
            )?;
            let value = FactValue::Text(serde_json::to_string(&report).expect("plain data"));
            machine.store.insert(own_key, Answer { value, trial: None });
            report
        }
    };
    report
        .files
        .iter()
        .for_each(|(file, _)| disk.depend_on(file));
    let prefixes = Vec::from_iter(report.prefixes.iter().map(|prefix| prefix.as_str())).join(", ");
    Ok(match report.complaint {
        Some(complaint) => Lookup::Missing(vec![
            format!("`{program}` searched under {prefixes}"),
            format!("it said:\n{complaint}"),
        ]),
        None => Lookup::Found(InstalledPackage {
            origin: if report.version.is_empty() {
                "CMake".to_owned()
            } else {
                format!("CMake, which found version {}", report.version)
            },
            compile: switches(Tool::Compiler, report.compile),
            link: switches(Tool::Linker, report.link),
        }),
    })
}

/// `roots` are the prefixes that variables name for this package.
fn run(machine: &Machine, words: &[String], text: &str, roots: Vec<Utf8PathBuf>) -> Result<Report> {
    let scratch = Scratch::new()?;
    scratch.write("CMakeLists.txt", text)?;
    for file in [
        "main.source".to_owned(),
        format!("{API}/query/codemodel-v2"),
        format!("{API}/query/cmakeFiles-v1"),
    ] {
        scratch.write(&file, "")?;
    }
    let ran = machine.slots.run(words, &scratch.path, &[])?;
    let read = |name: &str| std::fs::read_to_string(scratch.path.join("build").join(name));
    let messages = ran.output.lines().filter(|line| {
        !line.starts_with("--") && !line.starts_with("See also") && !line.trim().is_empty()
    });
    let said = indexmap::IndexSet::<_>::from_iter(messages)
        .into_iter()
        .map(|line| line.replace(scratch.path.as_str(), "."));
    let said = Vec::from_iter(said).join("\n");
    let Ok(searched) = read("prefixes") else {
        return Err(Diagnostic::error(
            "CMake cannot use the compiler, so it cannot look for a package",
        )
        .note(format!("it said:\n{said}")));
    };
    let (prefixes, architecture) = searched.split_once('\n').unwrap_or((&searched, ""));
    let prefixes = prefixes
        .split(';')
        .flat_map(std::env::split_paths)
        .flat_map(Utf8PathBuf::try_from)
        .filter(|prefix| prefix.parent().is_some());
    let mut report = Report {
        prefixes: indexmap::IndexSet::<_>::from_iter(roots.into_iter().chain(prefixes))
            .into_iter()
            .collect(),
        ..Report::default()
    };
    let places = PLACES.map(str::to_owned).into_iter().chain([
        format!("lib/{architecture}"),
        format!("lib/{architecture}/cmake"),
    ]);
    let mut files = Vec::from_iter(places.flat_map(|place| {
        report
            .prefixes
            .iter()
            .map(move |prefix| prefix.join(&place))
    }));
    if ran.succeeded {
        let reply = |start: &str| reply(&scratch.path, start);
        let ((compile, link), (usual_compile, usual_link)) = (
            flags_of(&reply("target-with-")?),
            flags_of(&reply("target-without-")?),
        );
        report.compile = compile
            .into_iter()
            .filter(|words| !usual_compile.contains(words))
            .flatten()
            .collect();
        report.link = link
            .into_iter()
            .filter(|words| !usual_link.contains(words))
            .flatten()
            .collect();
        report.version = read("version").unwrap_or_default();
        let inputs = reply("cmakeFiles-")?;
        let inputs = items(&inputs["inputs"])
            .filter(|input| input["isCMake"] != true)
            .filter_map(|input| input["path"].as_str());
        files.extend(
            inputs
                .filter(|path| xcpp_tree::paths::is_absolute(path))
                .map(Utf8PathBuf::from),
        );
    } else {
        report.complaint = Some(said);
    }
    report.files = files
        .into_iter()
        .map(|file| (Stamp::of(&file), file))
        .map(|(stamp, file)| (file, stamp))
        .collect();
    Ok(report)
}

fn reply(top: &Utf8Path, start: &str) -> Result<Value> {
    let mut files = top
        .join(API)
        .join("reply")
        .read_dir_utf8()
        .into_iter()
        .flatten()
        .flatten();
    let bytes = files
        .find(|file| file.file_name().starts_with(start))
        .and_then(|file| std::fs::read(file.path()).ok());
    bytes
        .and_then(|bytes| serde_json::from_slice(&bytes).ok())
        .ok_or_else(|| {
            Diagnostic::error("CMake did not answer through its File API")
                .help("use CMake 3.14 or later")
        })
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// The options that compile a target and those that link it, each as its words.
fn flags_of(target: &Value) -> (Vec<Vec<String>>, Vec<Vec<String>>) {
    let fragments = |list| {
        let texts = items(list).filter_map(|fragment| fragment["fragment"].as_str());
        Vec::from_iter(texts.filter_map(|text| {
            shlex::split(&if cfg!(windows) {
                text.replace('\\', "/")
            } else {
                text.to_owned()
            })
        }))
    };
    let group = &target["compileGroups"][0];
    let options = |list: &str, field: &str, option: &str| {
        Vec::from_iter(
            items(&group[list])
                .filter_map(|item| Some(vec![format!("{option}{}", item[field].as_str()?)])),
        )
    };
    let mut compile = [
        options("includes", "path", "-I"),
        options("defines", "define", "-D"),
        fragments(&group["compileCommandFragments"]),
    ]
    .concat();
    // The standard that a package needs is a minimum, and for one language only. The project chooses its own.
    compile
        .iter_mut()
        .for_each(|words| words.retain(|word| !word[1.min(word.len())..].starts_with("std")));
    (compile, fragments(&target["link"]["commandFragments"]))
}
