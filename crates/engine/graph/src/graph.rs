//! Files, rules and steps.

use crate::Command;
use camino::Utf8PathBuf;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};
use std::hash::{Hash, Hasher};
use std::ops::Index;
use xxhash_rust::xxh3::Xxh3Default;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct FileId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct RuleId(pub u32);

pub type StepId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum RuleKind {
    /// One compiler run on one source. A launcher may send it elsewhere.
    Compile,
    /// Another tool, which touches only its outputs. They are removed before it runs.
    Tool,
    /// Holds a user's shell command, which may touch any file.
    Script,
    /// Leaves alone the outputs that are already right, so what uses them need not run.
    Update,
    /// Runs nothing. Its one output is no file, but a name for the files that it comes after.
    Alias,
    /// Runs every time, by the means of whoever asked for the build. Its one output is no file.
    Task,
}

/// How a step reports the files that it read besides its inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Discovery {
    #[default]
    None,
    /// A makefile fragment named like the first output, plus `.d`.
    Depfile,
    /// `Note: including file:` lines in its output.
    ShowIncludes,
}

/// What the first program of a rule is, where that tells how to find the other files that it read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Tool {
    Compiler,
    GnuLinker,
    MicrosoftLinker,
}

impl Tool {
    /// As generated files have them.
    pub const NAMES: [(Self, &str); 3] = [
        (Self::Compiler, "compiler"),
        (Self::GnuLinker, "linker"),
        (Self::MicrosoftLinker, "microsoft-linker"),
    ];
}

/// Whether the result of a rule's first command can be used in another build, and as what.
/// Its other commands only check that result, or give it more names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shareable {
    No,
    Compile,
    Archive,
    Link,
    Generator,
}

/// The roots whose files a user's command must leave alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Protected {
    NoRoot,
    AllButTheFirstRoot,
    EveryRoot,
}

/// Commands that many steps can share.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rule {
    pub kind: RuleKind,
    /// With a step's subject, what the user is told: `compile`, `link`.
    pub verb: String,
    pub commands: Vec<Command>,
    /// Inputs of every step: the program that runs, a precompiled header.
    pub inputs: Vec<FileId>,
    /// Built before every step, without being inputs.
    pub after: Vec<FileId>,
    pub discovery: Discovery,
    pub tool: Option<Tool>,
    /// Its sources are more likely than others to name files that the compiler does not list.
    pub is_assembly: bool,
    pub protected: Protected,
    pub shareable: Shareable,
    /// Among the inputs, one that only saves the time of reading what it was made from.
    pub precompiled: Option<FileId>,
    /// Where discovered files are looked for. A new file there can take the place of one.
    pub search_path: Vec<String>,
    /// Makes the first command colour its messages, although it writes to a pipe.
    pub color_option: Option<String>,
}

impl Rule {
    pub fn new(kind: RuleKind, verb: &str, commands: Vec<Command>) -> Self {
        Self {
            kind,
            verb: verb.to_owned(),
            commands,
            inputs: Vec::new(),
            after: Vec::new(),
            discovery: Discovery::None,
            tool: None,
            is_assembly: false,
            protected: Protected::NoRoot,
            shareable: Shareable::No,
            precompiled: None,
            search_path: Vec::new(),
            color_option: None,
        }
    }

    pub fn is_link(&self) -> bool {
        matches!(self.tool, Some(Tool::GnuLinker | Tool::MicrosoftLinker))
    }

    /// Whether it stands for a user's commands that declare no outputs.
    pub fn is_event(&self) -> bool {
        self.commands.contains(&Command::Touch)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Step {
    pub rule: RuleId,
    pub subject: String,
    /// What [`Word::Inputs`](crate::Word::Inputs) stands for.
    pub inputs: Vec<FileId>,
    /// Never empty. The first identifies the step.
    pub outputs: Vec<FileId>,
    /// What [`Word::Extra`](crate::Word::Extra) stands for.
    pub extra: Vec<String>,
    /// The file that the user edits, if the first input is only a link to it or a translation.
    pub origin: Option<String>,
}

/// What `-t NAME` builds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Target {
    pub name: String,
    pub files: Vec<FileId>,
    /// Whether a build that names no target makes it.
    pub is_default: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Graph {
    /// Commands run here, and relative paths start here.
    pub directory: Utf8PathBuf,
    pub files: IndexSet<Box<str>, FxBuildHasher>,
    pub rules: Vec<Rule>,
    pub steps: Vec<Step>,
    pub targets: Vec<Target>,
    /// Built whatever targets are asked for.
    pub always: Vec<FileId>,
    /// Set for every command.
    pub environment: Vec<(String, String)>,
    /// Put before each [`RuleKind::Compile`] command. Changing it rebuilds nothing.
    pub launcher: Vec<String>,
    /// A relative directory of symbolic links. Messages should name their targets instead.
    pub link_directory: Option<String>,
    /// Whether that directory has copies in place of links.
    pub has_copies: bool,
    /// Whether commands and their results leave out where the checkout is, so that they can be shared.
    pub is_portable: bool,
    /// Files that no step should read, each with the file that hides it.
    pub hidden_files: Vec<(String, String)>,
    /// Those of the virtual tree, and the folders besides `directory` that the build writes.
    pub roots: Vec<Utf8PathBuf>,
    pub other_folders: Vec<Utf8PathBuf>,
    /// The programs that steps run. One that is installed anew may have new parts behind the same
    /// bytes, so any change of its stamp counts.
    pub programs: IndexSet<FileId, FxBuildHasher>,
    /// The path of xcpp itself.
    pub xcpp: String,
    /// Pairs of endings. A tool may write a file with the second beside an output with the first,
    /// and that file holds only as long as the output does.
    pub by_products: Vec<(String, String)>,
    pub tests: Vec<crate::Test>,
    /// The absolute directories that a Windows program needs on its `PATH`.
    pub dll_directories: Vec<String>,
}

impl Graph {
    pub fn file(&mut self, path: impl AsRef<str>) -> FileId {
        let path = path.as_ref();
        let known = self.files.get_index_of(path);
        FileId(known.unwrap_or_else(|| self.files.insert_full(path.into()).0) as u32)
    }

    pub fn add_rule(&mut self, rule: Rule) -> RuleId {
        self.rules.push(rule);
        RuleId(self.rules.len() as u32 - 1)
    }

    pub fn add_step(
        &mut self,
        rule: RuleId,
        subject: impl Into<String>,
        inputs: Vec<FileId>,
        outputs: Vec<FileId>,
    ) -> &mut Step {
        let index = self.steps.len();
        self.steps.push(Step {
            rule,
            subject: subject.into(),
            inputs,
            outputs,
            extra: Vec::new(),
            origin: None,
        });
        &mut self.steps[index]
    }

    /// Every file whose change makes the step run again, as far as is known before it runs.
    pub fn inputs_of<'a>(&'a self, step: &'a Step) -> impl Iterator<Item = FileId> + Clone {
        step.inputs.iter().chain(&self[step.rule].inputs).copied()
    }

    /// Every file that must be built before the step.
    pub fn prerequisites_of<'a>(&'a self, step: &'a Step) -> impl Iterator<Item = FileId> {
        let after = self[step.rule].after.iter().copied();
        self.inputs_of(step).chain(after)
    }

