//! Runs the commands of one step, on a worker thread.

use crate::BuildLock;
use crate::digest::{Digests, Kind, Seen};
use crate::guard::Guard;
use crate::lock::HELD_LOCK;
use crate::process_group::ProcessGroup;
use camino::Utf8PathBuf;
use std::fs;
use std::io::{self, ErrorKind, Read};
use std::process::{self, Stdio};
use std::time::SystemTime;
use xcpp_graph::Tool;
use xcpp_graph::{Command, Discovery, FileId, Graph, Program, RuleKind, Step, depfile};
use xcpp_reads::{
    Invocation, Reads, Scans,
    linker::{self, Linker},
};
use xcpp_sharing::{Done, Origin, SharedSteps};
use xcpp_tree::{Stamp, write_if_changed};

/// What a command may print before the rest is dropped.
const MAX_OUTPUT: u64 = 32 << 20;

/// A failure, as the end of a sentence for the user.
type Result<T> = std::result::Result<T, String>;

/// What all the jobs of a build share.
pub struct Runner<'a> {
    pub graph: &'a Graph,
    /// `None` if another build tool sees to these.
    pub supervision: Option<(&'a BuildLock, ProcessGroup)>,
    pub jobserver: Option<&'a jobserver::Client>,
    pub color: bool,
    /// Of the graph's files.
    pub kinds: Vec<Kind>,
    pub digests: Digests,
    pub scans: &'a Scans,
    pub shared: Option<SharedSteps<'a>>,
    pub linker: Linker,
}

/// The state of a step's files when it succeeded.
pub struct Evidence {
    pub started: SystemTime,
    pub duration: std::time::Duration,
    pub outputs: Vec<Seen>,
    pub inputs: Vec<Seen>,
    pub discovered: Vec<(String, Seen)>,
    pub origin: Origin,
}

impl Evidence {
    /// Whether all that the step read stayed as it was meanwhile.
    pub fn is_trusted(&self) -> bool {
        self.inputs
            .iter()
            .chain(self.discovered.iter().map(|(_, seen)| seen))
            .all(|seen| seen.stamp != Stamp::UNTRUSTED)
    }
}

/// The step's commands as someone could type them in the build directory.
pub fn command_lines(graph: &Graph, step: &Step) -> Vec<String> {
    let lines = graph[step.rule]
        .commands
        .iter()
        .map(|command| match command {
            Command::Run(program) => {
                let start = graph.launcher_for(step).iter().chain(&program.start);
                let words = start
                    .map(Into::into)
                    .chain(program.arguments_for(graph, step));
                Some(xcpp_quote::posix_line(words))
            }
            Command::Shell {
                script,
                directory: None,
            } => Some(script.clone()),
            Command::Require { .. } | Command::Note(_) => None,
            other => other.as_shell(&graph[step.outputs[0]]),
        });
    lines.flatten().collect()
}

