//! Workspaces: which projects there are, and under which options.

mod contents;
mod nesting;
mod scopes;
mod selection;
mod setups;
mod spelling;

use crate::project::{Member, Outcome, evaluate};
use crate::text::{base_name, directory_name};
use crate::{Project, Session, Setup, Skipped};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use xcpp_source::{Diagnostic, Diagnostics, Place, SourceFile};

pub struct Workspace<'s> {
    pub name: String,
    /// Absolute.
    pub directory: String,
    pub place: Place,
    pub projects: Vec<Project<'s>>,
    pub skipped: Vec<Skipped>,
    /// Each name given to `associate`, with its directories.
    pub associations: Vec<(String, Vec<String>)>,
    /// What holds for the projects that are in no scope with a `cmdline` of its own.
    pub setup: Arc<Setup>,
}

/// A file or directory named on the command line.
struct Input {
    directory: String,
    /// Empty for a directory.
    file_name: String,
    place: Place,
}

impl<'s> Session<'s> {
    /// The workspaces of a `.mwc` file, or the one of all that is under a directory. The path is
    /// absolute, or relative to the start.
    pub fn read_workspaces(&'s self, path: &str) -> Result<Vec<Workspace<'s>>, Diagnostics> {
        let input = self.input(path);
        let mut workspaces = Vec::new();
        for (mut workspace, members) in contents::read(self, &input)? {
            workspace.evaluate(self, &members)?;
            // Names have to differ only where a workspace file lists them.
            if !self.options().notoplevel {
                workspace.check_names()?;
            }
            workspaces.push(workspace);
        }
        Ok(workspaces)
    }

    /// The projects of a `.mpc` file, or the implicit one of a directory, as a workspace.
    pub fn read_projects(&'s self, path: &str) -> Result<Workspace<'s>, Diagnostics> {
        let input = self.input(path);
        let setup = Arc::new(Setup::new(self, self.options().clone(), &input.directory)?);
        let mut workspace = Workspace::new(&input, input.place.clone(), setup.clone());
        let member = Member {
            path: ".".to_owned(),
            directory: input.directory,
            file_name: input.file_name,
            setup,
            bases: Vec::new(),
            place: input.place,
        };
        workspace.evaluate(self, &[member])?;
        Ok(workspace)
    }

    fn input(&self, path: &str) -> Input {
        let path = if path.is_empty() { "." } else { path };
        let (directory, file_name) = match self.files.is_directory(self.start(), path) {
            true => (path, ""),
            false => (directory_name(path), base_name(path)),
        };
        Input {
            directory: self.enter(self.start(), directory),
            file_name: file_name.to_owned(),
            place: Place::new(&SourceFile::new("<command line>", path), 0..path.len()),
        }
    }
}

impl Input {
    fn default_name(&self) -> &str {
        match self.file_name.as_str() {
            "" => base_name(&self.directory),
            name => crate::text::split_extension(name).0,
        }
    }
}

impl<'s> Workspace<'s> {
    fn new(input: &Input, place: Place, setup: Arc<Setup>) -> Self {
        Self {
            name: input.default_name().to_owned(),
            directory: input.directory.clone(),
            place,
            projects: Vec::new(),
            skipped: Vec::new(),
            associations: Vec::new(),
            setup,
        }
    }

    fn evaluate(
        &mut self,
        session: &'s Session<'s>,
        members: &[Member],
    ) -> Result<(), Diagnostics> {
        let results: Vec<_> = members.par_iter().map(|m| evaluate(session, m)).collect();
        let mut errors = Diagnostics::default();
        for outcome in results.into_iter().filter_map(|r| errors.keep(r)).flatten() {
            match outcome {
                Outcome::Project(project) => self.projects.push(*project),
                Outcome::Skipped(skipped) => self.skipped.push(skipped),
            }
        }
        if errors.has_errors() {
            Err(errors)
        } else {
            Ok(())
        }
    }

    fn check_names(&self) -> Result<(), Diagnostics> {
        let mut seen = FxHashMap::default();
        let mut errors = Diagnostics::default();
        for project in &self.projects {
            if let Some(other) = seen.insert(project.name().to_ascii_lowercase(), project) {
                let (name, here, there) = (project.name(), project.directory(), other.directory());
                let message = format!("two projects are named `{name}`, letter case apart");
                errors.push(
                    Diagnostic::error(message)
                        .at(project.place())
                        .note(format!("they are in `{there}` and `{here}`"))
                        .note_at("the other one", other.place()),
                );
            }
        }
        if errors.has_errors() {
            Err(errors)
        } else {
            Ok(())
        }
    }
}
