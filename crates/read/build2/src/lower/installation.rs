//! The `install` variables, and the version of a package.

use super::Lowering;
use super::contents::Contents;
use crate::graph::{Operation, Prerequisite, TargetKey};
use crate::locations::ancestors;
use crate::target_type::Class;
use std::sync::Arc;
use xcpp_model::{FileKind, InstallPath, Installation, Project, ProjectFile, Purpose, Release};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::Location;

/// The names that a value of `install` can start with, and their directories.
const DIRECTORIES: [(&str, &str); 17] = [
    ("root", ""),
    ("data_root", ""),
    ("exec_root", ""),
    ("bin", "bin"),
    ("sbin", "sbin"),
    ("lib", "lib"),
    ("libexec", "libexec/<project>"),
    ("pkgconfig", "lib/pkgconfig"),
    ("etc", "etc"),
    ("include", "include"),
    ("include_arch", "include"),
    ("share", "share"),
    ("data", "share/<project>"),
    ("doc", "share/doc/<project>"),
    ("legal", "share/doc/<project>"),
    ("man", "share/man"),
    ("man1", "share/man/man1"),
];

/// Where a target goes if nothing says otherwise.
fn usual_place(key: &TargetKey) -> Option<&'static str> {
    let by_type = || {
        key.target_type.lineage().find_map(|base| {
            ["legal", "man1", "man", "doc"]
                .into_iter()
                .find(|name| base.name == *name)
        })
    };
    match key.class() {
        Class::Program => Some("bin"),
        Class::Library(_) => Some("lib"),
        Class::File(FileKind::Header) => Some("include"),
        _ => by_type(),
    }
}

impl Lowering<'_, '_> {
    fn package_text(&self, directory: &Location, variable: &str) -> String {
        self.reader
            .graph
            .in_scope(directory, variable)
            .map_or(String::new(), |value| value.to_text())
    }

    /// Whether `install = false` is set for a directory on the way to this one.
    fn is_cut_off(&self, directory: &Location) -> bool {
        let graph = &self.reader.graph;
        ancestors(directory)
            .map(TargetKey::of_directory)
            .any(|key| {
                let mentions = ancestors(&key.directory)
                    .flat_map(|above| graph.prerequisites(&TargetKey::of_directory(above)));
                let on_mentions = mentions
                    .filter(|mention| mention.key == key)
                    .filter_map(|mention| mention.variables.get("install"));
                graph
                    .set_on_target(&key, "install")
                    .into_iter()
                    .chain(on_mentions)
                    .any(|value| value.to_text() == "false")
            })
    }

    /// The path of a target's file in the prefix, or for a binary its directory.
    fn destination(
        &self,
        key: &TargetKey,
        file_name: &str,
        place: &Place,
    ) -> Result<Option<InstallPath>> {
        let graph = &self.reader.graph;
        let value = graph.on_target(key, "install")?;
        if let Some(making) = graph.recipe(key, Operation::Install) {
            return Err(Diagnostic::warning(format!(
                "`{key}` is not installed, because xcpp does not run recipes"
            ))
            .at(&making.place));
        }
        let mut written = match (value.to_text(), usual_place(key)) {
            (text, _) if text == "false" => return Ok(None),
            (text, Some(usual)) if text.is_empty() || text == "true" => format!("{usual}/"),
            (text, None) if text.is_empty() => return Ok(None),
            (text, _) => text,
        };
        let place = value.names.first().map_or(place, |name| &name.place);
        // `install.NAME` moves a directory, or names a new one in terms of another.
        let mut renamed = Vec::new();
        while let Some((start, rest)) = written
            .split_once('/')
            .filter(|(start, _)| !renamed.iter().any(|known| known == start))
            && let Some(own) = graph
                .in_scope(&key.directory, &format!("install.{start}"))
                .filter(|own| !own.is_empty())
        {
            renamed.push(start.to_owned());
            written = format!(
                "{}/{rest}",
                own.to_text()
                    .trim_end_matches('/')
                    .replace("<project>", &self.package_text(&key.directory, "project"))
            );
        }
        let (start, rest) = written.split_once('/').unwrap_or((&written, ""));
        let refuse = || {
            let error = Diagnostic::warning(format!(
                "`{key}` is not installed, because `{written}` is no directory of the prefix"
            ))
            .at(place);
            error.help(format!(
                "start it with one of {}",
                Vec::from_iter(DIRECTORIES.map(|(name, _)| format!("`{name}/`"))).join(", ")
            ))
        };
        let (_, top) = DIRECTORIES
            .iter()
            .find(|(name, _)| *name == start)
            .ok_or_else(refuse)?;
        let top = top.replace("<project>", &self.package_text(&key.directory, "project"));
        // With `install.subdirs`, a file keeps its path below the directory that sets it.
        let sets_subdirs = |directory: &Location| {
            graph.scopes.get(directory).is_some_and(|scope| {
                scope.variables.contains_key("install.subdirs")
                    || scope.by_pattern.contains_key("install.subdirs")
            })
        };
        let keeps_path = graph.on_target(key, "install.subdirs")?.to_text() == "true";
        let base = ancestors(&key.directory)
            .find(sets_subdirs)
            .filter(|_| keeps_path);
        let below = base.map_or("", |base| &key.directory.as_str()[base.as_str().len()..]);
        let is_directory = rest.is_empty() || rest.ends_with('/');
        let path = if is_directory {
            format!("./{top}/{rest}/{below}/{file_name}")
        } else {
            format!("./{top}/{rest}")
        };
        InstallPath::new(&path).map(Some).ok_or_else(refuse)
    }

