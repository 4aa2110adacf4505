//! Loads projects and buildfiles, each once.

use super::{Frame, LoadedProject, Reader};
use crate::graph::{Prerequisite, TargetKey};
use crate::layout::{buildfile_in, enclosing_projects};
use crate::locations::not_found;
use crate::pattern::{PathPattern, search};
use crate::syntax::parse_buildfile;
use crate::value::{Name, Value};
use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::Location;

/// What led to a file, such as `("included", place of the include)`.
type Cause<'a> = Option<(&'static str, &'a Place)>;

fn blame(error: Diagnostic, place: Option<&Place>) -> Diagnostic {
    place.into_iter().fold(error, Diagnostic::at)
}

impl Reader<'_> {
    pub(super) fn run_file(
        &mut self,
        file: &Location,
        cause: Cause,
        frame: &mut Frame,
    ) -> Result<()> {
        let source = self.tree.read(file);
        let source = source.map_err(|error| blame(error, cause.map(|(_, place)| place)))?;
        let via = cause.map(|(what, place)| Arc::new((what.to_owned(), place.clone())));
        self.run_block(&parse_buildfile(&source, via), frame)?;
        let stray = frame
            .jump
            .take()
            .map(|(_, place)| ("this is in no loop", place));
        match stray.or(frame
            .recipe
            .take()
            .map(|place| ("this recipe belongs to no target", place)))
        {
            Some((message, place)) => Err(Diagnostic::error(message).at(&place)),
            None => Ok(()),
        }
    }

    /// Loads `bootstrap.build` and `root.build` of each project around a directory, outermost first.
    pub fn load_projects_around(
        &mut self,
        directory: &Location,
        cause: Option<&Place>,
    ) -> Result<()> {
        let cause = cause.map(|place| ("loaded", place));
        for (root, naming) in enclosing_projects(self.tree, directory).into_iter().rev() {
            if self.projects.contains_key(&root) {
                continue;
            }
            let absolute = self.absolute(&root);
            self.projects
                .insert(root.clone(), LoadedProject { naming, absolute });
            let variables = &mut self.graph.scope_mut(&root).variables;
            // These are not inherited from an enclosing project.
            for own in ["project", "c.std", "cxx.std"] {
                variables.insert(own.to_owned(), Value::null());
            }
            for file in [naming.bootstrap, naming.root] {
                let file = self.resolve(&root, file);
                if self.tree.is_file(&file) {
                    self.run_file(&file, cause, &mut Frame::new(&root))?;
                }
            }
        }
        Ok(())
    }

    /// Makes the directory a declared target: by its buildfile, or else by its subdirectories.
    pub fn load_directory(&mut self, directory: &Location, cause: Option<&Place>) -> Result<()> {
        if let Some(buildfile) = buildfile_in(self.tree, directory) {
            return self.load_buildfile(&buildfile, cause.map(|place| ("loaded", place)));
        }
        let key = TargetKey::of_directory(directory.clone());
        let Some(place) = cause else {
            return Err(self
                .tree
                .not_found("buildfile", &directory.child("buildfile")));
        };
        if self.graph.declaration(&key).is_some() {
            return Ok(());
        }
        if !self.tree.is_directory(directory) {
            return Err(not_found(self.tree, "directory", directory, place));
        }
        let subdirectories = search(self.tree, directory, &PathPattern::new("*/"))?;
        if subdirectories.is_empty() {
            let message = format!("`{directory}/` has neither a buildfile nor subdirectories");
            let help = "exclude it from the pattern, or put a `.buildignore` file in it";
            return Err(Diagnostic::error(message).at(place).help(help));
        }
        for name in subdirectories {
            let subdirectory = TargetKey::of_directory(self.resolve(directory, &name));
            self.add_implied(&key, subdirectory, place);
        }
        Ok(())
    }

    fn add_implied(&mut self, directory: &TargetKey, key: TargetKey, place: &Place) {
        let target = self.graph.target_mut(directory);
        target.declared = Some(place.clone());
        target.prerequisites.push(Prerequisite {
            key,
            project: None,
            variables: Default::default(),
            place: place.clone(),
        });
    }

    fn load_buildfile(&mut self, file: &Location, cause: Cause) -> Result<()> {
        let directory = file.parent().unwrap_or_else(|| file.clone());
        self.load_projects_around(&directory, cause.map(|(_, place)| place))?;
        if !self.loaded_files.insert(file.clone()) {
            return Ok(());
        }
        let mut frame = Frame::new(&directory);
        self.run_file(file, cause, &mut frame)?;
        let key = TargetKey::of_directory(directory);
        if let Some((first, place)) = frame.first_target
            && self.graph.declaration(&key).is_none()
        {
            self.add_implied(&key, first, &place);
        }
        Ok(())
    }

    pub(super) fn include(&mut self, name: &Name, place: &Place, frame: &Frame) -> Result<()> {
        let path = self.resolve(&frame.scope, &name.path());
        let file = match name.is_directory() || self.tree.is_directory(&path) {
            true => buildfile_in(self.tree, &path).unwrap_or_else(|| path.child("buildfile")),
            false => path,
        };
        self.load_buildfile(&file, Some(("included", place)))
    }

    pub(super) fn source(&mut self, name: &Name, place: &Place, frame: &mut Frame) -> Result<()> {
        let file = self.resolve(&frame.scope, &name.path());
        self.run_file(&file, Some(("sourced", place)), frame)
    }
}
