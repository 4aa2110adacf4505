//! The environment that the tools run in.

use crate::programs::{Finder, SearchPaths};
use camino::Utf8PathBuf;
use xcpp_model::Compiler;
use xcpp_tree::{Disk, paths};

/// The other variables that change what GCC, Clang and their linkers write.
const READ_BY_GNU: [&str; 12] = [
    "SOURCE_DATE_EPOCH",
    "GCC_EXEC_PREFIX",
    "COMPILER_PATH",
    "GCC_COMPARE_DEBUG",
    "CCC_OVERRIDE_OPTIONS",
    "SDKROOT",
    "MACOSX_DEPLOYMENT_TARGET",
    "DEVELOPER_DIR",
    "ZERO_AR_DATE",
    "LD_RUN_PATH",
    "LDEMULATION",
    "GNUTARGET",
];
const READ_BY_MICROSOFT: [&str; 7] = [
    "SOURCE_DATE_EPOCH",
    "CL",
    "_CL_",
    "LINK",
    "_LINK_",
    "LIBPATH",
    "EXTERNAL_INCLUDE",
];

/// The variables that decide what the tools find and write. Being part of each command, a change in one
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
    let others = if compiler.is_msvc_style() {
        &READ_BY_MICROSOFT[..]
    } else {
        &READ_BY_GNU
    };
    let others = others
        .iter()
        .filter_map(|name| Some(((*name).to_owned(), disk.env(name)?)));
    joined.chain(others).chain(english).collect()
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

pub fn has_installed_visual_studio() -> bool {
    find_msvc_tools::find_tool(std::env::consts::ARCH, "cl.exe").is_some()
}
