//! File names as template functions see them: with the target's separator.

use super::spelling;
use xcpp_mpc::{Project, Target, text};
use xcpp_source::{Diagnostic, Result};

/// How long a path may be on Windows, unless `MPC_MAX_WIN_FILE_LENGTH` says otherwise.
const WINDOWS_PATH_LENGTH: usize = 128;

pub(super) fn base_name<'a>(target: &Target, path: &'a str) -> &'a str {
    let is_separator = |c| c == '/' || (c == '\\' && target.windows_paths);
    path.rsplit(is_separator).next().unwrap_or(path)
}

pub(super) fn directory_name<'a>(target: &Target, path: &'a str) -> &'a str {
    let separator = if target.windows_paths { '\\' } else { '/' };
    path.rsplit_once(separator)
        .map_or(".", |(directory, _)| directory)
}

/// The directory by which `duplicate_index` tells files apart. For Windows, MPC counts one with a
/// drive, a `..\` or a `$(NAME)` as the project's own.
pub(super) fn directory_of_namesake<'a>(target: &Target, path: &'a str) -> &'a str {
    let directory = directory_name(target, path);
    let is_foreign = has_drive(directory)
        || directory.contains(r"..\")
        || spelling::next_reference(directory).is_some();
    if target.windows_paths && is_foreign {
        "."
    } else {
        directory
    }
}

fn has_drive(path: &str) -> bool {
    path.get(1..2) == Some(":")
}

pub(super) fn before_last_dot(path: &str) -> &str {
    path.rsplit_once('.').map_or(path, |(before, _)| before)
}

/// The value of `normalize`: an identifier for a name or path.
pub(crate) fn normalize(name: &str) -> String {
    let is_replaced = |c: char| c.is_ascii_whitespace() || r"/\-$().".contains(c);
    name.replace(is_replaced, "_")
}

/// The value of `transdir` for a file: its directory, changed so that it can be made below another.
pub(super) fn object_directory(project: &Project, file: &str) -> String {
    let Some(ending) = file.matches(['/', '\\']).next() else {
        return String::new();
    };
    let target = project.target();
    let here = target.native_path(project.directory());
    let directory = directory_name(target, file);
    // MPC does not check that a separator follows the project's directory.
    let directory = match directory.strip_prefix(&here) {
        Some("") => ".",
        Some(rest) => &rest[rest.chars().next().map_or(0, char::len_utf8)..],
        None => directory,
    };
    if !target.windows_paths {
        return without_parents(directory, "/") + ending;
    }
    let directory = spelling::with_bare_names(&directory.replace(':', ""));
    let limit = (project.session().tree().disk()).env("MPC_MAX_WIN_FILE_LENGTH");
    let limit = limit.and_then(|limit| limit.parse().ok());
    let room = (limit.unwrap_or(WINDOWS_PATH_LENGTH).saturating_add(2)).checked_sub(here.len());
    [
        shortened(&without_parents(&directory, "\\"), room.unwrap_or(1)),
        ending,
    ]
    .concat()
}

fn without_parents(directory: &str, separator: &str) -> String {
    let names = directory.split(separator);
    Vec::from_iter(names.map(|name| if name == ".." { "dotdot" } else { name })).join(separator)
}

/// At most the last `length` bytes. Shortening never makes it start at the root.
fn shortened(directory: &str, length: usize) -> &str {
    if directory.len() <= length {
        return directory;
    }
    let mut starts = directory.len() - length..directory.len();
    let end = starts
        .find_map(|start| directory.get(start..))
        .unwrap_or("");
    end.strip_prefix('\\').unwrap_or(end)
}

/// The value of `full_path` for a path. Only its directory is resolved.
pub(super) fn full_path(project: &Project, path: &str) -> Result<String> {
    let path = with_environment(project, path)?.replace('\\', "/");
    let directory = text::directory_name(&path);
    let directory = if has_drive(directory) {
        directory.to_owned()
    } else if project
        .session()
        .tree()
        .is_directory(&project.locate(directory))
    {
        project.session().enter(project.directory(), directory)
    } else {
        // A directory that is not there keeps its `..`.
        let start = if directory.starts_with('/') {
            None
        } else {
            Some(project.directory())
        };
        let names = start
            .into_iter()
            .chain(directory.split('/').filter(|name| *name != "."));
        Vec::from_iter(names).join("/")
    };
    Ok(project.target().native_path(&match text::base_name(&path) {
        "." => directory,
        name => format!("{directory}/{name}"),
    }))
}

fn with_environment(project: &Project, mut path: &str) -> Result<String> {
    let mut result = String::new();
    while let Some((before, name, after)) = spelling::next_reference(path) {
        if text::is_word(name) {
            let value = project.session().tree().disk().env(name);
            let Some(value) = value.filter(|value| !value.is_empty()) else {
                let message = format!("`full_path` needs the environment variable `{name}`");
                return Err(Diagnostic::error(message));
            };
            result.extend([before, &value]);
        } else {
            result.push_str(&path[..path.len() - after.len()]);
        }
        path = after;
    }
    Ok(result + path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normalize_replaces_separators_and_keeps_other_signs() {
        assert_eq!(normalize("a b-c.d/e\\f$(g)+h:i_j"), "a_b_c_d_e_f__g_+h:i_j");
    }

    #[test]
    fn a_shortened_directory_is_relative_and_has_whole_characters() {
        assert_eq!(shortened(r"abc\def\ghi", 5), r"f\ghi");
        assert_eq!(shortened(r"abc\def\ghi", 4), "ghi");
        assert_eq!(shortened(r"abc\def\ghi", 0), "");
        assert_eq!(shortened(r"\abc", 4), r"\abc");
        assert_eq!(shortened("aéb", 2), "b");
    }
}
