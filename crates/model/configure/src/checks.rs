//! From the checks of one project to questions that have keys, and from those to answers.

use crate::Machine;
use crate::batches::{self, Question};
use crate::headers::{Search, bracketed};
use crate::setup::{Setup, TREE};
use crate::sources::{self, EMPTY_PROGRAM, Extra, Stage, Task};
use crate::store::{Key, key};
use crate::tools::{Scratch, in_parallel};
use camino::{Utf8Path, Utf8PathBuf};
use indexmap::IndexSet;
use xcpp_model::{Answer, Asker, Check, Code, FactValue, FileKind, Language};
use xcpp_source::{Diagnostic, Result};
use xcpp_toolchains::Family;
use xcpp_tree::{Location, paths};

fn file_of(check: &Check) -> Option<&Location> {
    match check {
        Check::Compiles(Code::File(file)) | Check::Links(Code::File(file)) => Some(file),
        _ => None,
    }
}

pub fn answer(machine: &Machine, asker: Asker, checks: &[&Check]) -> Result<Vec<Answer>> {
    let language_of = |check: &Check| match file_of(check)
        .map(|file| FileKind::from_extension(file.extension()))
    {
        Some(FileKind::Source(language)) => language,
        _ => asker.language,
    };
    let mut answers = Vec::new();
    for language in [Language::C, Language::Cxx] {
        let (positions, own): (Vec<usize>, Vec<&Check>) = (0..)
            .zip(checks.iter().copied())
            .filter(|(_, check)| language_of(check) == language)
            .unzip();
        if !own.is_empty() {
            answers.extend(positions.into_iter().zip(answer_in(
                machine,
                asker,
                &Setup::new(machine, asker, language)?,
                &own,
            )?));
        }
    }
    answers.sort_unstable_by_key(|(position, _)| *position);
    Ok(answers.into_iter().map(|(_, answer)| answer).collect())
}

fn answer_in(
    machine: &Machine,
    asker: Asker,
    setup: &Setup,
    checks: &[&Check],
) -> Result<Vec<Answer>> {
    let tasks = Vec::from_iter(checks.iter().map(|check| Task::of(check)));
    let links = tasks.iter().any(|task| task.stage == Stage::Program);
    let stages = [Stage::Object, Stage::Program];
    let said = in_parallel(&stages[..1 + usize::from(links)], |&stage| {
        try_empty_source(machine, asker, setup, stage)
    });
    let said = said.into_iter().collect::<Result<Vec<_>>>()?;
    let logical = setup
        .logical_directories
        .iter()
        .cloned()
        .map(Location::from);
    let directories = logical.chain(
        include_directories(setup, &said[0])
            .into_iter()
            .map(Location::Physical),
    );
    let mut search = Search::new(machine, directories.collect(), asker.generated);
    let libraries = said.get(1).map(|said| Libraries::new(machine, setup, said));

    let of_macros = setup
        .compile
        .iter()
        .filter_map(|word| bracketed(word.split_once('=')?.1));
    let names = setup
        .forced_names
        .iter()
        .map(String::as_str)
        .chain(of_macros);
    let forced = Vec::from_iter(
        names
            .flat_map(|name| search.candidates(name, None))
            .chain(setup.forced_files.iter().cloned()),
    );
    let (mut questions, mut keys) = (Vec::new(), Vec::new());
    for (task, check) in tasks.into_iter().zip(checks) {
        let file = file_of(check);
        let reach = search.reach(
            &task.prelude,
            &Vec::from_iter(forced.iter().chain(file).cloned()),
        );
        // Without the project's own directories, many projects ask the same question.
        let in_project = if reach.logical.is_empty() {
            &[][..]
        } else {
            &setup.in_project
        };
        let question = Question {
            first: [in_project, &setup.forcing_words()].concat(),
            file: file.map(|file| {
                (
                    file.logical()
                        .map_or(file.to_string(), |path| format!("{TREE}/{path}")),
                    search.bytes(file),
                )
            }),
            copies: reach
                .logical
                .into_iter()
                .map(|path| (format!("{TREE}/{path}"), search.bytes(&path.into())))
                .collect(),
            task,
        };
        let linked = libraries
            .as_ref()
            .filter(|_| question.task.stage == Stage::Program)
            .map(|libraries| libraries.digest_for(&question.task));
        // The copies are in the key, so the roots add nothing but the place of the checkout.
        let is_in_root = |word: &&String| {
            machine
                .tree
                .roots()
                .iter()
                .any(|root| word.contains(root.as_str()))
        };
        let without_roots = Vec::from_iter(question.first.iter().filter(|word| !is_in_root(word)));
        keys.push(key((
            setup.digest,
            &question.task,
            &without_roots,
            &question.file,
            reach.digest,
            linked,
        )));
        questions.push(question);
    }
    machine.get_or_run(&keys, |missing| {
        batches::run(
            machine,
            setup,
            &Vec::from_iter(missing.iter().map(|&position| &questions[position])),
        )
    })
}

