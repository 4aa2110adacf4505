//! Puts files into a prefix.
//!
//! Each is first written whole under another name. Only when all are ready do they take their
//! places, by renaming, which also leaves a running program its old file.

use super::Prefix;
use super::run_path::RunPaths;
use camino::{Utf8Path, Utf8PathBuf};
use std::collections::BTreeMap;
use std::fs;
use std::process::Command;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::paths;

/// What an installed file is. Paths to files are absolute.
pub enum Content {
    Text(String),
    File(Utf8PathBuf),
    Archive(Utf8PathBuf),
    /// A program or a shared library.
    Binary(Utf8PathBuf, Option<RunPaths>),
    /// A symbolic link to this name.
    Link(Utf8PathBuf),
}

impl Content {
    /// For telling two apart.
    pub fn origin(&self) -> &str {
        match self {
            Self::Text(text) => text,
            Self::File(path) | Self::Archive(path) | Self::Binary(path, _) | Self::Link(path) => {
                path.as_str()
            }
        }
    }
}

/// By their paths from the prefix down.
pub type Entries = BTreeMap<Utf8PathBuf, Content>;

/// What has been made so far. It is all taken back unless the installation goes through.
#[derive(Default)]
struct Staging {
    /// Each temporary file with its destination.
    files: Vec<(Utf8PathBuf, Utf8PathBuf)>,
    directories: Vec<Utf8PathBuf>,
    warnings: Vec<Diagnostic>,
}

impl Drop for Staging {
    fn drop(&mut self) {
        self.files
            .iter()
            .for_each(|(temporary, _)| _ = fs::remove_file(temporary));
        self.directories
            .iter()
            .rev()
            .for_each(|directory| _ = fs::remove_dir(directory));
    }
}

/// Returns warnings.
pub fn write(entries: &Entries, prefix: &Prefix) -> Result<Vec<Diagnostic>> {
    let mut staging = Staging::default();
    for (path, content) in entries {
        if let Some(file) = path
            .ancestors()
            .skip(1)
            .find(|above| entries.contains_key(*above))
        {
            return Err(Diagnostic::error(format!(
                "`{file}` would be installed both as a file and as a directory"
            )));
        }
        staging.add(path, content, prefix)?;
    }
    // A link takes its place after the file that it leads to.
    staging
        .files
        .sort_by_cached_key(|(temporary, _)| temporary.is_symlink());
    for (temporary, destination) in &staging.files {
        if !is_same(temporary, destination) {
            fs::rename(temporary, destination)
                .map_err(|error| Diagnostic::io("replace", destination, &error))?;
        }
    }
    staging.directories.clear();
    Ok(std::mem::take(&mut staging.warnings))
}

/// A file that is right already keeps its date, so that what depends on it is not built again.
fn is_same(new: &Utf8Path, old: &Utf8Path) -> bool {
    let facts = |path: &Utf8Path| {
        path.symlink_metadata()
            .ok()
            .map(|found| (found.len(), found.permissions(), path.read_link().ok()))
    };
    facts(new) == facts(old) && (new.is_symlink() || fs::read(new).ok() == fs::read(old).ok())
}

/// Whatever the umask is, everyone may use what is installed.
fn set_mode(path: &Utf8Path, mode: u32) -> Result<()> {
    #[cfg(unix)]
    fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(mode))
        .map_err(|error| Diagnostic::io("set the permissions of", path, &error))?;
    _ = (path, mode);
    Ok(())
}

fn run(words: &[String], more: &[&str]) -> Result<()> {
    let output = Command::new(&words[0])
        .args(&words[1..])
        .args(more)
        .output()
        .map_err(|error| Diagnostic::io("run", &words[0], &error))?;
    let failure = || {
        Diagnostic::error(format!("`{}` failed", words[0])).note(
            String::from_utf8_lossy(&output.stderr)
                .trim_end()
                .to_owned(),
        )
    };
    output.status.success().then_some(()).ok_or_else(failure)
}

impl Staging {
    fn add(&mut self, path: &Utf8Path, content: &Content, prefix: &Prefix) -> Result<()> {
        let destination = paths::resolve(&prefix.staged, path);
        if destination
            .symlink_metadata()
            .is_ok_and(|found| found.is_dir())
        {
            return Err(Diagnostic::error(format!(
                "cannot install `{destination}`: a directory has that name"
            )));
        }
        let directory = destination.parent().unwrap_or(&destination);
        paths::canonical(directory)
            .map_err(|error| Diagnostic::io("write in", directory, &error))?;
        if !paths::is_really_inside(&destination, &prefix.staged) {
            return Err(
                Diagnostic::error(format!("`{destination}` is outside the prefix"))
                    .note("a directory on the way to it is a symbolic link"),
            );
        }
        for missing in Vec::from_iter(directory.ancestors().take_while(|above| !above.exists()))
            .into_iter()
            .rev()
        {
            fs::create_dir(missing).map_err(|error| Diagnostic::io("create", missing, &error))?;
            self.directories.push(missing.to_owned());
            set_mode(missing, 0o755)?;
        }
        let temporary = directory.join(format!(
            ".xcpp-{}-{}.tmp",
            std::process::id(),
            self.files.len()
        ));
        self.files.push((temporary.clone(), destination.clone()));
        self.fill(&temporary, path, content, prefix)
            .map_err(|error| error.note(format!("it was to become `{destination}`")))
    }

    fn fill(
        &mut self,
        temporary: &Utf8Path,
        name: &Utf8Path,
        content: &Content,
        prefix: &Prefix,
    ) -> Result<()> {
        let failed = |error| Diagnostic::io("write", temporary, &error);
        let (mut bytes, mut is_executable) = match content {
            Content::Link(target) => {
                return xcpp_tree::symbolic_link(target, temporary).map_err(failed);
            }
            Content::Text(text) => (text.clone().into_bytes(), false),
            Content::File(from) | Content::Archive(from) | Content::Binary(from, _) => {
                let read = fs::read(from).and_then(|bytes| {
                    Ok((
                        bytes,
                        cfg!(unix) && xcpp_tree::is_executable(&fs::metadata(from)?),
                    ))
                });
                read.map_err(|error| Diagnostic::io("read", from, &error))?
            }
        };
        // A script that comes from a template has no permissions of its own.
        is_executable |= matches!(content, Content::Binary(..))
            || (bytes.starts_with(b"#!")
                && ["bin", "sbin", "libexec"]
                    .iter()
                    .any(|top| name.starts_with(top)));
        if let Content::Binary(_, Some(run_paths)) = content {
            self.warnings.extend(run_paths.apply(&mut bytes, name)?);
        }
        let created = fs::File::create_new(temporary)
            .and_then(|mut file| std::io::Write::write_all(&mut file, &bytes));
        created.map_err(failed)?;
        if let Content::Binary(_, Some(run_paths)) = content
            && cfg!(target_os = "macos")
        {
            for entry in run_paths
                .own_entries("@loader_path")
                .iter()
                .filter(|entry| entry.contains('/'))
            {
                run(
                    &["install_name_tool".to_owned()],
                    &["-add_rpath", entry, temporary.as_str()],
                )?;
            }
        }
        match (&prefix.strip, content) {
            (Some(strip), Content::Archive(_)) => run(strip, &["-S", temporary.as_str()])?,
            (Some(strip), Content::Binary(..)) => run(
                strip,
                &[
                    if cfg!(target_os = "macos") {
                        "-x"
                    } else {
                        "--strip-unneeded"
                    },
                    temporary.as_str(),
                ],
            )?,
            _ => {}
        }
        set_mode(temporary, if is_executable { 0o755 } else { 0o644 })
    }
}
