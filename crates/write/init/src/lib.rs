//! Starts a project, or writes project files for existing sources. Never overwrites a file.
//!
//! `survey` reads the sources, `targets` divides them into programs and a library, and `render`
//! writes those down. A directory without sources first gets those of `starter`.

mod render;
mod source;
mod starter;
mod survey;
mod targets;

use camino::{Utf8Path, Utf8PathBuf};
use std::fs;
use std::io::{self, Write};
use survey::Survey;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Location, LogicalPath, VirtualTree};

const ROOT_MARKER: &str = ".xcwsroot";

#[derive(Default)]
pub struct Options {
    /// By default, the name of the directory.
    pub name: Option<String>,
    /// Start a library rather than a program, or make one even of a single program's other sources.
    pub library: bool,
    /// Start in C rather than C++.
    pub c: bool,
}

pub struct Created {
    /// Relative to the directory.
    pub files: Vec<String>,
    /// The names of the programs that can be run.
    pub programs: Vec<String>,
    /// If the directory is part of a larger tree, how the rest of it names the new project.
    pub logical_path: Option<String>,
}

struct NewFile {
    path: String,
    contents: String,
}

/// `directory` is absolute and normalized. It is created if need be.
pub fn init(directory: &Utf8Path, options: &Options) -> Result<Created> {
    let name = project_name(directory, options)?;
    let tree = VirtualTree::new(vec![directory.to_owned()]);
    refuse_existing_project(&tree, directory)?;
    let mut survey = Survey::of(&tree)?;
    let place = place_in_tree(directory);
    let logical = place.clone().unwrap_or_default();
    let mut files = Vec::new();
    if survey.files.is_empty() {
        files = starter::files(&name, options);
        survey = Survey::of_new(&files);
    }
    let targets = targets::divide(&survey, &name, options.library);
    let rendered = render::files(&survey, &targets, &name, &logical);
    let entry = rendered.last().map(|file| file.path.clone());
    files.extend(rendered);
    if place.is_none() {
        files.push(NewFile {
            path: ROOT_MARKER.to_owned(),
            contents: String::new(),
        });
    }
    create_all(directory, &files)?;
    let entry = entry.filter(|_| !logical.is_root()).map(|file| match file {
        usual if usual == format!("{}.xcpj", logical.name()) => logical.to_string(),
        other => logical.child(&other).to_string(),
    });
    Ok(Created {
        files: files.into_iter().map(|file| file.path).collect(),
        programs: targets.programs.into_iter().map(|p| p.name).collect(),
        logical_path: entry,
    })
}

fn project_name(directory: &Utf8Path, options: &Options) -> Result<String> {
    let Some(name) = &options.name else {
        return Ok(plain_name(directory.file_name().unwrap_or_default()));
    };
    match plain_name(name) {
        plain if plain == *name => Ok(plain),
        plain => Err(Diagnostic::error(format!("`{name}` cannot name a project"))
            .help(format!("try `--name {plain}`"))),
    }
}

/// A name that needs no quoting in a file name, a command or a source.
fn plain_name(text: &str) -> String {
    let name = text.replace(|c: char| !c.is_alphanumeric() && !"-.+".contains(c), "_");
    match name.trim_matches(['-', '.']) {
        "" => "project".to_owned(),
        name => name.to_owned(),
    }
}

/// A second input would leave `xcpp build` unable to choose.
fn refuse_existing_project(tree: &VirtualTree, directory: &Utf8Path) -> Result<()> {
    let is_input = |file: &Location| {
        matches!(file.extension(), "xcpj" | "xcws" | "mpc" | "mwc")
            || matches!(file.name(), "buildfile" | "build2file")
    };
    for place in [LogicalPath::root(), LogicalPath::root().child("src")].map(Location::from) {
        let listing = tree.list(&place);
        let mut files = listing.iter().map(|entry| place.child(&entry.name));
        if let Some(file) = files.find(is_input) {
            let error = Diagnostic::error(format!("`{directory}` already has a project: `{file}`"));
            return Err(error.help("`xcpp build` builds it; nothing was changed"));
        }
    }
    Ok(())
}

/// The logical path of `directory`, if it is in a tree already.
fn place_in_tree(directory: &Utf8Path) -> Option<LogicalPath> {
    let root = (directory.ancestors()).find(|above| above.join(ROOT_MARKER).is_file())?;
    VirtualTree::new(vec![root.to_owned()]).logical_path_of(directory)
}

/// Writes all the files or none.
fn create_all(directory: &Utf8Path, files: &[NewFile]) -> Result<()> {
    let mut created: Vec<Utf8PathBuf> = Vec::new();
    for file in files {
        let path = directory.join(&file.path);
        if let Err(error) = create(&path, &file.contents) {
            for path in created {
                xcpp_tree::remove_file_and_empty_parents(&path, directory)?;
            }
            return Err(Diagnostic::io("create", path, &error).note("nothing was changed"));
        }
        created.push(path);
    }
    Ok(())
}

fn create(path: &Utf8Path, contents: &str) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    fs::File::create_new(path)?.write_all(contents.as_bytes())
}