/// Makes sure that the tools work at all, and returns what they say of the directories that they search.
fn try_empty_source(
    machine: &Machine,
    asker: Asker,
    setup: &Setup,
    stage: Stage,
) -> Result<String> {
    // One `cl` builds for one processor, whatever the configuration is called.
    let guard = match asker.variant.configuration.architecture() {
        _ if !setup.is_msvc_style() => None,
        "x86_64" => Some("_M_X64"),
        "i686" => Some("_M_IX86"),
        "aarch64" => Some("_M_ARM64"),
        _ => None,
    };
    let guard = guard.map_or(String::new(), |name| {
        format!("#ifndef {name}\n#error this compiler is for another processor\n#endif\n")
    });
    let verbose =
        Vec::from_iter((setup.toolchain.dialect.family != Family::Msvc).then(|| "-v".to_owned()));
    let own = key((
        setup.digest,
        &guard,
        (stage == Stage::Program).then_some(&setup.link),
    ));
    let run = |_: &[usize]| {
        let scratch = Scratch::new()?;
        scratch.write(setup.source_name(), guard.clone() + EMPTY_PROGRAM)?;
        let commands = |first| setup.commands(stage, setup.source_name(), first, None);
        let ran = batches::run_commands(machine, setup, &commands(&verbose)?, &scratch)?;
        if ran.succeeded {
            return Ok(vec![Answer {
                value: FactValue::Text(ran.output),
                trial: None,
            }]);
        }
        let (commands, verb) = (
            commands(&[])?,
            if stage == Stage::Program {
                "link an empty program"
            } else {
                "compile an empty file"
            },
        );
        let output = batches::run_commands(machine, setup, &commands, &scratch)?.output;
        let error = Diagnostic::error(format!(
            "the compiler cannot {verb}, so no check can be trusted"
        ));
        let error = commands.iter().fold(error, |error, words| {
            error.note(format!("ran: {}", xcpp_quote::posix_line(words)))
        });
        Err(error
            .note(format!("it said:\n{}", output.trim_end()))
            .help("a check gets the switches above it, and those of the environment"))
    };
    Ok(machine.get_or_run(&[own], run)?[0].value.text().to_owned())
}

fn physical(path: &str) -> Option<Utf8PathBuf> {
    paths::is_absolute(path).then(|| paths::canonical(path.into()).ok())?
}

/// Also those that do not exist yet.
fn include_directories(setup: &Setup, said: &str) -> IndexSet<Utf8PathBuf> {
    let lines = said
        .lines()
        .skip_while(|line| !line.starts_with("#include \"...\""));
    let listed = lines
        .take_while(|line| !line.starts_with("End of search list"))
        .filter_map(|line| line.strip_prefix(' '));
    let absent = said
        .lines()
        .filter_map(|line| bracketed(line.strip_prefix("ignoring nonexistent directory")?));
    let named = setup
        .compile
        .iter()
        .filter_map(|word| word.strip_prefix("/I").or(word.strip_prefix("-I")));
    listed
        .chain(absent)
        .chain(named)
        .filter_map(physical)
        .chain(setup.directories_in("INCLUDE"))
        .collect()
}

/// The libraries that a link may find.
struct Libraries<'l> {
    machine: &'l Machine<'l>,
    setup: &'l Setup,
    directories: IndexSet<Utf8PathBuf>,
    /// Of the words and the files that every link has.
    common: Key,
}

impl<'l> Libraries<'l> {
    /// `said` has the command line that the compiler gives the linker.
    fn new(machine: &'l Machine, setup: &'l Setup, said: &str) -> Self {
        let of_driver = Vec::from_iter(
            said.lines()
                .filter(|line| line.contains("check.exe"))
                .flat_map(shlex::split)
                .flatten(),
        );
        let words = || of_driver.iter().chain(&setup.link);
        let directory = |word: &String| {
            physical(
                word.strip_prefix("-L")
                    .or(word.strip_prefix("/LIBPATH:"))
                    .or(word.strip_prefix("/libpath:"))?,
            )
        };
        let mut directories = IndexSet::from_iter(
            words()
                .filter_map(directory)
                .chain(setup.directories_in("LIB")),
        );
        if setup.toolchain.dialect.os == xcpp_model::Compiler::Gcc.target_os() && cfg!(unix) {
            // The linker searches this one by itself.
            directories.insert("/usr/local/lib".into());
        }
        for directory in directories
            .iter()
            .filter(|directory| !machine.layout.contains(directory))
        {
            machine.tree.disk().watch_directory(directory);
        }
        let mut libraries = Self {
            machine,
            setup,
            directories,
            common: 0,
        };
        let named = IndexSet::<_>::from_iter(
            of_driver
                .iter()
                .filter(|word| word.starts_with("-l"))
                .chain(&setup.link),
        );
        libraries.common = key((
            &setup.link,
            Vec::from_iter(named.iter().map(|word| libraries.identities_of(word))),
        ));
        libraries
    }

    /// Of every file that a word of a link can mean.
    fn identities_of(&self, word: &str) -> Vec<(Key, Utf8PathBuf)> {
        let names = match (word.strip_prefix("-l:"), word.strip_prefix("-l")) {
            (Some(name), _) => vec![name.to_owned()],
            (_, Some(stem)) => ["so", "a", "dll.a", "dylib", "tbd"]
                .map(|end| format!("lib{stem}.{end}"))
                .into(),
            _ if word.starts_with('-') => Vec::new(),
            _ => vec![word.to_owned()],
        };
        let in_directory = |directory: &Utf8Path| {
            Vec::from_iter(names.iter().map(|name| paths::resolve(directory, name)))
        };
        let files = IndexSet::<_>::from_iter(
            self.directories
                .iter()
                .flat_map(|directory| in_directory(directory)),
        );
        let found = files.into_iter().filter(|file| file.exists());
        found
            .inspect(|file| self.machine.tree.disk().depend_on(file))
            .map(|file| (self.machine.identity(&file), file))
            .collect()
    }

    fn digest_for(&self, task: &sources::Task) -> Key {
        let own = match &task.extra {
            Some(Extra::Library(name)) => self.identities_of(&self.setup.library_word(name)),
            Some(Extra::LinkSwitch(word)) => self.identities_of(word),
            _ => Vec::new(),
        };
        key((self.common, own))
    }
}
