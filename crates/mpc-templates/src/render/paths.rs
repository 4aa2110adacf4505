//! File names as template functions see them: with the target's separator.

use xcpp_mpc::text::{self, is_word};
use xcpp_mpc::{Project, Target};
use xcpp_source::{Diagnostic, Result};

/// Visual Studio fails on longer paths of intermediate directories, so they are cut to this.
const LONGEST_WINDOWS_DIRECTORY: usize = 128;

pub(super) fn base_name<'a>(target: &Target, path: &'a str) -> &'a str {
    let is_separator = |c| c == '/' || (c == '\\' && target.windows_paths);
    path.rsplit(is_separator).next().unwrap_or(path)
}

pub(super) fn directory_name<'a>(target: &Target, path: &'a str) -> &'a str {
    let separator = if target.windows_paths { '\\' } else { '/' };
    path.rsplit_once(separator)
        .map_or(".", |(directory, _)| directory)
}

/// On Windows, a directory that cannot be made under the intermediate one counts as `.`.
pub(super) fn comparable_directory<'a>(target: &Target, path: &'a str) -> &'a str {
    let directory = directory_name(target, path);
    let is_outside =
        || directory.contains("$(") || directory.contains("..\\") || has_drive(directory);
    if target.windows_paths && is_outside() {
        "."
    } else {
        directory
    }
}

fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [drive, b':', ..] if drive.is_ascii_alphabetic())
}

pub(super) fn before_last_dot(path: &str) -> &str {
    path.rsplit_once('.').map_or(path, |(before, _)| before)
}

/// Makes an identifier of a name or path.
pub(crate) fn normalize(name: &str) -> String {
    name.replace([' ', '\t', '/', '\\', '-', '$', '(', ')', '.'], "_")
}

/// The file's directory and a separator, changed so that it stays below the object directory.
pub(super) fn object_directory(project: &Project, file: &str) -> String {
    let Some(separator) = file.chars().find(|c| matches!(c, '/' | '\\')) else {
        return String::new();
    };
    let target = project.target();
    let directory = directory_name(target, file);
    let directory = match directory.strip_prefix(&target.native_path(project.directory())) {
        Some("") => ".",
        Some(below) => below.get(1..).unwrap_or(below),
        None => directory,
    };
    let renamed = directory.split_inclusive(['/', '\\']).map(|segment| {
        match segment.trim_end_matches(['/', '\\']) {
            ".." => segment.replace("..", "dotdot"),
            _ => segment.to_owned(),
        }
    });
    let mut directory = String::from_iter(renamed);
    if target.windows_paths {
        directory = fit_for_windows(project, directory);
    }
    directory.push(separator);
    directory
}

fn fit_for_windows(project: &Project, mut directory: String) -> String {
    if has_drive(&directory) {
        directory.remove(1);
    }
    while let Some((before, rest)) = directory.split_once("$(")
        && let Some((name, after)) = rest.split_once(')')
    {
        directory = [before, name, after].concat();
    }
    let limit = project
        .session()
        .tree()
        .disk()
        .env("MPC_MAX_WIN_FILE_LENGTH");
    let limit = limit
        .and_then(|limit| limit.parse().ok())
        .unwrap_or(LONGEST_WINDOWS_DIRECTORY);
    let excess = match (project.directory().len() + directory.len())
        .saturating_sub(limit.saturating_add(2))
    {
        0 => return directory,
        excess if excess > directory.len() => directory.len().saturating_sub(1),
        excess => excess,
    };
    let kept = directory.char_indices().skip_while(|(at, _)| *at < excess);
    kept.map(|(_, c)| c).skip_while(|c| *c == '\\').collect()
}

pub(super) fn full_path(project: &Project, path: &str) -> Result<String> {
    let (session, mut path, mut expanded) = (project.session(), path, String::new());
    while let Some((before, rest)) = path.split_once("$(")
        && let Some((name, after)) = rest.split_once(')').filter(|(name, _)| is_word(name))
    {
        let value = session
            .tree()
            .disk()
            .env(name)
            .filter(|value| !value.is_empty());
        let unset = || {
            Diagnostic::error(format!(
                "`full_path` needs the environment variable `{name}`"
            ))
        };
        expanded.extend([before, &value.ok_or_else(unset)?]);
        path = after;
    }
    let path = (expanded + path).replace('\\', "/");
    let directory = text::directory_name(&path);
    let directory = match session.tree().real_paths(&project.locate(directory)).pop() {
        Some(real) if session.tree().is_directory(&project.locate(directory)) => real.into_string(),
        _ if text::is_relative(directory) => format!("{}/{directory}", project.directory()),
        _ => directory.to_owned(),
    };
    let whole = format!("{directory}/{}", text::base_name(&path)).replace("/./", "/");
    Ok(project
        .target()
        .native_path(whole.strip_suffix("/.").unwrap_or(&whole)))
}
