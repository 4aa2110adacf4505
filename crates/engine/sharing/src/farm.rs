//! Runs a compile on a worker.
//!
//! The project's files are sent. The compiler and the system's headers are the worker's own, so each
//! action first compares them with ours, on the very worker that then compiles.

use crate::description::Description;
use crate::report::Miss;
use crate::stores::Workers;
use crate::{Done, Origin, SharedSteps, lock};
use indexmap::IndexSet;
use std::collections::BTreeSet;
use std::sync::atomic::Ordering::Relaxed;
use std::time::SystemTime;
use xcpp_cache::{Action, Blob, Error, Input, Store};
use xcpp_graph::{Discovery, Shareable, Step, depfile};
use xcpp_reads::{Ask, Driver, Reads};

const NAMES_FILE: &str = ".xcpp/host-files";
const SUMS_FILE: &str = ".xcpp/host-sums";
const MISMATCH: i32 = 97;
const SYSTEM_PATH: [&str; 2] = ["/usr/bin", "/bin"];
/// For one run of `cksum`.
const MOST_ARGUMENTS: usize = 200;

/// A compile with all that it needs.
pub struct Parcel {
    /// From before the first of its files was looked at.
    pub since: SystemTime,
    action: Action,
    blobs: Vec<Blob>,
    /// As our compiler listed them, with the source.
    headers: BTreeSet<String>,
    reads: Reads,
    /// Each file that the worker must have too, with its line from `cksum`.
    host_files: Vec<(String, String)>,
    /// How many of those, from the start, are programs.
    programs: usize,
}

fn local(reason: &str) -> Miss {
    Miss::Unshareable(reason.to_owned())
}