impl Runner<'_> {
    fn path(&self, file: FileId) -> Utf8PathBuf {
        self.graph.directory.join(&self.graph[file])
    }

    pub fn look_at_path(&self, path: &str) -> Seen {
        let absolute = self.graph.directory.join(path);
        self.digests
            .of(&absolute, Stamp::of(&absolute), self.kind_of(path))
    }

    fn kind_of(&self, path: &str) -> Kind {
        self.graph
            .files
            .get_index_of(path)
            .map_or(Kind::Source, |index| self.kinds[index])
    }

    fn look_at(&self, file: FileId) -> Seen {
        let path = self.path(file);
        self.digests
            .of(&path, Stamp::of(&path), self.kinds[file.0 as usize])
    }

    /// Has `produce` make the outputs, and watches the step's files meanwhile. `since` is when the
    /// work began, if that was before now. `None` if `produce` declines.
    pub fn attempt(
        &self,
        step: &Step,
        since: Option<SystemTime>,
        produce: impl FnOnce(SystemTime) -> Result<Option<Done>>,
    ) -> Result<Option<(Evidence, Done)>> {
        let (graph, rule) = (self.graph, &self.graph[step.rule]);
        let mut inputs = Vec::from_iter(graph.inputs_of(step).map(|file| self.look_at(file)));
        if let Some((missing, _)) = graph
            .inputs_of(step)
            .zip(&inputs)
            .find(|(_, seen)| seen.stamp == Stamp::MISSING)
        {
            return Err(format!(
                "it needs `{}`, which does not exist",
                &graph[missing]
            ));
        }
        self.prepare_outputs(step)?;
        let started = since.unwrap_or_else(SystemTime::now);
        let Some(done) = produce(started)? else {
            return Ok(None);
        };
        for (file, before) in graph.inputs_of(step).zip(&mut inputs) {
            if Stamp::of(self.path(file)) != before.stamp {
                // An event may rewrite one of its project's files, and must not rerun for that.
                // Any other step may have read the edit, even if that is undone later.
                *before = if rule.is_event() {
                    self.look_at(file)
                } else {
                    Seen::UNTRUSTED
                };
            }
        }
        let outputs = Vec::from_iter(step.outputs.iter().map(|&file| self.look_at(file)));
        if outputs.iter().all(|seen| seen.stamp == Stamp::MISSING) {
            return Err(format!("it did not create `{}`", &graph[step.outputs[0]]));
        }
        let evidence = Evidence {
            started,
            duration: started.elapsed().unwrap_or_default(),
            outputs,
            inputs,
            discovered: self.look_at_reads(step, &done.reads, started),
            origin: done.origin,
        };
        Ok(Some((evidence, done)))
    }

    /// Returns what they read besides the step's inputs.
    pub fn run_commands(&self, step: &Step, output: &mut String) -> Result<Reads> {
        let guard = Guard::new(self.graph, step);
        let ran = self.graph[step.rule]
            .commands
            .iter()
            .try_for_each(|command| self.run_command(step, command, output));
        let listed = self.listed_files(step, output);
        guard.check().and(ran)?;
        Ok(self.reads(step, listed?))
    }

    /// For outputs that were made elsewhere.
    pub fn give_further_names(&self, step: &Step) -> Result<()> {
        let mut namings = self.graph[step.rule].commands.iter().filter(|command| {
            matches!(command, Command::SymbolicLink { .. } | Command::Copy { .. })
        });
        namings.try_for_each(|command| self.run_command(step, command, &mut String::new()))
    }

    /// Runs a program in English, and gives all that it printed if it succeeded.
    pub fn ask(&self, words: &[String]) -> Option<String> {
        let (mut command, mut said) = (process::Command::new(&words[0]), String::new());
        command.args(&words[1..]).env("LC_ALL", "C");
        self.spawn(command, "", &mut said).ok().map(|()| said)
    }

    /// Adds to the files that the step has listed what else its tool read.
    fn reads(&self, step: &Step, listed: Vec<String>) -> Reads {
        let (graph, rule) = (self.graph, &self.graph[step.rule]);
        let program = rule.commands.iter().find_map(|command| match command {
            Command::Run(program) => Some(program),
            _ => None,
        });
        let Some((tool, program)) = rule.tool.zip(program) else {
            return Reads {
                files: listed,
                looked_for: Vec::new(),
            };
        };
        let words = program.words_for(graph, step);
        let invocation = Invocation::new(&graph.directory, &words, &graph.environment);
        if tool != Tool::Compiler {
            return linker::reads(&invocation, tool, &graph.depfile(step));
        }
        self.scans
            .complete(&invocation, &graph[step.inputs[0]], listed, &mut |words| {
                self.ask(words).is_some()
            })
    }

    /// Leaves out the step's own files.
    fn look_at_reads(
        &self,
        step: &Step,
        reads: &Reads,
        started: SystemTime,
    ) -> Vec<(String, Seen)> {
        let graph = self.graph;
        let mut known = rustc_hash::FxHashSet::from_iter(
            graph
                .inputs_of(step)
                .chain(step.outputs.iter().copied())
                .map(|file| graph[file].to_owned()),
        );
        let read = reads
            .files
            .iter()
            .cloned()
            .map(|path| (path, Stamp::UNTRUSTED));
        let all = read.chain(
            reads
                .looked_for
                .iter()
                .cloned()
                .map(|path| (path, Stamp::MISSING)),
        );
        let seen = all.filter_map(|(path, if_absent)| {
            let path = xcpp_tree::paths::normal_if_same(&graph.directory, path);
            known.insert(path.clone()).then_some(())?;
            let kind = self.kind_of(&path);
            let absolute = graph.directory.join(&path);
            let stamp = fs::metadata(&absolute).map_or(if_absent, |metadata| {
                Stamp::unless_changed_since(&metadata, started)
            });
            Some((path, self.digests.of(&absolute, stamp, kind)))
        });
        seen.collect()
    }

    pub fn prepare_outputs(&self, step: &Step) -> Result<()> {
        let keeps_outputs = self.graph[step.rule].kind == RuleKind::Update;
        for path in step.outputs.iter().map(|&file| self.path(file)) {
            if !keeps_outputs {
                self.graph
                    .by_products_of(path.as_str())
                    .for_each(|other| _ = fs::remove_file(other));
                match xcpp_tree::remove_file(&path) {
                    Err(error) if error.kind() == ErrorKind::NotFound => {}
                    removed => removed.map_err(cannot("replace", &path))?,
                }
            }
            if let Some(directory) = path.parent().filter(|directory| !directory.is_dir()) {
                fs::create_dir_all(directory).map_err(cannot("create", directory))?;
            }
        }
        Ok(())
    }

    fn listed_files(&self, step: &Step, output: &mut String) -> Result<Vec<String>> {
        let source = step.inputs.first().map_or("", |&file| &self.graph[file]);
        match self.graph[step.rule].discovery {
            Discovery::None => Ok(Vec::new()),
            Discovery::ShowIncludes => Ok(xcpp_graph::show_includes::take(
                output,
                &self.graph.directory,
                source,
            )),
            Discovery::Depfile => {
                let path = self.graph.directory.join(self.graph.depfile(step));
                let bytes = fs::read(&path).map_err(cannot("read", &path))?;
                // Left in place, it would mislead a generated makefile in the same directory.
                _ = fs::remove_file(&path);
                let mut files = depfile::parse(&xcpp_job_control::decode_output(&bytes));
                if cfg!(windows) {
                    files
                        .iter_mut()
                        .for_each(|file| *file = file.replace('\\', "/"));
                }
                files.retain(|file| file != source);
                Ok(files)
            }
        }
    }

    fn run_command(&self, step: &Step, command: &Command, output: &mut String) -> Result<()> {
        let here = |path: &str| self.graph.directory.join(path);
        let first_output = self.path(step.outputs[0]);
        match command {
            Command::Run(program) => {
                let run = |more: &[String]| {
                    let mut printed = String::new();
                    (self.run_program(step, program, more, &mut printed), printed)
                };
                let (result, printed) = match self.graph[step.rule].tool {
                    Some(tool) if tool != Tool::Compiler => {
                        self.linker.run(tool, &self.graph.depfile(step), run)
                    }
                    _ => run(&[]),
                };
                output.push_str(&printed);
                result
            }
            Command::Shell { script, directory } => {
                let mut shell = xcpp_quote::shell_command(script);
                #[cfg(unix)]
                xcpp_job_control::take_terminal_from(&mut shell);
                if let Some(jobserver) = self.jobserver {
                    jobserver.configure_make(&mut shell);
                }
                self.spawn(shell, directory.as_deref().unwrap_or(""), output)
            }
            Command::Write(text) => write_if_changed(&first_output, text)
                .map(drop)
                .map_err(|error| error.message.clone()),
            Command::Require { path, message } => here(path)
                .exists()
                .then_some(())
                .ok_or_else(|| message.clone()),
            Command::Note(_) => Ok(()),
            Command::Touch => fs::write(&first_output, "").map_err(cannot("write", &first_output)),
            Command::Copy { from, to } => {
                let made = here(to).parent().map_or(Ok(()), fs::create_dir_all);
                (made.and_then(|()| fs::copy(here(from), here(to)).map(drop)))
                    .map_err(cannot("copy", from))
            }
            Command::SymbolicLink { target, link } => {
                xcpp_tree::point_link(&here(link), target.as_ref())
                    .map_err(|error| error.message.clone())
            }
        }
    }

    fn run_program(
        &self,
        step: &Step,
        program: &Program,
        more: &[String],
        output: &mut String,
    ) -> Result<()> {
        let mut start = self.graph.launcher_for(step).iter().chain(&program.start);
        let mut command = process::Command::new(start.next().map_or("", String::as_str));
        command.args(start);
        command.args(
            self.graph[step.rule]
                .color_option
                .iter()
                .filter(|_| self.color),
        );
        match program.response_file(self.graph, step) {
            Some(response) => {
                let path = self.graph.directory.join(&response.path);
                fs::write(&path, response.contents).map_err(cannot("write", &path))?;
                command.arg(format!("@{}", response.path));
            }
            None => {
                let arguments = program.arguments_for(self.graph, step);
                arguments.for_each(|word| _ = command.arg(&*word));
            }
        }
        command.args(more);
        self.spawn(command, "", output)
    }

    fn spawn(
        &self,
        mut command: process::Command,
        directory: &str,
        output: &mut String,
    ) -> Result<()> {
        let program = command.get_program().to_string_lossy().into_owned();
        let directory = xcpp_tree::paths::resolve(&self.graph.directory, directory);
        command.envs(
            self.graph
                .environment
                .iter()
                .map(|(name, value)| (name, value)),
        );
        command
            .env_remove(xcpp_sharing::HEADERS_VARIABLE)
            .env("PWD", &directory);
        command.current_dir(directory).stdin(Stdio::null());
        if let Some((lock, group)) = &self.supervision {
            group.enrol(command.env(HELD_LOCK, &lock.path));
        }
        let mut bytes = Vec::new();
        let status = capture(command, &mut bytes).map_err(cannot("run", &program))?;
        output.push_str(&xcpp_job_control::decode_output(&bytes));
        match status.code() {
            Some(0) => Ok(()),
            Some(code) => Err(format!("exit status {code}")),
            None => Err(format!("it was ended by {status}")),
        }
    }
}

/// Both streams go into one pipe, so that they stay in the order in which they were written.
fn capture(mut command: process::Command, bytes: &mut Vec<u8>) -> io::Result<process::ExitStatus> {
    let (mut reader, writer) = io::pipe()?;
    let mut child = command.stdout(writer.try_clone()?).stderr(writer).spawn()?;
    // The command holds write ends of the pipe, which would keep it open.
    drop(command);
    reader.by_ref().take(MAX_OUTPUT).read_to_end(bytes)?;
    if bytes.len() as u64 == MAX_OUTPUT && io::copy(&mut reader, &mut io::sink())? > 0 {
        bytes.extend(b"\n(the rest of the output was dropped)\n");
    }
    child.wait()
}

fn cannot(action: &str, path: impl std::fmt::Display) -> impl FnOnce(io::Error) -> String {
    move |error| format!("cannot {action} `{path}`: {error}")
}
