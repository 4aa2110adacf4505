//! Puts a step's result into the caches, if it is fit to be used again.

use crate::description::Description;
use crate::report::Miss;
use crate::stores::Cache;
use crate::trace::{Outline, Sighting, Trace, Traces};
use crate::{SharedSteps, places};
use indexmap::IndexSet;
use std::time::{Duration, SystemTime};
use xcpp_cache::{Action, Blob, Entry, Key, Output};
use xcpp_graph::{Command, Shareable, Step};
use xcpp_reads::{Ask, Driver, Reads};
use xcpp_tree::{Stamp, paths};

/// The clock that dates files can lag by this much.
const TICK: Duration = Duration::from_millis(10);

/// A result with all that leads to it.
#[derive(Clone)]
pub struct Finding {
    pub key: Key,
    pub trace: Trace,
    pub sighting: Sighting,
    pub entry: Entry,
}

impl SharedSteps<'_> {
    /// For a step that has succeeded. Its `reads` must include what is in its precompiled header.
    pub fn store(
        &self,
        step: &Step,
        (reads, printed): (&Reads, &str),
        since: SystemTime,
        ask: Ask,
    ) {
        self.blame_workers(step);
        let described = self
            .refuse_undeclared_outputs(step, since)
            .and_then(|()| self.describe(step, since));
        let stored = described.and_then(|description| {
            let mut trace = self.trace_of(step, &description, reads, ask)?;
            let (graph, mut outputs) = (self.graph, Vec::new());
            for path in &description.action.outputs {
                let (absolute, no_file) = (graph.directory.join(path), || {
                    Miss::Unshareable(format!("its output `{path}` is not a plain file"))
                });
                let file = self
                    .files
                    .input(path, SystemTime::now())?
                    .filter(|_| !absolute.is_symlink())
                    .ok_or_else(no_file)?;
                trace.is_bound |= places::are_named_in(
                    graph,
                    std::fs::File::open(absolute).map_err(|_| no_file())?,
                );
                outputs.push(Output {
                    path: path.clone(),
                    file,
                });
            }
            let text = printed
                .replace(&format!("{}/", graph.directory), "")
                .into_bytes();
            trace.is_bound |= places::are_named_in(graph, &text[..]);
            let (key, sighting) = self.complete(step, &description.action, &trace, since)?;
            // A file that came or went during the run may or may not have been seen.
            let is_new = |path: &&String| {
                graph.directory.join(path).metadata().map_or(true, |found| {
                    Stamp::unless_changed_since(&found, since) == Stamp::UNTRUSTED
                })
            };
            if let Some(path) = sighting.rivals.iter().chain(&trace.read).find(is_new) {
                return Err(Miss::Unsteady(path.clone()));
            }
            self.put(
                &self.sharing.caches,
                &description.action,
                &Finding {
                    key,
                    trace,
                    sighting,
                    entry: Entry { outputs, text },
                },
            );
            Ok(())
        });
        self.report(step, |report| {
            report.not_stored = stored.err().map(|miss| miss.to_string())
        });
    }

    fn trace_of(
        &self,
        step: &Step,
        description: &Description,
        reads: &Reads,
        ask: Ask,
    ) -> Result<Trace, Miss> {
        let (graph, rule, invocation) = (
            self.graph,
            &self.graph[step.rule],
            self.invocation(description),
        );
        let is_precompiled =
            |path: &&String| rule.precompiled.is_some_and(|file| graph[file] == **path);
        let portable = |list: &[String]| {
            let paths = list
                .iter()
                .filter(|path| !is_precompiled(path))
                .map(|path| places::portable(graph, path));
            Vec::from_iter(IndexSet::<_>::from_iter(
                paths.filter(|path| !description.action.outputs.contains(path)),
            ))
        };
        let mut trace = Trace {
            read: portable(&reads.files),
            looked_for: portable(&reads.looked_for),
            ..Trace::default()
        };
        match (rule.shareable, &rule.commands[0]) {
            (Shareable::Compile, _) => {
                let source = &graph[step.inputs[0]];
                if let Some(user) = self.scans.user_of_clock(&invocation, source, &reads.files) {
                    return Err(Miss::Unshareable(format!(
                        "`{user}` uses the date or the time"
                    )));
                }
                let parts = self.parts_of(Driver::of_compile(&invocation, source), ask)?;
                let searched = Vec::from_iter(
                    invocation
                        .include_directories()
                        .into_iter()
                        .chain(parts.include_directories.iter().cloned()),
                );
                (trace.programs, trace.search_path) =
                    (parts.programs.clone(), Some(portable(&searched)));
            }
            (Shareable::Link, Command::Run(program)) => {
                if !step
                    .inputs
                    .first()
                    .is_some_and(|&object| reads.files.iter().any(|path| graph[object] == *path))
                {
                    return Err(Miss::Unshareable(
                        "its linker does not list the files that it reads".to_owned(),
                    ));
                }
                trace
                    .read
                    .retain(|path| !description.action.inputs.contains_key(path));
                trace.programs = self
                    .parts_of(Driver::of_link(&invocation, &program.start), ask)?
                    .programs
                    .clone();
            }
            (_, Command::Shell { .. }) => trace.search_path = Some(rule.search_path.clone()),
            _ => {}
        }
        // The first checkout's file says nothing about the second's.
        trace.is_bound = trace
            .read
            .iter()
            .chain(&trace.looked_for)
            .any(|path| places::is_bound(graph, path));
        Ok(trace)
    }

    /// A hit would not bring back a file that a generator writes without declaring it.
    fn refuse_undeclared_outputs(&self, step: &Step, since: SystemTime) -> Result<(), Miss> {
        let (graph, rule) = (self.graph, &self.graph[step.rule]);
        if rule.shareable != Shareable::Generator {
            return Ok(());
        }
        let working = rule.commands.iter().filter_map(|command| match command {
            Command::Shell { directory, .. } => directory.as_deref(),
            _ => None,
        });
        let directories = IndexSet::<_>::from_iter(
            working.chain(
                step.outputs
                    .iter()
                    .map(|&file| xcpp_reads::parent(&graph[file])),
            ),
        );
        let mut nearby = directories.into_iter().flat_map(|directory| {
            let entries = graph
                .directory
                .join(directory)
                .read_dir_utf8()
                .into_iter()
                .flatten()
                .flatten();
            entries.map(move |entry| (paths::child(directory.into(), entry.file_name()), entry))
        });
        let stray = nearby.find(|(path, entry)| {
            let is_written = |found: std::fs::Metadata| {
                found.is_file()
                    && Stamp::unless_changed_since(&found, since - TICK) == Stamp::UNTRUSTED
            };
            !graph.files.contains(path.as_str())
                && !entry.file_name().starts_with(".xcpp-")
                && entry.metadata().is_ok_and(is_written)
        });
        stray.map_or(Ok(()), |(path, _)| {
            Err(Miss::Unshareable(format!(
                "it may have written `{path}`, which it does not declare"
            )))
        })
    }

    /// The result goes in before the trace that leads to it.
    pub(crate) fn put(&self, caches: &[Cache], described: &Action, finding: &Finding) {
        for cache in caches {
            let Finding {
                key,
                trace,
                sighting,
                entry,
            } = finding.clone();
            let blobs = Vec::from_iter(entry.outputs.iter().map(|output| {
                Blob::of_file(self.graph.directory.join(&output.path), output.file.digest)
            }));
            let (of_traces, of_outline, outline) = (
                described.key(),
                Outline::key(described),
                Outline::of(described),
            );
            cache.write(move |store| {
                store.put(&key, &entry, &blobs)?;
                Traces::add(store, &of_traces, trace, sighting)?;
                outline.save(store, &of_outline)
            });
        }
    }
}
