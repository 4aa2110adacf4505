//! A scratch directory that is removed when the test ends.

use crate::Outcome;
use camino::{Utf8Path, Utf8PathBuf};
use std::collections::BTreeMap;
use std::fs;
use std::process::Command;
use std::time::{Duration, SystemTime};

/// Variables of the developer's shell that would change what a test builds.
const AMBIENT_VARIABLES: &str = "CC CXX AR RC CFLAGS CXXFLAGS CPPFLAGS LDFLAGS MAKEFLAGS MFLAGS \
    CARGO_MAKEFLAGS LD_LIBRARY_PATH MPC_ROOT ACE_ROOT TAO_ROOT CLICOLOR_FORCE NO_COLOR \
    XCPP_CACHE XCPP_CACHE_SIZE XCPP_REMOTE_HEADERS";

/// The top of the xcpp checkout.
pub fn repository() -> &'static Utf8Path {
    let mut ancestors = Utf8Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    ancestors.nth(3).expect("the crate is in crates/dev")
}

/// All paths are relative to the sandbox, which is also where commands run.
pub struct Sandbox {
    root: Utf8PathBuf,
    xcpp: &'static str,
    _directory: tempfile::TempDir,
}

impl Sandbox {
    pub fn new(xcpp: &'static str) -> Self {
        let directory = tempfile::Builder::new().prefix("xcpp").tempdir().unwrap();
        let root = directory.path().canonicalize().unwrap().try_into().unwrap();
        Self {
            root,
            xcpp,
            _directory: directory,
        }
    }

    pub fn root(&self) -> &Utf8Path {
        &self.root
    }

    pub fn path(&self, path: &str) -> Utf8PathBuf {
        self.root.join(path)
    }

    /// Writes several files from one text, in which a line `--- path` starts each of them.
    /// The indentation of that line is removed from the lines of its file.
    pub fn files(&self, text: &str) -> &Self {
        let mut files: Vec<(&str, &str, String)> = Vec::new();
        for line in text.trim_end().lines() {
            match (line.split_once("--- "), files.last_mut()) {
                (Some((indent, path)), _) if indent.trim().is_empty() => {
                    files.push((path, indent, String::new()));
                }
                (_, Some((_, indent, contents))) => {
                    contents.push_str(line.strip_prefix(*indent).unwrap_or(line));
                    contents.push('\n');
                }
                (_, None) => assert_eq!(line.trim(), "", "text before the first `--- path`"),
            }
        }
        for (path, _, contents) in files {
            self.write(path, contents);
        }
        self
    }

    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    /// Writes a file that is dated 2001, as if unpacked from an old archive.
    pub fn write_old(&self, path: &str, contents: &str) -> &Self {
        self.write(path, contents);
        let file = fs::File::options().write(true).open(self.path(path));
        let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
        file.unwrap().set_modified(long_ago).unwrap();
        self
    }

    /// Writes an executable shell script.
    pub fn script(&self, path: &str, body: &str) -> &Self {
        // A file that this process has open for writing cannot be run, and other tests' children
        // inherit open files for a moment, so another process makes the executable.
        let draft = format!("{path}.draft");
        self.write(&draft, format!("#!/bin/sh\n{body}\n"));
        Outcome::of(self.command("install").args([&draft, path])).succeeds();
        self.remove(&draft)
    }

    /// Replaces text that must be in the file.
    #[track_caller]
    pub fn edit(&self, path: &str, from: &str, to: &str) -> &Self {
        let text = self.read(path);
        assert!(text.contains(from), "`{from}` is not in {path}:\n{text}");
        self.write(path, text.replace(from, to))
    }

    #[track_caller]
    pub fn read(&self, path: &str) -> String {
        match fs::read(self.path(path)) {
            Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
            Err(error) => panic!("cannot read {path}: {error}"),
        }
    }

    pub fn exists(&self, path: &str) -> bool {
        self.path(path).exists()
    }

    /// Removes a file or a whole directory.
    #[track_caller]
    pub fn remove(&self, path: &str) -> &Self {
        let path = self.path(path);
        let removed = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path));
        removed.unwrap();
        self
    }

    #[track_caller]
    pub fn rename(&self, from: &str, to: &str) -> &Self {
        fs::create_dir_all(self.path(to).parent().unwrap()).unwrap();
        fs::rename(self.path(from), self.path(to)).unwrap();
        self
    }

    /// Copies a directory, which may be absolute, to `to`.
    pub fn copy_directory(&self, from: impl AsRef<str>, to: &str) -> &Self {
        for (path, contents) in self.snapshot(from.as_ref()) {
            self.write(&format!("{to}/{path}"), contents);
        }
        self
    }

    /// The contents of every file under a directory, by relative path.
    pub fn snapshot(&self, directory: &str) -> BTreeMap<String, Vec<u8>> {
        let top = self.path(directory);
        let mut files = BTreeMap::new();
        let mut pending = vec![top.clone()];
        while let Some(directory) = pending.pop() {
            for entry in directory.read_dir_utf8().unwrap().map(Result::unwrap) {
                if entry.file_type().unwrap().is_dir() {
                    pending.push(entry.into_path());
                } else if let Ok(contents) = fs::read(entry.path()) {
                    let relative = entry.path().strip_prefix(&top).unwrap();
                    files.insert(relative.to_string(), contents);
                }
            }
        }
        files
    }

    /// A command that runs here. The program `xcpp` is the binary under test, and one with a `/`
    /// is relative to the sandbox.
    pub fn command(&self, program: &str) -> Command {
        let mut command = match program {
            "xcpp" => Command::new(self.xcpp),
            path if path.contains('/') => Command::new(self.path(path)),
            name => Command::new(name),
        };
        command.current_dir(&self.root);
        for name in AMBIENT_VARIABLES.split_whitespace() {
            command.env_remove(name);
        }
        command
    }

    /// The command for a line of words, quoted as in a shell. Leading `NAME=value` words set
    /// the environment.
    #[track_caller]
    pub fn command_line(&self, line: &str) -> Command {
        let words = shlex::split(line).expect("balanced quotes");
        let program = words.iter().position(|word| !word.contains('=')).unwrap();
        let mut command = self.command(&words[program]);
        command.envs(words[..program].iter().filter_map(|w| w.split_once('=')));
        command.args(&words[program + 1..]);
        command
    }

    /// Runs a [`command_line`](Self::command_line), such as `xcpp build -j1`.
    #[track_caller]
    pub fn run(&self, line: &str) -> Outcome {
        Outcome::of(&mut self.command_line(line))
    }

    /// Like [`run`](Self::run), in a subdirectory that is created if need be.
    #[track_caller]
    pub fn run_in(&self, directory: &str, line: &str) -> Outcome {
        fs::create_dir_all(self.path(directory)).unwrap();
        Outcome::of(self.command_line(line).current_dir(self.path(directory)))
    }

    /// Runs a shell script, with the binary under test on its `PATH`.
    #[track_caller]
    pub fn shell(&self, script: &str) -> Outcome {
        let directory = Utf8Path::new(self.xcpp).parent().unwrap();
        let path = format!("{directory}:{}", std::env::var("PATH").unwrap_or_default());
        Outcome::of(self.command("sh").env("PATH", path).args(["-ec", script]))
    }
}