    /// A destination that cannot be had must not stop a build that installs nothing.
    fn destination_or_warning(
        &mut self,
        key: &TargetKey,
        file_name: &str,
        place: &Place,
    ) -> Option<InstallPath> {
        let found = self.destination(key, file_name, place);
        self.diagnostics.keep(found).flatten()
    }

    pub(super) fn add_installation(
        &mut self,
        project: &mut Project,
        unit: &TargetKey,
        contents: &Contents,
    ) -> Result<()> {
        let text = |variable| self.package_text(&unit.directory, variable);
        let release = Release {
            alias: String::new(),
            version: text("version.project"),
            description: text("project.summary"),
            url: text("project.url"),
        };
        project.release = (release != Release::default()).then(|| Arc::new(release));
        // A nested project, such as `tests`, does not take over the modules of the one around it.
        let root = self
            .reader
            .project_of(&unit.directory)
            .and_then(|(root, _)| self.reader.graph.scopes.get(root));
        let has_module = root.is_some_and(|scope| scope.variables.contains_key("install.loaded"));
        let is_installable = !self.is_cut_off(&unit.directory)
            && project.purpose == Purpose::Product
            && !matches!(unit.class(), Class::Object(_));
        project.installation = match self
            .destination_or_warning(unit, "", &contents.place)
            .filter(|_| is_installable)
        {
            None => Installation::Never,
            Some(_) if !has_module => return Ok(()),
            Some(directory) if Some(directory.as_str()) == usual_place(unit) => {
                Installation::Wanted
            }
            Some(directory) => Installation::Into(directory),
        };
        project.places_its_files = true;
        // The headers of a utility library go with the library that holds it.
        for listed in contents.files.iter().filter(|_| is_installable) {
            let path = self.reader.graph.path_of(&listed.key)?;
            let is_header_of_program =
                unit.class() == Class::Program && listed.kind() == FileKind::Header;
            if !is_header_of_program
                && let Some(file) = project.files.iter_mut().find(|file| file.path == path)
            {
                file.installed_as = Vec::from_iter(self.destination_or_warning(
                    &listed.key,
                    path.name(),
                    &listed.place,
                ));
            }
        }
        Ok(())
    }

    /// Gives the files that only a directory asks for, such as its documents, to a project of their package.
    pub(super) fn install_loose_files(
        &mut self,
        goals: &[&Prerequisite],
        projects: &mut [Project],
    ) -> Result<()> {
        for Prerequisite {
            key,
            place,
            variables,
            ..
        } in goals
            .iter()
            .filter(|goal| matches!(goal.key.class(), Class::File(_)))
        {
            let root = self
                .reader
                .project_of(&key.directory)
                .and_then(|(root, _)| root.logical().cloned());
            let is_holder = |project: &&mut Project| {
                matches!(
                    project.installation,
                    Installation::Wanted | Installation::Into(_)
                ) && root
                    .as_ref()
                    .is_some_and(|root| project.directory.strip_prefix(root).is_some())
            };
            let path = self.reader.graph.path_of(key)?;
            let is_refused = self.is_cut_off(&key.directory)
                || variables
                    .get("install")
                    .is_some_and(|value| value.to_text() == "false");
            if let Some(holder) = projects
                .iter_mut()
                .find(is_holder)
                .filter(|holder| !is_refused && holder.files.iter().all(|file| file.path != path))
                && let Some(source) = self.reader.tree.find_file(&path)
                && let Some(destination) = self.destination_or_warning(key, path.name(), place)
            {
                holder.files.push(ProjectFile {
                    installed_as: vec![destination],
                    ..ProjectFile::new(path, FileKind::Other, Some(source), place)
                });
            }
        }
        Ok(())
    }
}
