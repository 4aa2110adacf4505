//! Writing and removing generated files.

use camino::Utf8Path;
use std::fs;
use std::io::{self, ErrorKind};
use std::sync::atomic::{AtomicU32, Ordering};
use xcpp_source::{Diagnostic, Result};

/// Gives the file these contents and returns whether that changed it. An unchanged file keeps its
/// time stamp, a changed one is replaced atomically, and missing directories are created.
pub fn write_if_changed(path: &Utf8Path, contents: &[u8]) -> Result<bool> {
    write_pieces_if_changed(path, &[contents])
}

/// The same, for contents that would be costly to join.
pub fn write_pieces_if_changed(path: &Utf8Path, contents: &[&[u8]]) -> Result<bool> {
    let length: usize = contents.iter().map(|piece| piece.len()).sum();

    let written = match fs::symlink_metadata(path) {
        // With no old file to protect, the detour through a temporary one is only a cost.
        Err(error) if error.kind() == ErrorKind::NotFound => create(path, contents),
        Ok(old) if old.is_file() && old.len() != length as u64 => replace(path, contents),
        _ if holds(path, contents).unwrap_or(false) => return Ok(false),
        _ => replace(path, contents),
    };
    written.map_err(|error| Diagnostic::io("write", path, &error))?;
    Ok(true)
}

/// Reads a piece at a time, because the file may be large.
fn holds(path: &Utf8Path, contents: &[&[u8]]) -> io::Result<bool> {
    let (mut file, mut buffer) = (fs::File::open(path)?, Vec::new());
    for piece in contents.iter().flat_map(|piece| piece.chunks(1 << 16)) {
        buffer.resize(piece.len(), 0);
        io::Read::read_exact(&mut file, &mut buffer)?;
        if buffer != piece {
            return Ok(false);
        }
    }
    Ok(io::Read::read(&mut file, &mut [0])? == 0)
}

/// Leaves nothing behind if it fails.
fn create(path: &Utf8Path, contents: &[&[u8]]) -> io::Result<()> {
    let write = || {
        let mut file = fs::File::create(path)?;
        contents
            .iter()
            .try_for_each(|piece| io::Write::write_all(&mut file, piece))
    };
    let mut written = write();
    if let (Err(error), Some(directory)) = (&written, path.parent())
        && error.kind() == ErrorKind::NotFound
    {
        fs::create_dir_all(directory)?;
        written = write();
    }
    written.inspect_err(|_| _ = fs::remove_file(path))
}

fn replace(path: &Utf8Path, contents: &[&[u8]]) -> io::Result<()> {
    static SERIAL: AtomicU32 = AtomicU32::new(0);
    let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
    let temporary = path.with_file_name(format!(".xcpp-{}-{serial}.tmp", std::process::id()));
    create(&temporary, contents)?;
    despite_read_only(path, || fs::rename(&temporary, path))
        .inspect_err(|_| _ = fs::remove_file(&temporary))
}

/// Windows will not remove or replace a file that is read-only.
fn despite_read_only(path: &Utf8Path, action: impl Fn() -> io::Result<()>) -> io::Result<()> {
    match action() {
        Err(error)
            if cfg!(windows)
                && error.kind() == ErrorKind::PermissionDenied
                && set_access(path, false, false).is_ok() =>
        {
            action()
        }
        other => other,
    }
}

/// Also if it is read-only.
pub fn remove_file(path: &Utf8Path) -> io::Result<()> {
    despite_read_only(path, || fs::remove_file(path))
}

/// Also if files in it are read-only.
pub fn remove_directory(path: &Utf8Path) -> io::Result<()> {
    if fs::remove_dir_all(path).is_ok() {
        return Ok(());
    }
    for entry in path.read_dir_utf8()? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            remove_directory(entry.path())?
        } else {
            remove_file(entry.path())?
        }
    }
    fs::remove_dir(path)
}

/// Removes a file if it exists, then each directory between it and `boundary` that is left empty.
pub fn remove_file_and_empty_parents(path: &Utf8Path, boundary: &Utf8Path) -> Result<()> {
    match remove_file(path) {
        Err(error) if !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Err(Diagnostic::io("remove", path, &error));
        }
        _ => {}
    }
    for directory in path.ancestors().skip(1) {
        let inside = directory != boundary && directory.starts_with(boundary);
        if !inside || fs::remove_dir(directory).is_err() {
            break;
        }
    }
    Ok(())
}

/// Makes `link` a symbolic link to a file or directory. Windows allows that only in Developer Mode.
pub fn symbolic_link(target: &Utf8Path, link: &Utf8Path) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::symlink(target, link);
    #[cfg(windows)]
    return match target.is_dir() {
        true => std::os::windows::fs::symlink_dir(target, link),
        false => std::os::windows::fs::symlink_file(target, link),
    };
}

/// Makes `link` a symbolic link that holds `target`, in place of any file or link of that name.
/// One that is right already is left alone.
pub fn point_link(link: &Utf8Path, target: &Utf8Path) -> Result<()> {
    if link.read_link().is_ok_and(|old| old == target) {
        return Ok(());
    }
    _ = fs::remove_file(link);
    let made = link.parent().map_or(Ok(()), fs::create_dir_all);
    made.and_then(|()| symbolic_link(target, link))
        .map_err(|error| Diagnostic::io("create", link, &error))
}

pub fn is_executable(metadata: &fs::Metadata) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::mode(metadata) & 0o111 != 0;
    #[cfg(not(unix))]
    return metadata.is_file();
}

/// Sets the permissions only if they differ, because that changes the file's stamp.
pub fn set_access(path: &Utf8Path, read_only: bool, executable: bool) -> Result<()> {
    let failed = |error| Diagnostic::io("set the permissions of", path, &error);
    let old = fs::metadata(path).map_err(failed)?.permissions();
    let mut new = old.clone();
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let mode = old.mode() & !0o111;
        let mode = if read_only {
            mode & !0o222
        } else {
            mode | 0o200
        };
        new.set_mode(if executable {
            mode | (mode & 0o444) >> 2
        } else {
            mode
        });
    }
    #[cfg(not(unix))]
    {
        _ = executable;
        new.set_readonly(read_only);
    }
    if new != old {
        fs::set_permissions(path, new).map_err(failed)?;
    }
    Ok(())
}
