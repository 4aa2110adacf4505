//! `xcpp internal`: the jobs that steps of a build give to xcpp itself.

use crate::console::Terminal;
use camino::Utf8PathBuf;
use clap::Subcommand;
use std::process::ExitCode;
use xcpp_driver::commands::install::Installation;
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
    /// Run a step that was packed for Ninja
    Step {
        packed: Utf8PathBuf,
        files: Vec<String>,
    },
    /// Bring a Visual Studio solution up to date
    UpdateSolution { request: Utf8PathBuf },
    /// Rewrite a compiler's list of headers as TARGET.mk
    MakeRules {
        target: String,
        list: Utf8PathBuf,
        /// The list is among the compiler's messages
        #[arg(long)]
        show_includes: bool,
        /// Write this file instead
        #[arg(long)]
        to: Option<Utf8PathBuf>,
    },
    /// Run a compiler or a linker, and list all that it read
    Observe {
        tool: String,
        list: Utf8PathBuf,
        #[arg(last = true, required = true)]
        words: Vec<String>,
    },
    /// List what the inputs of a generator include in OUTPUT.d
    Includes {
        #[arg(long)]
        directory: Vec<Utf8PathBuf>,
        output: Utf8PathBuf,
        inputs: Vec<Utf8PathBuf>,
    },
    /// Write a module definition file that exports all that the libraries define
    Symbols {
        output: Utf8PathBuf,
        libraries: Vec<Utf8PathBuf>,
    },
    /// Run the tests of a generated build
    Test { request: Utf8PathBuf },
    /// Install what a generated build has made
    Install {
        request: Utf8PathBuf,
        #[arg(long)]
        prefix: Option<Utf8PathBuf>,
        #[arg(long)]
        configuration: Option<String>,
    },
    /// Build a generator for this machine, and list what that read in STAMP.d
    HostTool {
        settings: Utf8PathBuf,
        #[arg(long)]
        name: String,
        #[arg(long)]
        file: String,
        stamp: Utf8PathBuf,
    },
    /// Rewrite a generator's list of inputs as OUTPUT.d
    Depfile {
        list: Utf8PathBuf,
        directory: Utf8PathBuf,
        output: Utf8PathBuf,
    },
    /// Run a shell script while holding a lock
    WithLock { lock: Utf8PathBuf, script: String },
}

pub fn run(job: Job) -> Outcome<ExitCode> {
    match job {
        Job::Export { manifest } => jobs::export(&manifest)?,
        Job::Symbols { output, libraries } => jobs::symbols(&output, &libraries)?,
        Job::Translate {
            settings,
            source,
            output,
        } => jobs::translate(&settings, &source, &output, &Terminal)?,
        Job::Regenerate { request } => {
            return generate::with_saved(&request, |saved| {
                generate::generate(&saved, &Terminal).map(|()| ExitCode::SUCCESS)
            });
        }
        Job::Step { packed, files } => {
            return Ok(xcpp_driver::commands::observe::run_packed(
                &packed, &files, &Terminal,
            )?);
        }
        Job::UpdateSolution { request } => {
            let updated = generate::with_saved(&request, |saved| {
                generate::update_solution(&saved, &Terminal).map(|()| ExitCode::SUCCESS)
            });
            // In this form the IDE lists it.
            return updated.inspect_err(|errors| {
                errors.distinct().for_each(|error| {
                    crate::console::print(&format!("{}\n", error.for_visual_studio()))
                })
            });
        }
        Job::Test { request } => {
            return generate::with_saved(&request, |saved| {
                super::test::run_built(&saved.selection)
            });
        }
        Job::Install {
            request,
            prefix,
            configuration,
        } => {
            let options = super::install::request_of_target(prefix)?;
            return generate::with_saved(&request, |mut saved| {
                let chosen = &mut saved.selection.options.configuration;
                *chosen = configuration.or(chosen.take());
                Installation::new(&saved.selection, options)?
                    .run(&Terminal)
                    .map(|()| ExitCode::SUCCESS)
            });
        }
        Job::HostTool {
            settings,
            name,
            file,
            stamp,
        } => xcpp_driver::host_tool::build(&settings, &name, &file, &stamp, &Terminal)?,
        Job::Depfile {
            list,
            directory,
            output,
        } => jobs::depfile(&list, &directory, &output)?,
        Job::Observe { tool, list, words } => {
            return Ok(xcpp_driver::commands::observe::observe(
                &tool, &list, &words, &Terminal,
            )?);
        }
        Job::Includes {
            directory,
            output,
            inputs,
        } => jobs::includes(&output, &inputs, &directory)?,
        Job::MakeRules {
            target,
            list,
            show_includes,
            to,
        } => {
            let kind = if show_includes {
                HeaderList::AmongMessages
            } else {
                HeaderList::Depfile
            };
            jobs::make_rules(&target, &list, to.as_deref(), kind, &Terminal)?;
        }
        Job::WithLock { lock, script } => return Ok(jobs::with_lock(&lock, &script)?),
    }
    Ok(ExitCode::SUCCESS)
}
