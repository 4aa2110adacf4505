//! xcpp.exe under Wine, with a compiler that is a Windows program too.

use crate::{Outcome, Sandbox, repository};
use camino::Utf8PathBuf;
use std::process::Command;
use std::sync::LazyLock;

static PROGRAM_DIRECTORY: LazyLock<Utf8PathBuf> = LazyLock::new(|| {
    Outcome::of(&mut Command::new(
        repository().join("scripts/build-windows"),
    ))
    .succeeds();
    repository().join("target/windows/x86_64-pc-windows-gnu/debug")
});

/// Wine's services inherit its output and outlive it, so that goes through files.
const FUNCTIONS: &str = r#"
windows() {
    log=$(mktemp) status=0
    wine "$@" >"$log" 2>"$log.err" || status=$?
    tr -d '\r' <"$log"
    tr -d '\r' <"$log.err" >&2
    rm "$log" "$log.err"
    return $status
}
xcpp() { windows xcpp.exe "$@"; }
"#;

impl Sandbox {
    /// The start of a shell script in which `xcpp` is xcpp.exe, and `windows` runs any Windows program.
    pub fn windows_prologue(&self) -> String {
        let tools = repository().join("target/test-tools/windows/clang/bin");
        let path = format!("Z:{};Z:{tools}", *PROGRAM_DIRECTORY).replace('/', "\\");
        let path = shlex::try_quote(&path).unwrap();
        format!(
            "{} WINEPATH={path} AR='zig ar'{FUNCTIONS}",
            self.wine_exports()
        )
    }

    /// Runs a script after the [`windows_prologue`](Self::windows_prologue).
    #[track_caller]
    pub fn on_windows(&self, script: &str) -> Outcome {
        self.shell(&(self.windows_prologue() + script))
    }
}
