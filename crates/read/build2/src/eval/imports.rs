//! `import`: finds a project by name and asks its `export.build` for a target.

use super::{Frame, Reader};
use crate::graph::Variables;
use crate::layout::{PACKAGES, package_locations, project_at};
use crate::locations::ancestors;
use crate::syntax::{Content, ExpressionKind, Item, StatementKind, parse_buildfile};
use crate::toolchain::{has_package_file, is_installed};
use crate::value::{Name, Value};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Location, paths};

/// A project's name as a part of a variable's name.
pub fn as_variable(project: &str) -> String {
    project.replace(['-', '+', '.'], "_")
}

/// The text of a list that is one word without expansions.
fn literal(items: &[Item]) -> Option<&str> {
    match items {
        [item] => match &item.word.first()?.content {
            Content::Text(text) => Some(text),
            Content::Expansion(_) => None,
        },
        _ => None,
    }
}

impl Reader<'_> {
    /// Replaces each `project%target` whose project is found. The others stay qualified, to be
    /// looked for among the workspace's other projects and the installed libraries.
    pub(super) fn import(
        &mut self,
        value: Value,
        is_optional: bool,
        frame: &Frame,
    ) -> Result<Value> {
        let mut imported = Vec::new();
        for name in value.names {
            let Some(project) = &name.project else {
                imported.push(name);
                continue;
            };
            match self.find_project(project, &name, &frame.scope)? {
                Some(root) => imported.extend(self.ask_for(name, &root)?.names),
                None if is_optional && !self.may_be_installed(&name, frame)? => {
                    return Ok(Value::null());
                }
                None => imported.push(name),
            }
        }
        Ok(imported.into())
    }

    /// In an `import` directive, a relative target without a project is asked of the importer's own.
    pub(super) fn qualify_own(&mut self, value: Value, frame: &Frame) -> Result<Value> {
        let own = self.project_of(&frame.scope).filter(|(root, project)| {
            self.tree
                .is_file(&self.resolve(root, project.naming.export))
        });
        let own = own.map(|(root, _)| root.clone());
        let mut names = Vec::new();
        for name in value.names {
            match &own {
                Some(root)
                    if name.project.is_none()
                        && name.target_type.is_some()
                        && !name.is_directory()
                        && !paths::is_absolute(&name.path()) =>
                {
                    names.extend(self.ask_for(name, root)?.names)
                }
                _ => names.push(name),
            }
        }
        Ok(names.into())
    }

    /// Only on Linux, and for this machine, is it known where the linker and `pkg-config` look.
    fn may_be_installed(&mut self, name: &Name, frame: &Frame) -> Result<bool> {
        let mut directories = Vec::new();
        for module in ["c", "cxx", "cc"] {
            let options = self
                .variable(&format!("{module}.loptions"), &name.place, frame)?
                .names;
            directories.extend(
                options
                    .iter()
                    .filter_map(|option| Some(option.path().strip_prefix("-L")?.into())),
            );
        }
        let is_native = self.compiler.target_os() == xcpp_model::Os::Linux && self.target.is_none();
        let is_library = matches!(name.target_type.as_deref(), Some("lib" | "liba" | "libs"));
        let disk = self.tree.disk();
        Ok(is_native
            && is_library
            && (is_installed(&name.value, &directories, disk)
                || has_package_file(&name.value, disk)))
    }

    fn ask_for(&mut self, mut target: Name, root: &Location) -> Result<Value> {
        let place = target.place.clone();
        self.load_projects_around(root, Some(&place))?;
        let stub = self.resolve(root, self.projects[root].naming.export);
        let wanted = target.to_string();
        target.project = None;
        let mut frame = Frame::new(root);
        let variable = ("import.target".to_owned(), vec![target].into());
        frame.locals = Some(Variables::from_iter([variable]));
        self.run_file(&stub, Some(("imported", &place)), &mut frame)?;
        let mut exported = frame.exported.ok_or_else(|| {
            Diagnostic::error(format!("`{stub}` exports nothing for `{wanted}`")).at(&place)
        })?;
        for name in exported
            .names
            .iter_mut()
            .filter(|name| name.project.is_none())
        {
            if !paths::is_absolute(&name.path()) {
                name.directory = format!("{}/{}", self.absolute(root), name.directory);
            }
            name.place = place.clone();
        }
        Ok(exported)
    }

    /// By `config.import.NAME`, else the nearest project of that name around or beside `scope`.
    fn find_project(
        &mut self,
        project: &str,
        name: &Name,
        scope: &Location,
    ) -> Result<Option<Location>> {
        let setting = format!("config.import.{}", as_variable(project));
        let configured = self.variable_in(scope, &setting, &name.place)?;
        if let Some(path) = configured.names.first() {
            let absolute = paths::canonical(path.value.as_str().into());
            let absolute =
                absolute.map_err(|e| Diagnostic::io("find", path, &e).at(&path.place))?;
            let root = self.resolve(scope, absolute.as_str());
            if project_at(self.tree, &root).is_none() {
                let message = format!("`{absolute}` is not the root of a build2 project");
                return Err(Diagnostic::error(message).at(&path.place));
            }
            return Ok(Some(root));
        }
        let elsewhere = self.known_directories.iter().flat_map(ancestors);
        for directory in ancestors(scope).chain(elsewhere).collect::<Vec<_>>() {
            if !self.neighbours.contains_key(&directory) {
                let found = self.projects_at_and_below(&directory);
                self.neighbours.insert(directory.clone(), found);
            }
            let mut nearby = self.neighbours[&directory].iter();
            if let Some((_, root)) = nearby.find(|(n, _)| n.eq_ignore_ascii_case(project)) {
                return Ok(Some(root.clone()));
            }
        }
        Ok(None)
    }

    /// The names of the projects that `import` has come across, for suggestions.
    pub fn known_project_names(&self) -> impl Iterator<Item = &String> {
        self.neighbours.values().flatten().map(|(name, _)| name)
    }

    fn projects_at_and_below(&self, directory: &Location) -> Vec<(String, Location)> {
        let mut candidates = vec![directory.clone()];
        // Outside the virtual tree, the directories around a project are not ours to search.
        if directory.logical().is_some() {
            let entries = self.tree.list(directory);
            let subdirectories = entries.iter().filter(|e| !e.is_file() && !e.is_hidden());
            candidates.extend(subdirectories.map(|entry| directory.child(&entry.name)));
        }
        let manifest = directory.child(PACKAGES);
        if self.tree.is_file(&manifest) {
            let listed = package_locations(self.tree, &manifest).unwrap_or_default();
            candidates.extend(listed.iter().map(|path| self.resolve(directory, path)));
        }
        let named = |root: Location| Some((self.project_name_at(&root)?, root));
        candidates.into_iter().filter_map(named).collect()
    }

    /// Reads `project = name` without running anything, as the project may not be wanted.
    fn project_name_at(&self, root: &Location) -> Option<String> {
        let bootstrap = self.resolve(root, project_at(self.tree, root)?.bootstrap);
        let block = parse_buildfile(&self.tree.read(&bootstrap).ok()?, None);
        block.iter().find_map(|statement| match &statement.kind {
            StatementKind::Assign(assignment)
                if literal(&assignment.variable) == Some("project") =>
            {
                match &assignment.value.kind {
                    ExpressionKind::Names(_, items) => literal(items).map(str::to_owned),
                    _ => None,
                }
            }
            _ => None,
        })
    }
}
