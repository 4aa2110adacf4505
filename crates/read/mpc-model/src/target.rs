//! The MPC project type that a direct build stands in for.

use crate::Options;
use xcpp_model::{Compiler, Os};
use xcpp_mpc::{Commands, Installation, Language, Session, Target};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::VirtualTree;

/// `specific(xcpp)` always holds. So does `make` for a GCC-style compiler, and the release of
/// Visual Studio for a Microsoft-style one.
fn target(compiler: Compiler) -> Target {
    let (project_type, properties) = match compiler {
        Compiler::VisualStudio(release) => (release, vec!["windows", "microsoft"]),
        _ if compiler.is_msvc_style() => ("vs2022", vec!["windows", "microsoft"]),
        _ if compiler.target_os() == Os::Windows => ("make", vec!["windows", "make"]),
        _ => ("make", vec!["make"]),
    };
    Target {
        names: vec!["xcpp", project_type],
        properties,
        commands: Commands {
            windows: cfg!(windows) || matches!(compiler, Compiler::VisualStudio(_)),
            // A command is one line in every output format.
            newline: " && ",
            ..Commands::default()
        },
        keeps_double_dollar: true,
        ..Target::default()
    }
}

pub fn session<'t>(
    tree: &'t VirtualTree,
    installation: &'t Installation,
    options: &Options,
) -> Result<Session<'t>> {
    let start = options.working_directory.as_str();
    let mut own = installation.options(tree, start, options.arguments)?;
    if own.language != Language::Cplusplus {
        return Err(Diagnostic::error("xcpp builds only C and C++")
            .help("`xcpp mwc` writes project files for other languages"));
    }
    // Where MPC came as a part of ACE, that is the ACE which its base projects mean.
    let ace = installation
        .root()
        .ok()
        .and_then(|root| root.strip_suffix("/ace/MPC"));
    if let Some(above) = ace {
        own.relative
            .entry("ACE_ROOT".to_owned())
            .or_insert(format!("{above}/ace"));
    }
    Ok(Session::new(
        tree,
        installation,
        start,
        target(options.compiler),
        own,
    ))
}
