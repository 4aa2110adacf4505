//! Starts a program that was built, through an emulator or the like if the user names one.

use camino::{Utf8Path, Utf8PathBuf};
use std::io::Read;
use std::process::Command;
use xcpp_source::{Diagnostic, Result};

/// How built programs are started.
pub struct Runner {
    /// What goes before each program. There may be none.
    pub words: Vec<String>,
    pub dll_directories: Vec<String>,
}

/// The processor field of an ELF file's header.
fn elf_machine(start: &[u8]) -> Option<&[u8]> {
    start.starts_with(b"\x7fELF").then(|| start.get(18..20))?
}

fn start_of(path: impl AsRef<std::path::Path>) -> Vec<u8> {
    let mut bytes = Vec::new();
    _ = std::fs::File::open(path).and_then(|file| file.take(20).read_to_end(&mut bytes));
    bytes
}

impl Runner {
    /// The system would hand a foreign program to the shell, which would run its bytes as a script.
    fn refuse_foreign(&self, program: &Utf8Path) -> Result<()> {
        static OWN: std::sync::LazyLock<Vec<u8>> =
            std::sync::LazyLock::new(|| std::env::current_exe().map(start_of).unwrap_or_default());
        const NARROW_AND_WIDE_X86: (&[u8], &[u8]) = (&[3, 0], &[62, 0]);
        if !self.words.is_empty() || cfg!(windows) {
            return Ok(());
        }
        let start = start_of(program);
        let (what, runner) = match elf_machine(&start).zip(elf_machine(&OWN)) {
            _ if start.starts_with(b"MZ") => ("a Windows program", "wine"),
            Some(pair @ (its, own)) if its != own && pair != NARROW_AND_WIDE_X86 => {
                ("a program for another processor", "qemu-PROCESSOR")
            }
            _ => return Ok(()),
        };
        let name = program.file_stem().unwrap_or("");
        Err(Diagnostic::error(format!(
            "`{name}` is built, but it is {what}; start it with `--runner {runner}`"
        )))
    }

    /// Lets a Windows program find the DLLs of the workspace.
    pub fn find_dlls(&self, command: &mut Command) {
        if !self.dll_directories.is_empty() {
            let variable = if cfg!(windows) { "PATH" } else { "WINEPATH" };
            let directories = self
                .dll_directories
                .iter()
                .cloned()
                .chain(std::env::var(variable));
            command.env(variable, Vec::from_iter(directories).join(";"));
        }
    }

    /// It is an error if the program cannot run on this machine, and there is no runner.
    pub fn command(&self, program: &Utf8Path, arguments: &[String]) -> Result<Command> {
        self.refuse_foreign(program)?;
        let mut words = self
            .words
            .iter()
            .map(String::as_str)
            .chain([program.as_str()]);
        let mut command = Command::new(words.next().unwrap_or(""));
        command.args(words).args(arguments);
        self.find_dlls(&mut command);
        Ok(command)
    }

    /// The program in a script. It stays one word, because the script may pass it on as an argument.
    pub(crate) fn shell_word(&self, program: &Utf8Path, scratch: &Utf8Path) -> Result<String> {
        self.refuse_foreign(program)?;
        let words = self
            .words
            .iter()
            .map(String::as_str)
            .chain([program.as_str()]);
        if self.words.is_empty() || cfg!(windows) {
            return Ok(Vec::from_iter(words.map(xcpp_quote::host_shell)).join(" "));
        }
        let line = xcpp_quote::posix_line(words);
        let digest = xxhash_rust::xxh3::xxh3_64(line.as_bytes());
        let wrapper: Utf8PathBuf = scratch.join(format!(
            "runners/{digest:016x}/{}",
            program.file_name().unwrap_or("")
        ));
        // Another process writes it. If this one did, a test that starts meanwhile would inherit
        // the open file, and nobody could run it.
        let script = r#"test -x "$1" || { mkdir -p "${1%/*}" && printf '#!/bin/sh\nexec %s "$@"\n' "$2" > "$1.$$" && chmod +x "$1.$$" && mv "$1.$$" "$1"; }"#;
        let status = xcpp_quote::shell_command(script)
            .args(["sh", wrapper.as_str(), &line])
            .status();
        if !status.is_ok_and(|status| status.success()) {
            return Err(Diagnostic::error(format!("cannot write `{wrapper}`")));
        }
        Ok(xcpp_quote::posix(wrapper.as_str()).into())
    }
}
