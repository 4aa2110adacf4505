//! Hands a run to the user's own MPC.

use crate::{Tool, report};
use std::ffi::OsString;
use std::io::{self, Read};
use std::process::{Command, ExitCode};
use xcpp_mpc::Installation;
use xcpp_source::{Diagnostic, Result};

/// Is set for MPC's script. If xcpp finds it set, that script was a wrapper around xcpp.
const HANDED_OVER: &str = "XCPP_HANDED_TO_MPC";

/// Starts MPC through the interface of its modules, for an installation that has lost its script.
/// The first three arguments are MPC's directory, that of the configuration, and the kind of tool.
const WITHOUT_SCRIPT: &str = "my ($root, $home, $kind) = splice @ARGV, 0, 3; \
    sub getBasePath { $root } \
    require Driver; \
    exit Driver->new($home, Driver->can($kind)->())->run(@ARGV)";

/// Runs MPC with the arguments, and gives its exit status. `reason` says why, as a whole clause.
pub fn hand_over(
    tool: Tool,
    installation: &Installation,
    arguments: &[OsString],
    reason: &str,
) -> Result<ExitCode> {
    let missing = |what: String| Diagnostic::error(format!("{reason}, and {what}"));
    let (mut command, program) = command(tool, installation).map_err(|lack| {
        missing(format!("MPC is missing: {lack}")).help(Installation::HOW_TO_GET)
    })?;
    if let Err(error) = Command::new("perl").arg("-e1").output() {
        let error = missing(format!("Perl is missing: `perl` does not start: {error}"));
        return Err(error.help("MPC needs it; install Perl and put it on PATH"));
    }
    if std::env::var_os(HANDED_OVER).is_none() {
        report::note(&format!("{reason}, so this run goes to {program}"));
    }
    command.args(arguments).env(HANDED_OVER, "1");
    replace_process(command).map_err(|error| Diagnostic::io("run", "perl", &error))
}

/// The command without its arguments, and what to call it. The error says what is lacking.
fn command(tool: Tool, installation: &Installation) -> Result<(Command, String), String> {
    let root = installation.root().map_err(|_| installation.lack())?;
    let mut command = Command::new("perl");
    let script = match installation.ace_root() {
        Some(ace) => {
            // ACE's script looks only there and at `MPC_ROOT`.
            if root != format!("{ace}/MPC") {
                command.env("MPC_ROOT", root);
            }
            format!("{ace}/bin/{}.pl", tool.name())
        }
        None => format!("{root}/{}.pl", tool.name()),
    };
    if is_text(&script) && std::env::var_os(HANDED_OVER).is_none() {
        command.arg(&script);
        return Ok((command, script));
    }
    let modules = format!("{root}/modules");
    if !is_text(&format!("{modules}/Driver.pm")) {
        return Err(format!("`{root}` has no Perl modules"));
    }
    let home = installation.ace_directory().unwrap_or(root);
    let kind = match tool {
        Tool::Mwc => "workspaces",
        Tool::Mpc => "projects",
    };
    command.args(["-I", &modules, "-e", WITHOUT_SCRIPT, "--", root, home, kind]);
    Ok((command, format!("the Perl modules in {modules}")))
}

/// False for a missing file, and for xcpp itself under the name of a script: a link or a copy.
fn is_text(path: &str) -> bool {
    let mut start = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
    read.is_ok() && !start.contains(&0)
}

/// Signals and the exit status then need no passing on.
#[cfg(unix)]
fn replace_process(mut command: Command) -> io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(&mut command))
}

#[cfg(not(unix))]
fn replace_process(mut command: Command) -> io::Result<ExitCode> {
    std::process::exit(command.status()?.code().unwrap_or(1))
}
