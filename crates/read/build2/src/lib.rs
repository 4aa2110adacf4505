//! Reads build2 buildfiles, and lowers the targets that they build into the model.
//!
//! `syntax` parses a file, `eval` runs it to fill the `graph` of scopes and targets, and `lower`
//! makes a project of each program and library. `pattern` searches the virtual tree for `eval`.

mod autoconf;
mod constraint;
mod eval;
mod file_name;
mod glob;
mod graph;
mod layout;
mod loaded;
mod locations;
mod lower;
mod name_pattern;
mod pattern;
mod regex;
mod syntax;
mod target_type;
mod toolchain;
mod value;
mod version;

pub use autoconf::ConfiguredHeader;
pub use glob::glob;
pub use layout::{implied_root, is_buildfile_name};
pub use loaded::{Import, Library, Loaded};

use eval::{Reader, on_large_stack};
use xcpp_model::Compiler;
use xcpp_source::{Diagnostic, Diagnostics};
use xcpp_tree::{Location, LogicalPath, VirtualTree};

pub struct Options<'a> {
    pub compiler: Compiler,
    /// What `--target` names.
    pub target: Option<&'a xcpp_model::Triple>,
    /// Names and values from the command line. Those that start with `config.` count.
    pub overrides: &'a [(String, String)],
}

/// Reads the buildfile of each directory, and whatever those bring in.
///
/// Imports of projects that are nowhere in the tree are left in [`Loaded::imports`]. Those that
/// nothing else provides go to [`Import::link_installed`].
pub fn read(
    tree: &VirtualTree,
    directories: &[LogicalPath],
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Option<Loaded> {
    let directories: Vec<Location> = directories.iter().cloned().map(Into::into).collect();
    let mut reader = Reader::new(tree, options.compiler);
    reader.known_directories = directories.clone();
    reader.target = options.target.cloned();
    diagnostics.keep(reader.apply_overrides(options, directories.first()?))?;
    let mut problems = Diagnostics::default();
    let loaded = on_large_stack(|| lower::lower(&mut reader, &directories, &mut problems));
    let loaded = diagnostics.keep(loaded)?;
    diagnostics.extend(std::mem::take(&mut reader.warnings));
    if problems.has_errors() {
        // What a buildfile printed before it failed often says why.
        let printed = reader.printed.trim_end();
        let mut problems = problems.into_iter();
        diagnostics.extend(problems.next().map(|first| match printed {
            "" => first,
            _ => first.note(format!("the buildfiles printed:\n{printed}")),
        }));
        diagnostics.extend(problems);
        return None;
    }
    diagnostics.extend(problems);
    diagnostics.extend(unused_settings(&reader, options));
    Some(loaded)
}

fn unused_settings(reader: &Reader, options: &Options) -> Vec<Diagnostic> {
    let names = options.overrides.iter();
    let names = names.map(|(name, _)| name.trim_end_matches('+'));
    let unused = names.filter(|n| n.starts_with("config.") && !reader.used_settings.contains(*n));
    let warning = |name| {
        Diagnostic::warning(format!("no buildfile uses the setting `{name}`"))
            .suggest(name, &reader.used_settings)
    };
    unused.map(warning).collect()
}
