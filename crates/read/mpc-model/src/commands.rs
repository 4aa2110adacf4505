//! The commands of a project, made to run in its directory of the merged tree.

use crate::catalog::Catalog;
use crate::project::{Lowering, depend};
use crate::shell::{self, Word};
use crate::values::Usage;
use xcpp_model::{DependencyKind, Event, EventStage, Os, Project, ShellCommand, ShellPart};
use xcpp_source::{Diagnostic, Place};
use xcpp_tree::{Location, paths};

/// A command, and what it was found to run.
pub struct Command {
    pub shell: ShellCommand,
    /// Projects of the workspace.
    pub tools: Vec<String>,
    /// Scripts and programs that are files in the tree.
    pub scripts: Vec<Location>,
    /// Its words, as programs get them.
    pub words: Vec<String>,
}

fn push_script(parts: &mut Vec<ShellPart>, text: &str) {
    match parts.last_mut() {
        Some(ShellPart::Script(last)) => last.push_str(text),
        _ => parts.push(ShellPart::Script(text.to_owned())),
    }
}

impl Lowering<'_> {
    fn uses_cmd(&self) -> bool {
        self.source.target().commands.windows
    }

    /// `text` is expanded already, and the names of files in it are [protected](shell::protect).
    pub fn command(&self, text: &str, library_path: Option<&str>, catalog: &Catalog) -> Command {
        let words = shell::split(&self.with_relative_roots(text), self.uses_cmd());
        let mut parts = self.environment(library_path);
        push_script(&mut parts, &self.detaching_overwritten_sources(&words));
        let (mut tools, mut scripts) = (Vec::new(), Vec::new());
        for word in &words {
            let (path, is_path) = (self.locate(&word.text), word.text.contains(['/', '\\']));
            if let Some(tool) = catalog
                .program_at(&path)
                .filter(|_| is_path || word.is_program)
            {
                parts.push(ShellPart::BinaryOf(tool.to_owned()));
                tools.push(tool.to_owned());
            } else if word.text.starts_with("../")
                && path.logical().is_none()
                && !word.script.contains(['*', '$'])
            {
                // `..` does not lead from the merged tree to what lies beside the root.
                parts.push(ShellPart::Path(path));
            } else {
                push_script(&mut parts, &self.script_of(word));
                scripts
                    .extend((word.is_program && is_path && self.is_source(&path)).then_some(path));
            }
        }
        let directory = Some(self.directory());
        Command {
            shell: ShellCommand { parts, directory },
            tools,
            scripts,
            words: words
                .into_iter()
                .map(|word| word.text)
                .filter(|text| !text.is_empty())
                .collect(),
        }
    }

    fn is_source(&self, path: &Location) -> bool {
        path.logical().is_some() && self.tree().is_file(path)
    }

    fn script_of(&self, word: &Word) -> String {
        match word.text.as_str() {
            // To `cmd.exe` a slash starts an option.
            _ if self.uses_cmd() && (word.has_file_name || word.is_program) => {
                word.script.replace('/', "\\")
            }
            // In the merged tree a source is a link, which `cp` would write through.
            "cp" if word.is_program && cfg!(target_os = "linux") => {
                "cp --remove-destination".to_owned()
            }
            _ => word.script.clone(),
        }
    }

    /// `> file` would write through a link too, so each such link first becomes a copy.
    fn detaching_overwritten_sources(&self, words: &[Word]) -> String {
        let is_overwritten = |pair: &&[Word]| {
            pair[0].text.is_empty()
                && pair[0].script.contains('>')
                && self.is_source(&self.locate(&pair[1].text))
        };
        let files = words
            .windows(2)
            .filter(is_overwritten)
            .filter(|_| !self.uses_cmd());
        let detach = |file: &str| {
            format!("if [ -L {file} ]; then cat {file} >{file}~~ && mv -f {file}~~ {file}; fi && ")
        };
        files.map(|pair| detach(&pair[1].script)).collect()
    }

    /// The way up from the project's directory to the top of the tree.
    fn way_to_top(&self) -> String {
        let way = Vec::from_iter(self.directory().segments().map(|_| "..")).join("/");
        if way.is_empty() { ".".to_owned() } else { way }
    }

    /// An absolute path under a root would lead past the other roots and the generated files.
    fn with_relative_roots(&self, text: &str) -> String {
        let mut roots = Vec::from_iter(
            self.tree()
                .roots()
                .iter()
                .filter(|root| root.parent().is_some()),
        );
        roots.sort_by_key(|root| std::cmp::Reverse(root.as_str().len()));
        let is_in_name = |c: char| c.is_alphanumeric() || "._-".contains(c);
        roots.iter().fold(text.to_owned(), |text, root| {
            let mut pieces = text.split(root.as_str());
            let mut result = pieces.next().unwrap_or("").to_owned();
            for piece in pieces {
                let word = result.rsplit([' ', '=', '"', '\'']).next().unwrap_or("");
                let is_whole = !word.contains('/') && !piece.starts_with(is_in_name);
                result += &if is_whole {
                    self.way_to_top()
                } else {
                    root.to_string()
                };
                result += piece;
            }
            result
        })
    }

    /// Tools read variables such as `ACE_ROOT` themselves, and must be led to the merged tree too.
    fn environment(&self, library_path: Option<&str>) -> Vec<ShellPart> {
        let mut parts = Vec::new();
        for (name, path) in &self.source.options().relative {
            let location = self.source.locate(path);
            let Some(logical) = location.logical().filter(|_| paths::is_absolute(path)) else {
                continue;
            };
            let way =
                shell::protect(format!("{}/{logical}", self.way_to_top()).trim_end_matches('/'));
            let line = match self.uses_cmd() {
                true => format!("set \"{name}=%CD%/{way}\" && "),
                false => format!("export {name}=\"$PWD/{way}\" && "),
            };
            shell::split(&line, self.uses_cmd())
                .iter()
                .for_each(|w| push_script(&mut parts, &w.script));
        }
        if let Some(directory) = library_path {
            let (start, end) = match (self.uses_cmd(), cfg!(target_os = "macos")) {
                (true, _) => ("set PATH=", ";%PATH%&& "),
                (_, true) => (
                    "export DYLD_LIBRARY_PATH=",
                    "\"${DYLD_LIBRARY_PATH:+:$DYLD_LIBRARY_PATH}\" && ",
                ),
                _ => (
                    "export LD_LIBRARY_PATH=",
                    "\"${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}\" && ",
                ),
            };
            push_script(&mut parts, start);
            parts.push(ShellPart::Path(self.locate(directory)));
            push_script(&mut parts, end);
        }
        parts
    }

    /// Adds the projects that the event runs to the dependencies of `project`.
    pub fn event(
        &self,
        keyword: &str,
        stage: EventStage,
        catalog: &Catalog,
        project: &mut Project,
    ) -> Option<Event> {
        let written = self
            .source
            .variable(keyword)
            .filter(|text| !text.trim().is_empty())?;
        let place = self.source.place_of(keyword, "");
        let text = self
            .source
            .fill_in_value(&self.with_template_values(written, place));
        let command = self.command(&self.expand(&text, Usage::Command, place), None, catalog);
        for tool in &command.tools {
            depend(project, tool, DependencyKind::Order, place);
        }
        Some(Event {
            stage,
            description: format!("run {}", command.words.first().map_or("", String::as_str)),
            command: command.shell,
            place: place.clone(),
        })
    }

    /// In an event, `<%name%>` may also be a variable of the template.
    fn with_template_values(&self, mut rest: &str, place: &Place) -> String {
        let mut result = String::new();
        while let Some((before, after)) = rest.split_once("<%")
            && let Some((name, after)) = after.split_once("%>")
        {
            if name.contains('(') && !name.starts_with("noextension(") {
                let message = format!("a direct build does not support `<%{name}%>` in a command");
                let help = "give the command without it in `specific(xcpp) { ... }`";
                self.source
                    .session()
                    .report(Diagnostic::error(message).at(place).help(help));
            }
            result += before;
            result += &self
                .template_value(&name.to_lowercase())
                .unwrap_or_else(|| format!("<%{name}%>"));
            rest = after;
        }
        result + rest
    }

    /// `None` for what MPC itself fills in.
    fn template_value(&self, name: &str) -> Option<String> {
        let source = self.source;
        if (source.is_keyword(name) && source.variable(name).is_some())
            || source.target().pseudo_variable(name).is_some()
            || name.contains('(')
            || name == "temporary"
        {
            return None;
        }
        let built_in = match (name, self.os()) {
            ("exe_ext", Os::Windows) => ".exe",
            ("dll_ext", Os::Windows) => ".dll",
            ("lib_ext", Os::Windows) => ".lib",
            ("dll_ext", Os::MacOs) => ".dylib",
            ("dll_ext", _) => ".so",
            ("lib_ext", _) => ".a",
            ("lib_prefix", Os::Linux | Os::MacOs) => "lib",
            ("cwd" | "libout", _) => ".",
            ("project_name", _) => source.name(),
            _ => return Some(source.template_words(name).join(" ")),
        };
        Some(built_in.to_owned())
    }
}