    /// The words that go before the step's program.
    pub fn launcher_for(&self, step: &Step) -> &[String] {
        match self[step.rule].kind {
            RuleKind::Compile => &self.launcher,
            _ => &[],
        }
    }

    /// The files that the whole build makes.
    pub fn everything(&self) -> impl Iterator<Item = FileId> {
        let of_targets = self
            .targets
            .iter()
            .filter(|target| target.is_default)
            .flat_map(|target| &target.files);
        of_targets.chain(&self.always).copied()
    }

    /// Whether an absolute path lies in a folder that the build writes.
    pub fn is_in_own_folder(&self, path: &str) -> bool {
        let mut folders = self.other_folders.iter().chain([&self.directory]);
        folders.any(|folder| {
            path.strip_prefix(folder.as_str())
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        })
    }

    /// The value that commands get.
    pub fn variable(&self, name: &str) -> Option<String> {
        let own = self.environment.iter().find(|(known, _)| known == name);
        own.map(|(_, value)| value.clone())
            .or_else(|| std::env::var(name).ok())
    }

    /// In a portable build, where debug information says that logical paths start. That is right
    /// for a debugger that is started where xcpp was, unless `-o` was given.
    pub fn debug_directory(&self) -> Option<String> {
        let links = self.link_directory.as_ref().filter(|_| self.is_portable)?;
        Some(format!("out/build/{links}"))
    }

    /// The option for that. It is the one word of a portable compile that names the checkout.
    pub fn debug_directory_option(&self) -> Option<String> {
        let option = format!(
            "-fdebug-prefix-map={}={}",
            self.directory,
            self.debug_directory()?
        );
        // Compilers disagree on a further `=`.
        (option.matches('=').count() == 2).then_some(option)
    }

    pub fn description(&self, step: &Step) -> String {
        format!("{} {}", self[step.rule].verb, step.subject)
    }

    pub fn depfile(&self, step: &Step) -> String {
        let output = &self[step.outputs[0]];
        if self[step.rule].is_link() {
            // Not beside the output, which may be in an export.
            return format!(
                ".xcpp/{:016x}.d",
                xxhash_rust::xxh3::xxh3_64(output.as_bytes())
            );
        }
        format!("{output}.d")
    }

    /// The files that go when this output goes.
    pub fn by_products_of<'a>(&'a self, output: &'a str) -> impl Iterator<Item = String> {
        self.by_products
            .iter()
            .filter_map(|(own, other)| Some([output.strip_suffix(own)?, other].concat()))
    }

    /// For each step, a digest of its commands apart from the names of its inputs and outputs.
    pub fn signatures(&self) -> Vec<u64> {
        let of_rule = |rule: &Rule| {
            let mut hasher = Xxh3Default::new();
            (&rule.commands, rule.discovery, &self.environment).hash(&mut hasher);
            hasher.finish()
        };
        let rules: Vec<_> = self.rules.iter().map(of_rule).collect();
        let of_step = |step: &Step| {
            let with =
                |seed, word: &String| xxhash_rust::xxh3::xxh3_64_with_seed(word.as_bytes(), seed);
            step.extra.iter().fold(rules[step.rule.0 as usize], with)
        };
        self.steps.iter().map(of_step).collect()
    }
}

impl Index<FileId> for Graph {
    type Output = str;

    fn index(&self, id: FileId) -> &str {
        &self.files[id.0 as usize]
    }
}

impl Index<RuleId> for Graph {
    type Output = Rule;

    fn index(&self, id: RuleId) -> &Rule {
        &self.rules[id.0 as usize]
    }
}
