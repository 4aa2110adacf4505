//! Windows programs under Wine, in one prefix that all tests share.

use crate::{Outcome, Sandbox, repository};
use std::fs;
use std::sync::Once;

fn variables() -> [(&'static str, String); 4] {
    [
        (
            "WINEPREFIX",
            repository().join("target/test-tools/wine").into(),
        ),
        ("WINEDEBUG", "-all".into()),
        ("WINEDLLOVERRIDES", "mscoree=;mshtml=".into()),
        ("LC_ALL", "C.UTF-8".into()),
    ]
}

impl Sandbox {
    /// Runs a Windows program. Its output has plain line ends.
    pub fn wine(&self, arguments: &[&str]) -> Outcome {
        self.prepare_wine();
        self.run_wine(arguments)
    }

    /// A shell command after which `wine` uses the shared prefix.
    pub fn wine_exports(&self) -> String {
        self.prepare_wine();
        let assignments = variables()
            .map(|(name, value)| format!("{name}={}", shlex::try_quote(&value).unwrap()));
        format!("export {}", assignments.join(" "))
    }

    fn prepare_wine(&self) {
        static PREPARED: Once = Once::new();
        PREPARED.call_once(|| {
            let tools = repository().join("target/test-tools");
            fs::create_dir_all(&tools).unwrap();
            // Another test program may be making the prefix right now.
            let lock = fs::File::create(tools.join("wine.lock")).unwrap();
            lock.lock().unwrap();
            if !tools.join("wine/ready").exists() {
                self.run_wine(&["wineboot", "--init"]).succeeds();
                fs::write(tools.join("wine/ready"), "").unwrap();
            }
        });
    }

    fn run_wine(&self, arguments: &[&str]) -> Outcome {
        // Wine's services inherit its output and outlive it, so a pipe would stay open for seconds.
        let script = r#"wine "$@" >wine.out 2>wine.err; status=$?; cat wine.out; cat wine.err >&2; exit $status"#;
        let mut command = self.command("sh");
        command.args(["-c", script, "sh"]).args(arguments);
        command.envs(variables());
        let mut outcome = Outcome::of(&mut command);
        outcome.stdout.retain(|character| character != '\r');
        outcome
    }
}