impl SharedSteps<'_> {
    fn workers(&self) -> Option<&Workers> {
        self.sharing
            .workers
            .as_ref()
            .filter(|workers| !workers.is_dismissed.load(Relaxed) && !workers.server.has_failed())
    }

    pub fn may_send(&self, step: &Step) -> bool {
        let rule = &self.graph[step.rule];
        self.workers().is_some()
            && rule.shareable == Shareable::Compile
            && rule.discovery == Discovery::Depfile
    }

    /// Runs the preprocessor here, to find the headers. `None` if the step has to run here.
    pub fn pack(&self, step: &Step, color: Option<&String>, ask: Ask) -> Option<Parcel> {
        let packed = self.try_to_pack(step, color, ask);
        packed
            .map_err(|miss| self.report(step, |report| report.not_sent = Some(miss.to_string())))
            .ok()
    }

    fn try_to_pack(&self, step: &Step, color: Option<&String>, ask: Ask) -> Result<Parcel, Miss> {
        let (graph, since) = (self.graph, SystemTime::now());
        let workers = self
            .workers()
            .ok_or_else(|| local("the workers cannot be used"))?;
        let (description, source) = (self.describe(step, since)?, &graph[step.inputs[0]]);
        let invocation = self.invocation(&description);
        let listed = self
            .find_headers(step, &description, ask)
            .ok_or_else(|| local("its headers could not be found"))?;
        let mut has_to_ask = false;
        let reads = self.scans.complete(
            &invocation,
            source,
            Vec::from_iter(listed.iter().filter(|file| *file != source).cloned()),
            &mut |_| {
                has_to_ask = true;
                false
            },
        );
        if has_to_ask {
            return Err(local("its assembler may read further files"));
        }
        let parts = self.parts_of(Driver::of_compile(&invocation, source), ask)?;
        let mut action = Action {
            is_volatile: self
                .scans
                .user_of_clock(&invocation, source, &reads.files)
                .is_some(),
            directories: invocation
                .include_directories()
                .into_iter()
                .filter(|path| graph.directory.join(path).is_dir())
                .collect(),
            platform: workers.platform.clone(),
            ..description.action.clone()
        };
        let behind = Vec::from_iter(parts.programs.iter().map(|name| self.path_of_program(name)));
        let mut host_files = IndexSet::<_>::from_iter(
            action
                .inputs
                .keys()
                .chain(&behind)
                .filter(|path| !Action::can_send(path))
                .cloned(),
        );
        let programs = host_files.len();
        for path in reads.files.iter().chain(&reads.looked_for).chain(&behind) {
            if let Some(input) = self.files.input(path, since)? {
                action.inputs.insert(path.clone(), input);
                host_files.extend((!Action::can_send(path)).then(|| path.clone()));
            }
        }
        let sent = action
            .inputs
            .iter()
            .filter(|(path, _)| Action::can_send(path));
        let mut blobs = Vec::from_iter(
            sent.map(|(path, input)| Blob::of_file(graph.directory.join(path), input.digest)),
        );
        let host_files = self
            .with_checksums(host_files, ask)
            .ok_or_else(|| local("`cksum` cannot read its compiler and headers"))?;
        let lists = [
            (
                NAMES_FILE,
                String::from_iter(host_files.iter().flat_map(|(path, _)| [path, "\0"])),
            ),
            (
                SUMS_FILE,
                String::from_iter(host_files.iter().flat_map(|(_, line)| [line, "\n"])),
            ),
        ];
        for (path, text) in lists {
            let blob = Blob::of_bytes(text.as_bytes());
            action.inputs.insert(
                path.to_owned(),
                Input {
                    digest: blob.digest,
                    is_executable: false,
                },
            );
            blobs.push(blob);
        }
        let on_path = parts
            .programs
            .iter()
            .chain(&description.words[1..2])
            .filter(|name| !name.contains('/'))
            .filter_map(|name| self.files.program(name));
        let path = IndexSet::<_>::from_iter(
            on_path
                .map(|path| xcpp_reads::parent(&path).to_owned())
                .chain(SYSTEM_PATH.map(str::to_owned)),
        );
        action
            .environment
            .insert("PATH".to_owned(), Vec::from_iter(path).join(":"));
        action.arguments.splice(
            ..0,
            ["/bin/sh", "-c", &self.script(&description), "sh"].map(str::to_owned),
        );
        action.arguments.extend(color.cloned());
        action.outputs.insert(graph.depfile(step));
        Ok(Parcel {
            since,
            action,
            blobs,
            headers: listed,
            reads,
            host_files,
            programs,
        })
    }

    fn find_headers(
        &self,
        step: &Step,
        description: &Description,
        ask: Ask,
    ) -> Option<BTreeSet<String>> {
        let (mut words, mut rest) = (Vec::new(), description.words.iter());
        while let Some(word) = rest.next() {
            match word.as_str() {
                "-c" => {}
                "-o" => _ = rest.next(),
                // Clang's driver would take the precompiled header, which a worker does not get.
                "-include" if self.graph[step.rule].precompiled.is_some() => words.extend(
                    ["-Xpreprocessor", word, "-Xpreprocessor", rest.next()?].map(str::to_owned),
                ),
                "-MD" => words.extend(["-M", "-w"].map(str::to_owned)),
                _ => words.push(word.clone()),
            }
        }
        let list = self.graph.directory.join(self.graph.depfile(step));
        std::fs::create_dir_all(list.parent()?).ok()?;
        let text = ask(&words).and_then(|_| std::fs::read_to_string(&list).ok());
        _ = std::fs::remove_file(list);
        Some(depfile::parse(&text?).into_iter().collect())
    }

    fn with_checksums(&self, paths: IndexSet<String>, ask: Ask) -> Option<Vec<(String, String)>> {
        let mut known = lock(&self.checksums);
        let new = Vec::from_iter(
            paths
                .iter()
                .filter(|path| !known.contains_key(*path))
                .cloned(),
        );
        for part in new.chunks(MOST_ARGUMENTS) {
            let said = ask(&[&["cksum".to_owned()], part].concat())?;
            known.extend(part.iter().cloned().zip(said.lines().map(str::to_owned)));
        }
        paths
            .into_iter()
            .map(|path| known.get(&path).cloned().map(|line| (path, line)))
            .collect()
    }

    /// Compares the worker's files with ours, and then starts the compiler.
    fn script(&self, description: &Description) -> String {
        let (graph, quote) = (self.graph, xcpp_quote::posix);
        let is_renamed = graph
            .debug_directory_option()
            .is_some_and(|option| description.words.contains(&option));
        let renaming = graph
            .debug_directory()
            .filter(|_| is_renamed)
            .map(|name| format!(" \"-fdebug-prefix-map=$PWD\"={}", quote(&name)));
        format!(
            r#"seen=$(xargs -0 cksum <{NAMES_FILE} 2>&1); [ "$seen" = "$(cat {SUMS_FILE})" ] || {{ printf '%s\n' "$seen"; exit {MISMATCH}; }}; exec "$@"{} 2>&1"#,
            renaming.unwrap_or_default()
        )
    }

    /// For a step that has succeeded here. If it failed on a worker, that was the worker's fault.
    pub(crate) fn blame_workers(&self, step: &Step) {
        if let Some(workers) = self
            .sharing
            .workers
            .as_ref()
            .filter(|_| lock(&self.failed_on_workers).contains(&step.outputs[0]))
        {
            workers.voice.warn(format!(
                "`{}` fails on a worker, but not here",
                step.subject
            ));
        }
    }

    /// The step's outputs must not exist. `None` if it has to run here after all, as one that fails does.
    pub fn send(&self, step: &Step, parcel: Parcel) -> Option<Done> {
        let sent = self
            .workers()
            .ok_or_else(|| "the workers cannot be used".to_owned())
            .and_then(|workers| self.execute(workers, step, parcel));
        self.report(step, |report| match &sent {
            Ok(done) => report.origin = done.origin,
            Err(reason) => report.not_sent = Some(reason.clone()),
        });
        sent.ok()
    }

    fn execute(&self, workers: &Workers, step: &Step, mut parcel: Parcel) -> Result<Done, String> {
        let warn = |problem: String| {
            workers.voice.warn(&problem);
            problem
        };
        let failed = |error: Error| match error {
            Error::OwnFile => error.to_string(),
            Error::Unusable(reason) => {
                workers.is_dismissed.store(true, Relaxed);
                warn(reason)
            }
            other => warn(other.to_string()),
        };
        let mut executed = workers
            .server
            .execute(&parcel.action.key(), &parcel.blobs)
            .map_err(failed)?;
        let printed = String::from_utf8_lossy(&executed.entry.text).into_owned();
        if executed.exit_code == MISMATCH {
            let seen = BTreeSet::from_iter(printed.lines());
            let position = parcel
                .host_files
                .iter()
                .position(|(_, line)| !seen.contains(line.as_str()))
                .unwrap_or(0);
            workers
                .is_dismissed
                .fetch_or(position < parcel.programs, Relaxed);
            let path = parcel
                .host_files
                .get(position)
                .map_or("compiler", |(path, _)| path);
            return Err(warn(format!("a worker's `{path}` differs from ours")));
        } else if executed.exit_code != 0 {
            lock(&self.failed_on_workers).insert(step.outputs[0]);
            return Err(format!(
                "it ended with status {} on a worker",
                executed.exit_code
            ));
        }
        let (list, mut text) = (self.graph.depfile(step), Vec::new());
        let theirs = executed
            .entry
            .outputs
            .extract_if(.., |output| output.path == list)
            .next()
            .filter(|output| output.file.digest.size <= xcpp_tree::MAX_FILE_SIZE);
        theirs
            .map_or(Err(Error::Damaged), |output| {
                workers.server.fetch(output.file.digest, &mut text)
            })
            .map_err(failed)?;
        let theirs = BTreeSet::from_iter(depfile::parse(&String::from_utf8_lossy(&text)));
        if let Some(path) = theirs.symmetric_difference(&parcel.headers).next() {
            return Err(warn(format!(
                "a worker and our compiler disagree on whether `{}` is included",
                path.escape_debug()
            )));
        }
        parcel.action.outputs.remove(&list);
        self.restore(&*workers.server, &executed.entry, &parcel.action.outputs)
            .map_err(failed)?;
        Ok(Done {
            reads: parcel.reads,
            printed,
            origin: if executed.was_cached {
                Origin::RemoteCache
            } else {
                Origin::Worker
            },
        })
    }
}
