//! `xcpp init`.

use crate::console;
use camino::{Utf8Path, Utf8PathBuf};
use clap::Args;
use xcpp_driver::{Outcome, input};
use xcpp_init::{Created, Options};

/// Start a program or a library, or write project files for the sources in a directory
///
/// Each existing source that has a main function becomes a program, and what the programs share
/// becomes a library. No file is ever overwritten.
#[derive(Args)]
#[command(after_help = "Examples:
  xcpp init hello                Start a C++ program in ./hello
  xcpp init --lib --c geometry   Start a C library
  xcpp init                      Write project files for the sources here")]
pub struct Arguments {
    /// Where the project goes; created if it does not exist
    #[arg(default_value = ".")]
    directory: Utf8PathBuf,

    /// Make a library rather than a program
    #[arg(long)]
    lib: bool,

    /// Start in C rather than C++
    #[arg(long)]
    c: bool,

    /// The name of the project [default: that of the directory]
    #[arg(long)]
    name: Option<String>,
}

pub fn run(arguments: Arguments) -> Outcome {
    let options = Options {
        name: arguments.name,
        library: arguments.lib,
        c: arguments.c,
    };
    let directory = &arguments.directory;
    let created = xcpp_init::init(&input::absolute(directory)?, &options)?;
    for file in &created.files {
        let path = xcpp_tree::paths::normalize(&directory.join(file));
        console::print(&format!("created {path}\n"));
    }
    console::print(&next_steps(directory, &created));
    Ok(())
}

fn next_steps(directory: &Utf8Path, created: &Created) -> String {
    let enter = match shlex::try_quote(directory.as_str()) {
        Ok(quoted) if directory != "." => format!("cd {quoted} && "),
        _ => String::new(),
    };
    let command = match created.programs.as_slice() {
        [] => "build".to_owned(),
        [_] => "run".to_owned(),
        [first, ..] => format!("run -t {first}"),
    };
    let advice = match &created.logical_path {
        Some(path) if created.programs.is_empty() => {
            format!("to link it, add `subproj {{ \"{path}\" }}` to another project\n")
        }
        Some(path) => format!("to build it with other projects, add \"{path}\" to a workspace\n"),
        None => String::new(),
    };
    format!("\nnext: {enter}xcpp {command}\n{advice}")
}
