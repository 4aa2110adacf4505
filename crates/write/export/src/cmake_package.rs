//! A relocatable package for CMake's `find_package`.
//!
//! Each platform and configuration has its own file of imported targets, so that builds of several
//! add up in one export. The entry file picks one of them.

use crate::pkg_config::module_name;
use crate::usage::{LinkItem, Usage};
use camino::{Utf8Path, Utf8PathBuf};
use std::fmt::Write;
use xcpp_model::{Configuration, Layout, Os, TargetKind};
use xcpp_tree::paths;

const ENTRY: &str = include_str!("package_entry.cmake");

/// For one element of a list, inside a quoted argument.
fn escaped(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        if "\\\"$;".contains(character) {
            result.push('\\');
        }
        result.push(character);
    }
    result
}

pub fn files(
    workspace: &str,
    configuration: &Configuration,
    os: Os,
    usages: &[Usage],
    layout: &Layout,
) -> [(Utf8PathBuf, String); 2] {
    let package = module_name(workspace);
    let directory = paths::child(&layout.export, "cmake");
    let system = match os {
        Os::Linux => "Linux",
        Os::MacOs => "Darwin",
        Os::Windows => "Windows",
    };
    let name = format!("{package}/{system}/{}.cmake", configuration.directory());
    let targets = paths::child(&directory, &name);
    let holder = targets.parent().unwrap_or(&directory);
    let mut text = format!("# The targets of {package}, written by xcpp.\n");
    for usage in usages {
        target(
            &mut text,
            &package,
            usage,
            &|path| match layout.contains(path) {
                true => format!(
                    "${{CMAKE_CURRENT_LIST_DIR}}/{}",
                    escaped(paths::relative(holder, path).as_str())
                ),
                false => escaped(path.as_str()),
            },
        );
    }
    let entry = paths::child(&directory, &format!("{package}Config.cmake"));
    [
        (entry, ENTRY.replace("@PACKAGE@", &package)),
        (targets, text),
    ]
}

fn target(text: &mut String, package: &str, usage: &Usage, path: &dyn Fn(&Utf8Path) -> String) {
    let qualified = |name: &str| format!("{package}::{}", module_name(name));
    let name = qualified(usage.name);
    let kind = match usage.kind {
        TargetKind::StaticLibrary => "STATIC",
        TargetKind::SharedLibrary => "SHARED",
        _ => "INTERFACE",
    };
    _ = write!(
        text,
        "\nif(NOT TARGET {name})\n  add_library({name} {kind} IMPORTED)\n"
    );
    let mut property = |key: &str, values: Vec<String>| {
        if !values.is_empty() {
            let values = values.join("\" \"");
            _ = writeln!(
                text,
                "  set_property(TARGET {name} PROPERTY {key} \"{values}\")"
            );
        }
    };
    if let Some(binaries) = &usage.binaries {
        property("IMPORTED_LOCATION", vec![path(&binaries.file)]);
        property(
            "IMPORTED_IMPLIB",
            binaries
                .import_library
                .iter()
                .map(|file| path(file))
                .collect(),
        );
    }
    if usage.has_cxx && usage.kind == TargetKind::StaticLibrary {
        property("IMPORTED_LINK_INTERFACE_LANGUAGES", vec!["CXX".to_owned()]);
    }
    property(
        "INTERFACE_INCLUDE_DIRECTORIES",
        usage.includes.iter().map(|dir| path(dir)).collect(),
    );
    property(
        "INTERFACE_COMPILE_DEFINITIONS",
        usage.defines.iter().map(|text| escaped(text)).collect(),
    );
    let mut libraries: Vec<_> = usage.requires.iter().map(|name| qualified(name)).collect();
    let mut directories = Vec::new();
    for item in &usage.link {
        match item {
            LinkItem::Name(name) => libraries.push(escaped(name)),
            LinkItem::File(file) => libraries.push(path(file)),
            LinkItem::GnuOption(words) => libraries.push(escaped(&words.join(" "))),
            LinkItem::Directory(directory) => directories.push(path(directory)),
        }
    }
    property("INTERFACE_LINK_LIBRARIES", libraries);
    property("INTERFACE_LINK_DIRECTORIES", directories);
    text.push_str("endif()\n");
}
