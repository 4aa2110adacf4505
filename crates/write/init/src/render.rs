//! Writes targets down as project and workspace files.

use crate::NewFile;
use crate::source::Source;
use crate::survey::Survey;
use crate::targets::{Program, Targets};
use std::collections::BTreeSet;
use xcpp_tree::LogicalPath;

/// Holds the project files when there are several, so that the workspace is the one input on top.
const PROJECTS: &str = "projects";
const PROGRAM: &str = "Console Application";

/// The last file is the one to build.
pub fn files(survey: &Survey, targets: &Targets, name: &str, top: &LogicalPath) -> Vec<NewFile> {
    let writer = Writer { survey, top };
    let single = |contents| {
        let path = format!("{name}.xcpj");
        vec![NewFile { path, contents }]
    };
    let (settings, root) = (writer.settings(), LogicalPath::root());
    let everything = match survey.is_new {
        // Other directories stay free for further projects.
        true => vec![quoted("*.h"), writer.pattern(&root.child("src"), "")],
        false => writer.recursive(&root, &[]),
    };
    match (&targets.programs[..], &targets.library) {
        ([], _) => single(writer.project(writer.library_type(), name, &settings, &everything)),
        ([only], None) => single(writer.project(PROGRAM, &only.name, &settings, &everything)),
        _ => writer.workspace(targets, name),
    }
}

struct Writer<'a> {
    survey: &'a Survey,
    /// The logical path of the directory.
    top: &'a LogicalPath,
}

impl Writer<'_> {
    fn workspace(&self, targets: &Targets, name: &str) -> Vec<NewFile> {
        let in_projects = |file: String, contents| NewFile {
            path: format!("{PROJECTS}/{file}"),
            contents,
        };
        let reference = |file: &NewFile| quoted(self.top.child(&file.path).as_str());
        let mut files = Vec::new();
        let mut directives = self.settings();
        if !directives.is_empty() {
            files.push(in_projects("Settings.xcpjh".to_owned(), directives));
            directives = format!("@import {}\n", reference(&files[0]));
        }
        let first_project = files.len();
        if let Some(library) = &targets.library {
            let lines = self.recursive(&LogicalPath::root(), &targets.programs);
            let text = self.project(self.library_type(), library, &directives, &lines);
            files.push(in_projects(format!("{library}.xcpj"), text));
            directives += &format!("subproj {{ {} }}\n", reference(&files[first_project]));
        }
        for program in &targets.programs {
            let lines = match &program.directory {
                Some(directory) => self.recursive(directory, &[]),
                None => vec![one_file(&program.main.path, "")],
            };
            let text = self.project(PROGRAM, &program.name, &directives, &lines);
            files.push(in_projects(format!("{}.xcpj", program.name), text));
        }
        let members: Vec<_> = files[first_project..].iter().map(reference).collect();
        files.push(NewFile {
            path: format!("{name}.xcws"),
            contents: format!("{}\n{}", quoted(name), block(&members)),
        });
        files
    }

    fn library_type(&self) -> &'static str {
        match self.survey.files.iter().any(Source::is_compiled) {
            true => "Static Library",
            false => "Utility Project",
        }
    }

    fn project(&self, kind: &str, name: &str, directives: &str, lines: &[String]) -> String {
        let directory = quoted(self.top.as_str());
        let mut text = format!("$TARGET_TYPE = \"{kind}\"\n$ROOT_TO_PROJDIR = {directory}\n");
        if name != self.top.name() {
            text += &format!("$PROJNAME = {}\n", quoted(name));
        }
        if !directives.is_empty() {
            text += &format!("\n{directives}");
        }
        text + "\n" + &block(lines)
    }

    fn settings(&self) -> String {
        let mut text = String::new();
        // A project's directory and its `src` are searched anyway.
        let directories = self.survey.include_directories.iter();
        for directory in directories.filter(|d| !matches!(d.as_str(), "" | "src")) {
            let path = format!("$(VIRTUAL_TREE)/{}", self.top.child(directory.as_str()));
            text += &format!("+cpp {{ /I {} }}\n", quoted(&path));
        }
        if !self.survey.linker_words.is_empty() {
            let words = Vec::from_iter(self.survey.linker_words.iter().copied()).join(" ");
            text += &format!("+link(\"Linux\") {{ {words} }}\n");
        }
        if !self.survey.skipped.is_empty() {
            text += &format!(
                "directories -{}\n",
                list(self.survey.skipped.iter().cloned())
            );
        }
        text
    }

    /// The lines for all files under `directory`, with those of `others` left out of the build.
    fn recursive(&self, directory: &LogicalPath, others: &[Program]) -> Vec<String> {
        let mut lines = vec![self.pattern(directory, "")];
        for program in others {
            lines.push(match &program.directory {
                Some(directory) => self.pattern(directory, " : exclude"),
                None => one_file(&program.main.path, " : exclude"),
            });
        }
        let included = self.survey.included_sources.iter();
        let included = included.filter(|file| file.strip_prefix(directory).is_some());
        lines.extend(included.map(|file| one_file(file, " : exclude")));
        lines
    }

    fn pattern(&self, directory: &LogicalPath, options: &str) -> String {
        let files = self.survey.files.iter().filter(|f| f.is_under(directory));
        let mut extensions: BTreeSet<_> = files.map(Source::extension).collect();
        extensions.insert("h");
        let patterns = list(extensions.iter().map(|extension| format!("*.{extension}")));
        inside(directory, format!("{patterns} *{options}"))
    }
}

fn one_file(path: &LogicalPath, options: &str) -> String {
    inside(
        &path.parent().unwrap_or_default(),
        quoted(path.name()) + options,
    )
}

fn inside(directory: &LogicalPath, element: String) -> String {
    match directory.is_root() {
        true => element,
        false => format!("{} {{ {element} }}", quoted(directory.as_str())),
    }
}

fn block(lines: &[String]) -> String {
    format!("{{\n    {}\n}}\n", lines.join("\n    "))
}

fn list(names: impl Iterator<Item = String>) -> String {
    let names: Vec<_> = names.map(|name| quoted(&name)).collect();
    format!("[{}]", names.join(" "))
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\\\""))
}
