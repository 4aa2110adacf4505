//! Arithmetic on physical paths. Results use `/`, which every host accepts.

use camino::{Utf8Component, Utf8Path, Utf8PathBuf};
use std::io;

/// Whether the text starts with `/` or a drive letter, whatever the host is.
pub fn is_absolute(text: &str) -> bool {
    match text.as_bytes() {
        [b'/', ..] | [b'\\', b'\\', ..] => true,
        [drive, b':', b'/' | b'\\', ..] => drive.is_ascii_alphabetic(),
        _ => false,
    }
}

/// `directory/name`.
pub fn child(directory: &Utf8Path, name: &str) -> Utf8PathBuf {
    let directory = directory.as_str();
    let bare = directory.is_empty() || directory.ends_with('/');
    [directory, if bare { "" } else { "/" }, name]
        .concat()
        .into()
}

/// Resolves `.` and `..` without looking at the disk.
pub fn normalize(path: &Utf8Path) -> Utf8PathBuf {
    let mut result = Utf8PathBuf::new();
    for component in path.components() {
        match component {
            Utf8Component::CurDir => {}
            Utf8Component::ParentDir if result.file_name().is_some() => _ = result.pop(),
            Utf8Component::ParentDir if result.has_root() => {}
            other => result.push(other),
        }
    }
    if result.as_str().is_empty() {
        result.push(".");
    }
    with_forward_slashes(result)
}

/// `path` if it is absolute, else where it leads from `base`. Normalized.
pub fn resolve(base: &Utf8Path, path: impl AsRef<Utf8Path>) -> Utf8PathBuf {
    let path = path.as_ref();
    if is_absolute(path.as_str()) {
        normalize(path)
    } else {
        normalize(&base.join(path))
    }
}

/// The rest of `path`, if it is `directory` or lies under it. Both are normalized, which makes
/// this much cheaper than comparing components.
pub fn within<'p>(directory: &Utf8Path, path: &'p Utf8Path) -> Option<&'p str> {
    let rest = path
        .as_str()
        .strip_prefix(directory.as_str().trim_end_matches('/'))?;
    rest.strip_prefix('/').or(rest.is_empty().then_some(rest))
}

/// The way from the directory `base` to `path`, both absolute and normalized.
/// `path` itself if they are on different drives.
pub fn relative(base: &Utf8Path, path: &Utf8Path) -> Utf8PathBuf {
    if share_of(base.as_str()) != share_of(path.as_str()) {
        return path.to_owned();
    }
    let (mut shared, mut way) = (base.as_str().trim_end_matches('/'), String::new());
    loop {
        if let Some(rest) = within(shared.into(), path) {
            way.push_str(rest);
            way.truncate(way.trim_end_matches('/').len());
            return if way.is_empty() {
                ".".into()
            } else {
                way.into()
            };
        }
        match shared.rsplit_once('/') {
            Some((parent, _)) => shared = parent,
            None => return path.to_owned(),
        }
        way.push_str("../");
    }
}

fn without_verbatim_prefix(path: &str) -> Utf8PathBuf {
    match path.strip_prefix(r"\\?\UNC\") {
        Some(share) => format!("//{share}").into(),
        None => path.trim_start_matches(r"\\?\").into(),
    }
}

/// `//server/share` for a path on a network share. No `..` leads out of that.
fn share_of(path: &str) -> Option<&str> {
    let end = path
        .strip_prefix("//")?
        .match_indices('/')
        .nth(1)
        .map_or(path.len(), |(at, _)| at + 2);
    Some(&path[..end])
}

/// The absolute path with symbolic links resolved. The end of it need not exist yet.
pub fn canonical(path: &Utf8Path) -> io::Result<Utf8PathBuf> {
    let absolute = camino::absolute_utf8(path)?;
    for existing in absolute.ancestors() {
        match existing.canonicalize_utf8() {
            Ok(real) => {
                // Compilers do not understand the `\\?\` form that Windows returns.
                let real = without_verbatim_prefix(real.as_str());
                let rest = absolute.strip_prefix(existing).unwrap_or("".into());
                return Ok(normalize(&real.join(rest)));
            }
            // Some of Windows's file systems cannot tell a real path, or not a long one.
            Err(error) if cfg!(windows) || error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
    }
    Ok(normalize(&absolute))
}

/// Whether `file` is in `folder`, also after symbolic links to directories are followed.
pub fn is_really_inside(file: &Utf8Path, folder: &Utf8Path) -> bool {
    let directory = file
        .parent()
        .and_then(|directory| canonical(directory).ok());
    (directory.zip(canonical(folder).ok()))
        .is_some_and(|(directory, folder)| directory.starts_with(folder))
}

/// One spelling for each file: without `.` and `..`, unless a symbolic link gives those another
/// meaning. A relative path starts at `base`.
pub fn normal_if_same(base: &Utf8Path, path: String) -> String {
    if !path.contains("./") {
        return path;
    }
    let normal = normalize(path.as_ref()).into_string();
    let stamp = |path: &str| crate::Stamp::of(base.join(path));
    if stamp(&normal) == stamp(&path) {
        normal
    } else {
        path
    }
}

fn with_forward_slashes(path: Utf8PathBuf) -> Utf8PathBuf {
    if cfg!(windows) {
        path.as_str().replace('\\', "/").into()
    } else {
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normalizing() {
        for (path, normal) in [
            ("a/./b/../c/", "a/c"),
            ("../../a", "../../a"),
            ("/../a", "/a"),
            ("a/..", "."),
        ] {
            assert_eq!(normalize(path.into()).as_str(), normal);
        }
    }

    #[test]
    fn relative_ways() {
        assert_eq!(relative("/a/b".into(), "/a/c/d".into()), "../c/d");
        assert_eq!(relative("/a".into(), "/a".into()), ".");
        assert_eq!(relative("/a/b".into(), "/".into()).as_str(), "../..");
        assert_eq!(relative("/".into(), "/ab".into()), "ab");
        assert_eq!(relative("/a".into(), "/ab".into()), "../ab");
        assert_eq!(relative("/a".into(), "c:/x".into()), "c:/x");
    }

    #[test]
    fn a_share_stays_absolute_and_is_not_left_by_climbing() {
        assert_eq!(
            without_verbatim_prefix(r"\\?\UNC\srv\share").as_str(),
            r"//srv\share"
        );
        assert_eq!(without_verbatim_prefix(r"\\?\C:\a").as_str(), r"C:\a");
        let way = |path: &str| relative("//srv/share/out".into(), path.into()).into_string();
        assert_eq!(
            ["//srv/share/a", "//srv/other/a", "C:/a"].map(way),
            ["../a", "//srv/other/a", "C:/a"]
        );
    }
}
