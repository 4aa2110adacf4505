//! The programs behind GCC's or Clang's driver, and the directories that they search by themselves.

use crate::Invocation;
use camino::Utf8Path;

/// The libraries that hold a good part of a compiler or a linker.
const OWN_LIBRARIES: [&str; 5] = ["libLLVM", "libclang", "liblld", "libbfd", "libopcodes"];
/// Options that cannot change the answer, with an argument that may be a word of its own.
const IRRELEVANT: [&str; 10] = [
    "-D",
    "-U",
    "-I",
    "-isystem",
    "-iquote",
    "-idirafter",
    "-include",
    "-imacros",
    "-MF",
    "-o",
];

/// Runs a program with its arguments, in English. Gives all that it printed, if it succeeded.
pub type Ask<'a> = &'a dyn Fn(&[String]) -> Option<String>;

#[derive(Clone, Default)]
pub struct ToolParts {
    /// Paths, or names to find on the `PATH`.
    pub programs: Vec<String>,
    /// Also those that do not exist.
    pub include_directories: Vec<String>,
}

/// What of a command decides its [`ToolParts`]. Most commands of a build have the same.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Driver {
    Compiler {
        words: Vec<String>,
        extension: String,
    },
    Linker {
        words: Vec<String>,
    },
}

fn words_with(words: &[String], more: &[&str]) -> Vec<String> {
    words
        .iter()
        .cloned()
        .chain(more.iter().map(|word| (*word).to_owned()))
        .collect()
}

impl Driver {
    pub fn of_compile(invocation: &Invocation, source: &str) -> Self {
        let (mut words, mut rest) = (Vec::new(), invocation.words.iter());
        while let Some(word) = rest.next() {
            let is_warning = word.starts_with("-W") && !word.contains(',');
            let is_own = word == source
                || ["-c", "-MD"].contains(&word.as_str())
                || word.contains("-prefix-map=");
            if IRRELEVANT.contains(&word.as_str()) {
                rest.next();
            } else if !(is_warning
                || is_own
                || IRRELEVANT.iter().any(|start| word.starts_with(start)))
            {
                words.push(word.clone());
            }
        }
        Self::Compiler {
            words,
            extension: Utf8Path::new(source).extension().unwrap_or("c").to_owned(),
        }
    }

    /// `start` are the words that name the program.
    pub fn of_link(invocation: &Invocation, start: &[String]) -> Self {
        let choices = invocation.words.iter().filter(|word| {
            [
                "-B",
                "-fuse-ld=",
                "--ld-path=",
                "--target=",
                "--gcc-toolchain=",
            ]
            .iter()
            .any(|start| word.starts_with(start) && word != start)
        });
        Self::Linker {
            words: start.iter().chain(choices).cloned().collect(),
        }
    }

    /// `None` if the driver does not say.
    pub fn parts(&self, ask: Ask) -> Option<ToolParts> {
        let named = |words: &[String], name: &str| {
            Some(
                ask(&words_with(words, &[&format!("-print-prog-name={name}")]))?
                    .lines()
                    .next_back()?
                    .replace('\\', "/"),
            )
        };
        match self {
            Self::Linker { words } => {
                let choice = |option| {
                    words
                        .iter()
                        .rev()
                        .find_map(|word| word.strip_prefix(option))
                };
                let linker = match (choice("--ld-path="), choice("-fuse-ld=")) {
                    (Some(path), _) => path.to_owned(),
                    (_, Some(path)) if path.contains('/') => path.to_owned(),
                    (_, Some(flavor)) => named(words, &format!("ld.{flavor}"))?,
                    _ => named(words, "ld")?,
                };
                Some(ToolParts {
                    programs: vec![linker],
                    ..ToolParts::default()
                })
            }
            Self::Compiler { words, extension } => {
                let empty = tempfile::Builder::new()
                    .suffix(&format!(".{extension}"))
                    .tempfile()
                    .ok()?;
                let said = ask(&words_with(
                    words,
                    &["-w", "-v", "-E", empty.path().to_str()?],
                ))?;
                let mut parts = of_verbose_run(&said);
                if !said.contains(" -cc1 ")
                    || words.iter().any(|word| word.ends_with("no-integrated-as"))
                {
                    parts.programs.push(named(words, "as")?);
                }
                Some(parts)
            }
        }
    }
}

fn of_verbose_run(said: &str) -> ToolParts {
    let (mut parts, mut is_in_list) = (ToolParts::default(), false);
    for line in said
        .lines()
        .map(|line| line.replace("\\\\", "/").replace('\\', "/"))
    {
        is_in_list = (is_in_list || line.starts_with("#include "))
            && !line.starts_with("End of search list");
        if let Some(absent) = line.strip_prefix("ignoring nonexistent directory ") {
            parts
                .include_directories
                .push(absent.trim_matches('"').to_owned());
        } else if let Some(file) = line.strip_prefix("Configuration file: ") {
            parts.programs.push(file.to_owned());
        } else if let Some(rest) = line.strip_prefix(' ') {
            if is_in_list {
                parts.include_directories.push(rest.to_owned());
            } else if rest.contains(" -E ") {
                parts.programs.extend(shlex::Shlex::new(rest).next());
            }
        }
    }
    parts
}

/// Those of a program's shared libraries that are a part of it, and not of the system.
pub fn own_libraries(program: &str, ask: Ask) -> Vec<String> {
    let listed = cfg!(target_os = "linux")
        .then(|| ask(&words_with(&[], &["ldd", program])))
        .flatten()
        .unwrap_or_default();
    let lines = listed
        .lines()
        .map(str::trim_start)
        .filter(|line| OWN_LIBRARIES.iter().any(|name| line.starts_with(name)));
    lines
        .filter_map(|line| Some(line.split_once(" => ")?.1.rsplit_once(" (")?.0.to_owned()))
        .collect()
}
