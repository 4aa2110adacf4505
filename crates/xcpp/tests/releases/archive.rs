//! What a release wrote, as one text file that can be unpacked anywhere.
//!
//! A line `--- path` starts a file, `--- path -> target` is a link, and `--- path (binary)` a file
//! whose contents are not kept. `@HERE@` is the directory, and `@XCPP@` the program.

use xcpp_testkit::{Sandbox, repository};

const XCPP: &str = env!("CARGO_BIN_EXE_xcpp");

pub struct Archive(pub String);

impl Archive {
    fn path(release: &str, name: &str) -> String {
        format!(
            "{}/crates/xcpp/tests/releases/{release}/{name}.txt",
            repository()
        )
    }

    pub fn load(release: &str, name: &str) -> Self {
        Self(std::fs::read_to_string(Self::path(release, name)).unwrap())
    }

    pub fn save(&self, release: &str, name: &str) {
        std::fs::write(Self::path(release, name), &self.0).unwrap();
    }

    /// The files under `directory`, which the program `xcpp` wrote.
    pub fn of(sandbox: &Sandbox, directory: &str, xcpp: &str) -> Self {
        let entries = sandbox
            .snapshot(directory)
            .into_iter()
            .map(|(path, bytes)| {
                let path = format!("{directory}/{path}");
                let text = String::from_utf8(bytes).ok();
                match (sandbox.path(&path).read_link_utf8(), text) {
                    (Ok(target), _) => format!("--- {path} -> {target}\n"),
                    (_, Some(text)) if !text.contains('\0') && !path.ends_with(".d") => {
                        let end = if text.is_empty() || text.ends_with('\n') {
                            ""
                        } else {
                            "\n"
                        };
                        format!("--- {path}\n{text}{end}")
                    }
                    _ => format!("--- {path} (binary)\n"),
                }
            });
        let text = String::from_iter(entries).replace(xcpp, "@XCPP@");
        Self(text.replace(sandbox.root().as_str(), "@HERE@"))
    }

    /// Each line that starts an entry, without its dashes, and the text after it.
    fn entries(&self) -> impl Iterator<Item = (&str, &str)> {
        let entries = self.0["--- ".len()..].split("\n--- ");
        entries.map(|entry| entry.split_once('\n').unwrap_or((entry, "")))
    }

    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.entries()
            .map(|(head, _)| head.split(' ').next().unwrap())
    }

    pub fn text_of(&self, sandbox: &Sandbox, path: &str) -> String {
        let (_, text) = self.entries().find(|(head, _)| *head == path).unwrap();
        text.replace("@HERE@", sandbox.root().as_str())
    }

    pub fn unpack(&self, sandbox: &Sandbox) {
        let filled = |text: &str| {
            let text = text.replace("@HERE@", sandbox.root().as_str());
            text.replace("@XCPP@", XCPP)
        };
        for (path, (head, text)) in self.paths().zip(self.entries()) {
            sandbox.write(path, filled(text) + "\n");
            if let Some((_, target)) = head.split_once(" -> ") {
                let link = sandbox.remove(path).path(path);
                std::os::unix::fs::symlink(filled(target), link).unwrap();
            }
        }
        sandbox.wait_for_clock_tick();
    }
}
