//! `xcpp internal`: the jobs that steps of a build give to xcpp itself.

use super::generate::regeneration;
use crate::console::{self, Outcome};
use crate::{input, translation};
use camino::{Utf8Path, Utf8PathBuf};
use clap::Subcommand;
use std::fs;
use std::process::{Command, ExitCode};
use xcpp_graph::depfile;
use xcpp_source::{Diagnostic, Result};

#[derive(Subcommand)]
pub enum Job {
    /// Apply a manifest of exported files
    Export { manifest: Utf8PathBuf },
    /// Translate one source, and list what it imports in OUTPUT.d
    Translate {
        settings: Utf8PathBuf,
        source: Utf8PathBuf,
        output: Utf8PathBuf,
    },
    /// Repeat a `gen` command
    Regenerate { request: Utf8PathBuf },
    /// Rewrite a compiler's list of headers as TARGET.mk
    MakeRules {
        target: String,
        list: Utf8PathBuf,
        /// The list is among the compiler's messages
        #[arg(long)]
        show_includes: bool,
    },
    /// Run a shell script while holding a lock
    WithLock { lock: Utf8PathBuf, script: String },
}

pub fn run(job: Job) -> Outcome {
    match job {
        Job::Export { manifest } => {
            xcpp_export::Manifest::load(&manifest)?.apply(&input::working_directory()?)?;
        }
        Job::Translate {
            settings,
            source,
            output,
        } => {
            let job = translation::Job::load(&settings)?;
            let imports = job.translate(&job.tree(), &source, &output)?;
            write(
                format!("{output}.d").as_ref(),
                &depfile::format(output.as_str(), &imports),
            )?;
        }
        Job::Regenerate { request } => return regeneration::repeat(&request),
        Job::MakeRules {
            target,
            list,
            show_includes,
        } => make_rules(&target, &list, show_includes)?,
        Job::WithLock { lock, script } => {
            let held = fs::File::create(&lock).and_then(|file| file.lock().map(|()| file));
            let status = held.and_then(|_held| Command::new("sh").args(["-c", &script]).status());
            let status =
                status.map_err(|error| Diagnostic::io("run a command under", &lock, &error))?;
            return Ok(if status.success() {
                ExitCode::SUCCESS
            } else {
                ExitCode::FAILURE
            });
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn write(path: &Utf8Path, text: &str) -> Result<()> {
    xcpp_tree::write_if_changed(path, text.as_bytes()).map(drop)
}

fn make_rules(target: &str, list: &Utf8Path, show_includes: bool) -> Result<()> {
    let bytes = fs::read(list).map_err(|error| Diagnostic::io("read", list, &error))?;
    let mut text = String::from_utf8_lossy(&bytes).into_owned();
    let files = if show_includes {
        let files = depfile::take_includes(&mut text, "");
        console::print(&text);
        write(list, &depfile::format(target, &files))?;
        files
    } else {
        depfile::parse(&text)
    };
    // Make must know a generated header by the name that its rule has.
    let normal = files
        .into_iter()
        .map(|file| xcpp_tree::paths::normal_if_same(".".into(), file));
    let rules = xcpp_ninja_make::make::dependency_rules(target, &Vec::from_iter(normal));
    write(format!("{target}.mk").as_ref(), &rules)
}
