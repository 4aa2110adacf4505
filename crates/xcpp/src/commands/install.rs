//! `xcpp install`.

use super::build::{self, Execution};
use crate::arguments::SelectionArguments;
use crate::console::Terminal;
use camino::{Utf8Path, Utf8PathBuf};
use clap::Args;
use xcpp_driver::Outcome;
use xcpp_driver::commands::install::{Installation, Request, absolute};
use xcpp_driver::stored_plan::{self, Purpose};
use xcpp_source::Result;

/// Build, and put programs, libraries, headers and packages into a prefix. DESTDIR is honoured
#[derive(Args)]
#[command(after_help = "Examples:
  xcpp install -c Release --prefix ~/.local
  DESTDIR=debian/tmp xcpp install -c Release --prefix /usr --libdir lib/x86_64-linux-gnu")]
pub struct Arguments {
    /// Where the files will be used
    #[arg(long, value_name = "DIR")]
    prefix: Option<Utf8PathBuf>,
    /// The directory for libraries, in the prefix [default: lib]
    #[arg(long, value_name = "DIR")]
    libdir: Option<String>,
    /// Take debug information and unneeded symbols out of the installed binaries
    #[arg(long)]
    strip: bool,
    #[command(flatten)]
    execution: Execution,
    #[command(flatten)]
    selection: SelectionArguments,
}

/// The first of these variables that has a value.
fn variable(names: &[&str]) -> Option<String> {
    names
        .iter()
        .flat_map(std::env::var)
        .find(|value| !value.is_empty())
}

fn request(prefix: Option<&Utf8Path>) -> Result<Request> {
    Ok(Request {
        prefix: prefix.map(absolute).transpose()?,
        staging: variable(&["DESTDIR"])
            .map(|path| absolute(path.as_ref()))
            .transpose()?,
        ..Request::default()
    })
}

/// For the `install` target of a generated build, which has only variables for options.
pub fn request_of_target(prefix: Option<Utf8PathBuf>) -> Result<Request> {
    let prefix = prefix.or(variable(&["PREFIX", "prefix"]).map(Utf8PathBuf::from));
    Ok(Request {
        default_prefix: Some("/usr/local".into()),
        libdir: variable(&["LIBDIR", "libdir"]),
        ..request(prefix.as_deref())?
    })
}

pub fn run(
    Arguments {
        prefix,
        libdir,
        strip,
        execution,
        selection,
    }: Arguments,
) -> Outcome {
    let selection = selection.into();
    let installation = Installation::new(
        &selection,
        Request {
            libdir,
            strip,
            ..request(prefix.as_deref())?
        },
    )?;
    let (plan, lock) =
        stored_plan::prepare(&selection, &execution.means()?, Purpose::Build, &Terminal)?;
    plan.introduce(&Terminal);
    if let Some(lock) = &lock {
        build::execute(&plan, lock, plan.files_of(&[])?, &execution)?;
    }
    installation.run(&Terminal)
}
