//! Which runs xcpp can do itself, and how sure it is to give MPC's files.

use crate::modules::Modules;
use crate::{Failure, Tool, USE_PERL};
use xcpp_mpc::Options;
use xcpp_mpc_templates::ProjectType;
use xcpp_source::Diagnostic;

/// The types of MPC and ACE that xcpp does not write.
pub const PERL_TYPES: [&str; 17] = [
    "bcb2007",
    "bcb2009",
    "bds4",
    "cc",
    "cdt6",
    "cdt7",
    "em3",
    "ghs",
    "gnuautobuild",
    "iar",
    "rpmspec",
    "sle",
    "uvis",
    "vxtest",
    "wb26",
    "wb30",
    "wix",
];

/// Fails if an argument is an option that only this installation has.
pub fn check_options(modules: &Modules, arguments: &[String]) -> Result<(), Failure> {
    let is_foreign = |argument: &&String| {
        let is_ours = |name| Options::NAMES.split(' ').any(|known| known == name);
        let name = argument.strip_prefix('-');
        name.is_some_and(|name| !is_ours(name) && modules.has_option(argument))
    };
    match arguments.iter().find(is_foreign) {
        Some(option) => Err(Failure::NeedsPerl(format!("xcpp has no option `{option}`"))),
        None => Ok(()),
    }
}

/// The types of the run, if xcpp writes them all.
pub fn project_types(
    tool: Tool,
    modules: &Modules,
    options: &Options,
) -> Result<Vec<ProjectType>, Failure> {
    let installed = Vec::from_iter(modules.types(tool).map(|(name, _)| name));
    let mut every_type = Vec::from_iter(ProjectType::names().chain(PERL_TYPES));
    every_type.extend(installed.iter().map(String::as_str));
    every_type.sort_unstable();
    every_type.dedup();
    let mistake = |error: Diagnostic| {
        Failure::CommandLine(error.note(format!("the types are {}", every_type.join(", "))))
    };
    if options.types.is_empty() {
        let message = "no `-type` is given, and MPC.cfg has no `default_type`";
        return Err(mistake(Diagnostic::error(message)));
    }
    let mut names = options.types.iter();
    if let Some(name) = names.find(|name| !every_type.contains(&name.as_str())) {
        let error = Diagnostic::error(format!("unknown type `{name}`"));
        return Err(mistake(error.suggest(name, &every_type)));
    }
    let own = |name: &String| {
        let helper = modules.path("AutomakeWorkspaceHelper");
        if let Some(helper) = helper.filter(|_| name == "automake" && tool == Tool::Mwc) {
            let reason = format!("xcpp cannot run the workspace helper `{helper}`");
            return Err(Failure::NeedsPerl(reason));
        }
        ProjectType::named(name)
            .ok_or_else(|| Failure::NeedsPerl(format!("xcpp does not write the type `{name}`")))
    };
    options.types.iter().map(own).collect()
}

/// One line of warning, if Perl would write some type with a module that xcpp has not been
/// compared with.
pub fn doubt(tool: Tool, modules: &Modules, types: &[ProjectType]) -> Option<Diagnostic> {
    let (mut names, mut unknown) = (Vec::new(), Vec::new());
    for project_type in types {
        let versions = modules.unknown_versions(tool, project_type.name);
        names.extend((!versions.is_empty()).then(|| format!("`{}`", project_type.name)));
        for path in versions {
            if !unknown.contains(&path) {
                unknown.push(path);
            }
        }
    }
    let (first, others) = unknown.split_first()?;
    let others = match others.len() {
        0 => String::new(),
        count => format!(" (and {count} more)"),
    };
    Some(Diagnostic::warning(format!(
        "xcpp is not known to match this version of {first}{others}, so the files for {} may \
         differ from MPC's; `{USE_PERL}` hands the run to MPC",
        names.join(", ")
    )))
}
