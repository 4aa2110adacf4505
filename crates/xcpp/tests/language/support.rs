use serde_json::Value;
use xcpp_testkit::{Outcome, Sandbox, sandbox};

pub const PROJECT_FILE: &str = "upper/Acme/Audio/mixer/src/mixer.xcpj";
/// A project that has a configuration gets no defaults, so its switches are only its own.
pub const PLAIN: &str = r#"config { "Debug|Win32" "Release|Win32" }"#;
const ROOTS: &str = "--root upper --root lower";

/// Two roots, with the project `Acme/Audio/mixer` in the first.
pub struct Tree(pub Sandbox);

impl Tree {
    pub fn empty() -> Self {
        Self(sandbox!("--- upper/.keep\n--- lower/.keep"))
    }

    /// `text` starts on line 3 of the project file.
    pub fn with_type(kind: &str, text: &str) -> Self {
        let tree = Self::empty();
        let header = format!("$TARGET_TYPE = \"{kind}\"\n$ROOT_TO_PROJDIR = \"Acme/Audio/mixer\"");
        tree.0.write(PROJECT_FILE, format!("{header}\n{text}\n"));
        tree
    }

    pub fn new(text: &str) -> Self {
        Self::with_type("Console Application", text)
    }

    pub fn with_directives(directives: &str) -> Self {
        Self::new(&format!("{PLAIN}\n{directives}\n{{}}"))
    }

    /// Adds empty files, by their paths from the project's directory in the second root.
    pub fn touch(self, paths: &str) -> Self {
        for path in paths.split_whitespace() {
            self.0.write(&format!("lower/Acme/Audio/mixer/{path}"), "");
        }
        self
    }

    pub fn add(self, files: &str) -> Self {
        self.0.files(files);
        self
    }

    /// Adds a static library, with its directives, to the second root.
    pub fn library(self, directory: &str, directives: &str) -> Self {
        let name = directory.rsplit('/').next().unwrap();
        let header =
            format!("$TARGET_TYPE = \"Static Library\" $ROOT_TO_PROJDIR = \"{directory}\"");
        let path = format!("lower/{directory}/src/{name}.xcpj");
        self.0.write(&path, format!("{header}\n{directives}\n{{}}"));
        self
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.0.run(&format!("xcpp {arguments} {ROOTS}"))
    }

    pub fn describe(&self, options: &str) -> Outcome {
        self.run(&format!("describe Acme/Audio/mixer --json {options}"))
    }

    /// The description of the project, which must cause no warning.
    #[track_caller]
    pub fn project(&self, options: &str) -> Value {
        let description = self.describe(options).never_says("warning").json();
        named(&description, "mixer").clone()
    }

    /// The project's own switches for a tool.
    #[track_caller]
    pub fn switches(&self, tool: &str, options: &str) -> String {
        own_switches(&self.project(options)[tool])
    }

    /// Each file as `folder|path`, with the path from the project's directory if it is in there.
    #[track_caller]
    pub fn files(&self) -> Vec<String> {
        let entry =
            |file: &Value| format!("{}|{}", file["folder"].as_str().unwrap(), short_path(file));
        self.project("")["files"]
            .as_array()
            .unwrap()
            .iter()
            .map(entry)
            .collect()
    }
}

pub fn short_path(file: &Value) -> &str {
    let path = file["path"].as_str().unwrap();
    path.strip_prefix("Acme/Audio/mixer/").unwrap_or(path)
}

pub fn strings(list: &Value) -> Vec<&str> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item.as_str().unwrap())
        .collect()
}

/// A list of switches on one line, less the two include directories that every project has.
pub fn own_switches(list: &Value) -> String {
    let mut switches = strings(list);
    switches.retain(|switch| !switch.contains("$(VIRTUAL_TREE)/Acme/Audio/mixer"));
    switches.join(" ")
}

#[track_caller]
pub fn named<'d>(description: &'d Value, name: &str) -> &'d Value {
    let mut projects = description["projects"].as_array().unwrap().iter();
    projects.find(|project| project["name"] == name).unwrap()
}

/// The sorted names of all projects.
pub fn names(description: &Value) -> Vec<&str> {
    let projects = description["projects"].as_array().unwrap().iter();
    let mut names: Vec<_> = projects.map(|p| p["name"].as_str().unwrap()).collect();
    names.sort();
    names
}
