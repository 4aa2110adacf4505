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
    let Some(separator) = file.matches(['/', '\\']).next() else {
        return String::new();
    };
    let target = project.target();
    let home = target.native_path(project.directory());
    let directory = seen_from(&home, directory_name(target, file));
    if !target.windows_paths {
        return without_parents(directory, separator) + separator;
    }
    let (drive, rest) = match has_drive(directory) {
        true => (&directory[..1], &directory[2..]),
        false => ("", directory),
    };
    let plain = without_parents(
        &spelling::with_bare_names(&[drive, rest].concat()),
        separator,
    );
    [shortened(&plain, room_below(project, &home)), separator].concat()
}

/// The directory without `home` and the character after that, which need not be a separator.
fn seen_from<'a>(home: &str, directory: &'a str) -> &'a str {
    let Some(mut rest) = directory.strip_prefix(home).map(str::chars) else {
        return directory;
    };
    rest.next().map_or(".", |_| rest.as_str())
}

/// How long a directory under `home` may be on Windows. The drive of `home` does not count.
fn room_below(project: &Project, home: &str) -> usize {
    let setting = project
        .session()
        .tree()
        .disk()
        .env("MPC_MAX_WIN_FILE_LENGTH");
    let limit = setting
        .and_then(|text| text.parse().ok())
        .unwrap_or(WINDOWS_PATH_LENGTH);
    limit
        .saturating_add("C:".len())
        .checked_sub(home.len())
        .unwrap_or(1)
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
    let directory = full_directory(project, text::directory_name(&path));
    let full = match text::base_name(&path) {
        "." => directory,
        name => [&directory, "/", name].concat(),
    };
    Ok(project.target().native_path(&full))
}

/// A directory that does not exist keeps its `..`.
fn full_directory(project: &Project, directory: &str) -> String {
    let (session, location) = (project.session(), project.locate(directory));
    if session.tree().is_directory(&location) {
        return session.absolute(&location);
    }
    let start = (!xcpp_tree::paths::is_absolute(directory)).then(|| project.directory());
    let names = directory.split('/').filter(|&name| name != ".");
    Vec::from_iter(start.into_iter().chain(names)).join("/")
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
