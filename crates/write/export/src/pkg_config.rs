//! Relocatable `.pc` files.

use crate::usage::{LinkItem, Usage};
use camino::Utf8Path;
use xcpp_model::{Layout, TargetKind};
use xcpp_tree::paths;

/// White space and commas separate the modules that a file requires.
pub fn module_name(project: &str) -> String {
    project.replace(|c: char| !c.is_alphanumeric() && !"_-+.".contains(c), "_")
}

fn escaped(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_whitespace() || "\\\"'#{".contains(character) {
            result.push('\\');
        }
        result.push(character);
    }
    result
}

/// The text of a file in `directory`.
pub fn file(usage: &Usage, directory: &Utf8Path, layout: &Layout) -> String {
    let path = |path: &Utf8Path| match layout.contains(path) {
        true => format!(
            "${{pcfiledir}}/{}",
            escaped(paths::relative(directory, path).as_str())
        ),
        false => escaped(path.as_str()),
    };
    let includes = usage
        .includes
        .iter()
        .map(|include| format!("-I{}", path(include)));
    let defines = usage
        .defines
        .iter()
        .map(|define| format!("-D{}", escaped(define)));
    let mut libraries = Vec::new();
    if let Some(binaries) = &usage.binaries {
        let file = binaries
            .plain_link
            .as_deref()
            .unwrap_or(binaries.linkable());
        let (name, holder) = (
            file.file_name().unwrap_or(""),
            path(file.parent().unwrap_or(file)),
        );
        let short = name.strip_prefix("lib").and_then(|rest| {
            [".a", ".so", ".dylib"]
                .iter()
                .find_map(|end| rest.strip_suffix(end))
        });
        match short {
            Some(short) => {
                libraries.extend([format!("-L{holder}"), format!("-l{}", escaped(short))])
            }
            None => libraries.push(path(file)),
        }
        if usage.kind == TargetKind::SharedLibrary && binaries.import_library.is_none() {
            libraries.push(format!("-Wl,-rpath,{holder}"));
        }
    }
    libraries.extend(usage.link.iter().map(|item| match item {
        LinkItem::Name(name) => format!("-l{}", escaped(name)),
        LinkItem::File(file) => path(file),
        LinkItem::Directory(directory) => format!("-L{}", path(directory)),
        LinkItem::GnuOption(words) => Vec::from_iter(words.iter().map(|w| escaped(w))).join(" "),
    }));
    if usage.has_cxx && usage.kind == TargetKind::StaticLibrary {
        libraries.push(
            if cfg!(target_os = "macos") {
                "-lc++"
            } else {
                "-lstdc++ -lm"
            }
            .to_owned(),
        );
    }
    let name = module_name(usage.name);
    let requires: Vec<_> = usage
        .requires
        .iter()
        .map(|name| module_name(name))
        .collect();
    format!(
        "Name: {name}\nDescription: The library {name}, exported by xcpp\nVersion: 0\n\
         Requires: {}\nCflags: {}\nLibs: {}\n",
        requires.join(" "),
        Vec::from_iter(includes.chain(defines)).join(" "),
        libraries.join(" "),
    )
}
