//! The environment that the tools run in.

use crate::programs::{Finder, SearchPaths};
use camino::Utf8PathBuf;
use xcpp_model::Compiler;
use xcpp_tree::{Disk, paths};

/// The variables that decide what the tools find. Being part of each command, a change in one
/// rebuilds.
pub fn variables(compiler: Compiler, search: &SearchPaths, disk: &Disk) -> Vec<(String, String)> {
    let host_separator = if cfg!(windows) { ";" } else { ":" };
    let none = Vec::new();
    let mut lists = match compiler.is_msvc_style() {
        true => vec![("INCLUDE", &search.include, ";"), ("LIB", &search.lib, ";")],
        false => vec![
            ("CPATH", &search.include, host_separator),
            ("LIBRARY_PATH", &search.lib, host_separator),
            ("C_INCLUDE_PATH", &none, host_separator),
            ("CPLUS_INCLUDE_PATH", &none, host_separator),
        ],
    };
    lists.extend((!search.path.is_empty()).then_some(("PATH", &search.path, host_separator)));
    let joined = lists.into_iter().filter_map(|(name, first, separator)| {
        let inherited = disk.env(name).filter(|value| !value.is_empty());
        let parts: Vec<_> = first
            .iter()
            .map(Utf8PathBuf::to_string)
            .chain(inherited)
            .collect();
        (!parts.is_empty()).then(|| (name.to_owned(), parts.join(separator)))
    });
    // `/showIncludes` is read in English.
    let english = compiler
        .is_msvc_style()
        .then(|| ("VSLANG".to_owned(), "1033".to_owned()));
    joined.chain(english).collect()
}

/// Outside a developer prompt, asks the Visual Studio installer where the tools are.
pub fn use_installed_visual_studio(
    processor: &str,
    finder: &mut Finder,
    environment: &mut Vec<(String, String)>,
) {
    let Some(tool) = find_msvc_tools::find_tool(processor, "cl.exe") else {
        return;
    };
    for (name, value) in tool.env() {
        let (name, value) = (name.to_string_lossy(), value.to_string_lossy());
        if name == "PATH" {
            value
                .rsplit(';')
                .for_each(|dir| finder.prefer(&paths::normalize(dir.into())));
        }
        match environment.iter_mut().find(|(known, _)| *known == name) {
            Some((_, own)) => *own = format!("{own};{value}"),
            None => environment.push((name.into_owned(), value.into_owned())),
        }
    }
}
