//! The files of a project, on the disk or generated.

use super::Lowering;
use super::contents::{Contents, ListedFile};
use crate::file_name::split_leaf;
use crate::graph::{Prerequisite, TargetKey};
use crate::locations::{below, not_found};
use crate::syntax::unsupported;
use crate::target_type::Class;
use indexmap::IndexMap;
use xcpp_model::{FileKind, Project, ProjectFile, TargetKind};
use xcpp_source::Result;
use xcpp_tree::Location;

impl Lowering<'_, '_> {
    pub(super) fn add_files(
        &mut self,
        project: &mut Project,
        unit: &TargetKey,
        contents: &Contents,
        names: &super::Names,
    ) -> Result<()> {
        // Of several mentions of one file, the first that compiles it counts.
        let mut by_path: IndexMap<Location, &ListedFile> = IndexMap::new();
        for listed in &contents.files {
            let known = by_path
                .entry(self.reader.graph.path_of(&listed.key)?)
                .or_insert(listed);
            if known.compilation.is_none() && listed.compilation.is_some() {
                *known = listed;
            }
        }
        let mut sources = Vec::new();
        for (path, listed) in by_path {
            let position = project.files.len();
            let step = match self.symbol_list_step(&listed.key, names) {
                Ok(None) => self.generating_step(&listed.key),
                step => step,
            };
            let added =
                step.and_then(|step| self.add_file(project, (path, step), listed, &unit.directory));
            if self.diagnostics.keep(added).is_some() {
                sources.extend(listed.compilation.as_ref().map(|how| (position, how)));
            }
        }
        self.add_compile_switches(project, &sources)
    }

    /// The error for a missing file is only a warning unless a compiler reads the file.
    fn add_file(
        &mut self,
        project: &mut Project,
        (path, step): (Location, Option<xcpp_model::CustomStep>),
        listed: &ListedFile,
        directory: &Location,
    ) -> Result<()> {
        let tree = self.reader.tree;
        let folder = below(&path, directory).map_or("", |rest| split_leaf(rest).0);
        let folder = folder.trim_end_matches('/').into();
        let mut file = match step {
            Some(step) => {
                let file = ProjectFile::new(
                    step.outputs[0].clone().into(),
                    listed.kind(),
                    None,
                    &listed.place,
                );
                project.custom_steps.push(step);
                file
            }
            None => {
                let source = tree.find_file(&path).ok_or_else(|| {
                    let error = not_found(tree, "file", &path, &listed.place);
                    match listed.key.class() {
                        Class::File(FileKind::Other) => error.into_warning(),
                        _ => error,
                    }
                })?;
                ProjectFile::new(path, listed.kind(), Some(source), &listed.place)
            }
        };
        file.folder = folder;
        project.files.push(file);
        Ok(())
    }

    /// A project for the generated files that a directory asks for and no binary lists.
    pub(super) fn loose_files(
        &mut self,
        goals: &[&Prerequisite],
        workspace: &str,
        others: &[Project],
    ) -> Result<Option<Project>> {
        let steps = others.iter().flat_map(|project| &project.custom_steps);
        let mut made: Vec<_> = steps.map(|step| step.outputs[0].clone()).collect();
        let mut project = None;
        for Prerequisite { key, place, .. } in goals {
            match key.class() {
                Class::Unsupported(feature) => return Err(unsupported(feature, place)),
                Class::File(_) => {}
                _ => continue,
            }
            let step = self.generating_step(key)?;
            let Some(step) = step.filter(|step| !made.contains(&step.outputs[0])) else {
                continue;
            };
            let project = project.get_or_insert_with(|| {
                let name = format!("{workspace}-generated");
                let mut new = Project::new(
                    name,
                    Default::default(),
                    TargetKind::Utility,
                    place.clone(),
                    &super::ADVICE,
                );
                new.variants = xcpp_options::standard_variants(self.reader.compiler, place);
                new
            });
            made.push(step.outputs[0].clone());
            project.files.push(ProjectFile::new(
                step.outputs[0].clone().into(),
                FileKind::Other,
                None,
                place,
            ));
            project.custom_steps.push(step);
        }
        Ok(project)
    }
}
