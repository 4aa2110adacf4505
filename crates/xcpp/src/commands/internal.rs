//! `xcpp internal`: the jobs that steps of a build give to xcpp itself.

use crate::console::Terminal;
use camino::Utf8PathBuf;
use clap::Subcommand;
use std::process::ExitCode;
use xcpp_driver::commands::jobs::{self, HeaderList};
use xcpp_driver::{Outcome, generate};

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

pub fn run(job: Job) -> Outcome<ExitCode> {
    match job {
        Job::Export { manifest } => jobs::export(&manifest)?,
        Job::Translate {
            settings,
            source,
            output,
        } => jobs::translate(&settings, &source, &output, &Terminal)?,
        Job::Regenerate { request } => return generate::repeat(&request, &Terminal),
        Job::MakeRules {
            target,
            list,
            show_includes,
        } => {
            let kind = if show_includes {
                HeaderList::AmongMessages
            } else {
                HeaderList::Depfile
            };
            jobs::make_rules(&target, &list, kind, &Terminal)?;
        }
        Job::WithLock { lock, script } => return Ok(jobs::with_lock(&lock, &script)?),
    }
    Ok(ExitCode::SUCCESS)
}
