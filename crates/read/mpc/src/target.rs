//! What projects are evaluated for.

use std::cmp::Ordering;

/// A project type, as far as it changes what a project means. The default is a Unix tool that no
/// `specific` names, and that takes values as they are written.
#[derive(Clone, Debug, Default)]
pub struct Target {
    /// The types that `specific(TYPE)` and the like select. The first is `<%prj_type%>`.
    pub names: Vec<&'static str>,
    /// What `prop:NAME` selects, besides the language and `static`.
    pub properties: Vec<&'static str>,
    /// Values get backslashes, and letter case does not tell files apart.
    pub windows_paths: bool,
    pub commands: Commands,
    /// `$$` stays as it is, for a tool that itself reads it as `$`.
    pub keeps_double_dollar: bool,
    /// File lists are sorted, instead of being in the order written.
    pub sorts_files: bool,
    pub sorts_ignoring_case: bool,
    /// Directories are read in the file system's order instead of by name.
    pub keeps_directory_order: bool,
    /// What MPC passes over by accident is passed over too, so that the files are the same.
    pub keeps_oversights: bool,
    /// Spaces in file and output names get a backslash.
    pub escapes_spaces: bool,
    /// `$(NAME)` is never replaced by the template variable of that name.
    pub ignores_template_variables: bool,
    /// `$(NAME)` is always looked up in the environment, as with `-use_env`.
    pub uses_environment: bool,
    pub cplusplus_only: bool,
    pub has_web_applications: bool,
    /// The tool takes neither `.cc` nor `.C` for a source file.
    pub few_source_suffixes: bool,
    /// The tool itself adds the outputs of custom rules to the project.
    pub tracks_custom_outputs: bool,
    /// The tool allows one custom step per input, so rules that share an input are merged.
    pub merges_custom_steps: bool,
}

impl Target {
    pub fn name(&self) -> &'static str {
        self.names.first().copied().unwrap_or("")
    }

    /// The order of sorted file lists.
    pub fn compare_files(&self, left: &str, right: &str) -> Ordering {
        match self.sorts_ignoring_case {
            true => compare_ignoring_case(left, right),
            false => left.cmp(right),
        }
    }

    pub(crate) fn sort_files(&self, files: &mut [String]) {
        if self.sorts_files {
            files.sort_by(|left, right| self.compare_files(left, right));
        }
    }

    /// The path as the tool wants it.
    pub fn native_path(&self, path: &str) -> String {
        match self.windows_paths {
            true => path.replace('/', "\\"),
            false => path.to_owned(),
        }
    }

    /// The path as file lists hold it.
    pub(crate) fn listed_path(&self, path: &str) -> String {
        match self.windows_paths {
            true => path.replace('\\', "/"),
            false => path.to_owned(),
        }
    }
}

pub(crate) fn compare_ignoring_case(left: &str, right: &str) -> Ordering {
    let lower = |byte: u8| byte.to_ascii_lowercase();
    left.bytes().map(lower).cmp(right.bytes().map(lower))
}

/// How the portable spellings such as `<%cp%>` and `<%and%>` are written.
#[derive(Clone, Debug)]
pub struct Commands {
    /// For `cmd.exe` rather than a POSIX shell.
    pub windows: bool,
    /// Quotes and angle brackets are XML entities.
    pub xml: bool,
    pub and: &'static str,
    pub separator: &'static str,
    pub newline: &'static str,
}

impl Default for Commands {
    fn default() -> Self {
        Self {
            windows: false,
            xml: false,
            and: "&&",
            separator: ";",
            newline: "\n",
        }
    }
}

impl Target {
    /// The value of a pseudo variable that is the same in every project.
    pub fn pseudo_variable(&self, name: &str) -> Option<&'static str> {
        let commands = &self.commands;
        let by_shell = |posix, windows| if commands.windows { windows } else { posix };
        let by_format = |plain, xml| if commands.xml { xml } else { plain };
        Some(match name {
            "cat" => by_shell("cat", "type"),
            "cmp" => by_shell("cmp", "fc /b"),
            "cp" => by_shell("cp -f", "copy /y"),
            "mkdir" => by_shell("mkdir -p", "mkdir"),
            "mv" => by_shell("mv -f", "move /y"),
            "os" => by_shell("unix", "win32"),
            "rm" => by_shell("rm -rf", "del /f/s/q"),
            "rmdir" => by_shell("rm -rf", "rmdir /s/q"),
            "nul" => by_shell("/dev/null", "nul"),
            "slash" => by_shell("/", "\\"),
            "bat" => by_shell("", ".bat"),
            "cmd" => by_shell("", ".cmd"),
            "exe" => by_shell("", ".exe"),
            "pathsep" => by_shell(":", ";"),
            "gt" => by_format(">", "&gt;"),
            "lt" => by_format("<", "&lt;"),
            "quote" => by_format("\"", "&quot;"),
            "equote" => by_format("\\\\\"", "\\&quot;"),
            "and" => commands.and,
            "or" => "||",
            "cmdsep" => commands.separator,
            "crlf" => commands.newline,
            "prj_type" => self.name(),
            _ => return None,
        })
    }
}
