//! From evaluated workspaces to files on disk.

use crate::library::Library;
use crate::project_type::{Family, ProjectType};
use crate::releases::WorkspaceRelease;
use crate::render::{Rendered, Renderer};
use crate::summary::{Summary, order_by_shared_sources};
use crate::workspace::{self, Names, References};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use xcpp_mpc::text::file_safe;
use xcpp_mpc::{Project, Session, Workspace};
use xcpp_source::{Diagnostic, Diagnostics, Result, restore_bytes};

/// Writes the files of one type. The session must be for that type's [target](ProjectType::target).
pub struct Generator<'s> {
    pub(crate) session: &'s Session<'s>,
    pub(crate) library: Library,
    pub(crate) release: WorkspaceRelease,
    /// The command line, for the comments of workspace files.
    pub(crate) command: String,
    names: Names,
    tally: Tally,
}

/// How many files were generated.
#[derive(Default)]
pub struct Tally {
    written: AtomicUsize,
    unchanged: AtomicUsize,
}

impl Tally {
    pub fn written(&self) -> usize {
        self.written.load(Ordering::Relaxed)
    }

    /// Those that were already right, and were left alone.
    pub fn unchanged(&self) -> usize {
        self.unchanged.load(Ordering::Relaxed)
    }
}

/// The values, or all the errors.
pub(crate) fn gather<T>(results: Vec<Result<T>>) -> Result<Vec<T>, Diagnostics> {
    let mut errors = Diagnostics::default();
    let values = results
        .into_iter()
        .filter_map(|result| errors.keep(result))
        .collect();
    if errors.has_errors() {
        Err(errors)
    } else {
        Ok(values)
    }
}

impl<'s> Generator<'s> {
    pub fn new(session: &'s Session<'s>, project_type: ProjectType, command: String) -> Self {
        Self {
            session,
            library: Library::new(session, project_type),
            release: WorkspaceRelease::of(session, project_type),
            command,
            names: Names::default(),
            tally: Tally::default(),
        }
    }

    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    pub(crate) fn family(&self) -> Family {
        self.library.project_type.family
    }

    /// Writes the project files only.
    pub fn write_projects(&self, workspace: &mut Workspace) -> Result<(), Diagnostics> {
        self.add_earlier_pages(workspace);
        let write = |project| self.write_project(project, None, true);
        gather(workspace.projects.par_iter().map(write).collect()).map(drop)
    }

    /// Writes the project files and the workspace files.
    pub fn write_workspace(&mut self, workspace: &mut Workspace) -> Result<(), Diagnostics> {
        if self.session.options().notoplevel {
            return self.write_projects(workspace);
        }
        self.add_earlier_pages(workspace);
        let workspace = &*workspace;
        let summarize = |project| Summary::new(project, &self.library);
        let mut summaries = gather(workspace.projects.par_iter().map(summarize).collect())?;
        // MPC modifies the name in such a dependency twice, and so loses it.
        let options = &workspace.setup.options;
        let is_renamed = options.apply_project && options.modified_name("*") != "*";
        if self.family() == Family::GnuAce && !is_renamed {
            order_by_shared_sources(&mut summaries);
        }
        let layout = workspace::Layout::new(
            self.session,
            self.library.project_type,
            workspace,
            &summaries,
            &mut self.names,
        );
        let references = layout.references(self, &summaries);
        // Automake has one file for each directory, so the projects become part of the workspace files.
        let has_own_files = self.family() != Family::Automake;
        let render = |(summary, references): (&mut Summary, Option<References>)| {
            let rendered =
                self.write_project(summary.project, references.as_ref(), has_own_files)?;
            summary.configurations = rendered.configurations;
            if !has_own_files {
                summary.text = rendered.text;
            }
            Ok(())
        };
        gather(
            summaries
                .par_iter_mut()
                .zip(references)
                .map(render)
                .collect(),
        )?;
        layout.write(self, &summaries)
    }

    /// MPC writes each HTML page before it reads the next project, which then lists it as documentation.
    fn add_earlier_pages(&self, workspace: &mut Workspace) {
        let options = self.session.options();
        if self.family() != Family::Html || options.into.is_some() {
            return;
        }
        let mut pages: FxHashMap<String, Vec<String>> = FxHashMap::default();
        for project in &mut workspace.projects {
            let earlier = pages.entry(project.directory().to_owned()).or_default();
            earlier.iter().for_each(|page| project.notice_file(page));
            earlier.push(file_safe(
                &self
                    .library
                    .project_type
                    .file_name(project.name(), project.options()),
            ));
        }
    }

    /// Returns what the main template gave. Its text is empty once it is written.
    fn write_project(
        &self,
        project: &Project,
        references: Option<&References>,
        writes_main: bool,
    ) -> Result<Rendered> {
        let (project_type, options) = (self.library.project_type, project.options());
        let inputs = self.library.inputs(project)?;
        let directory = self.output_directory(project.directory());
        let has_files = !options.notoplevel && !project.is_set("webapp");
        let mut main = Rendered::default();
        let mut markers = Vec::new();
        for name in project_type.templates(options) {
            let template = self.library.template(&name, project)?;
            let (output, arena) = (
                file_safe(&project_type.output_name(project, &name)),
                bumpalo::Bump::new(),
            );
            let rendered =
                Renderer::new(project, &self.library, &inputs, &arena, &output).render(&template);
            let mut rendered = rendered
                .map_err(|error| error.note_at("while writing this project", project.place()))?;
            for (name, text) in &rendered.other_files {
                self.write(&directory, name, text)?;
            }
            markers.append(&mut rendered.markers);
            if has_files && writes_main {
                let mut text = std::mem::take(&mut rendered.text);
                if let Some(references) = references {
                    text = references.insert_into(&text);
                }
                self.write(&directory, &output, &text)?;
            }
            if project_type.is_main_template(&name, options.language) {
                main = rendered;
            }
        }
        if options.genins {
            let name = file_safe(project.name()) + ".ins";
            self.write(&directory, &name, &crate::install::description(project, ""))?;
        }
        self.warn_of_unused_verbatim(project, &markers);
        Ok(main)
    }

    fn warn_of_unused_verbatim(&self, project: &Project, markers: &[String]) {
        let project_type = self.library.project_type.name;
        for block in project.verbatim() {
            if block.project_type == project_type
                && !block.lines.is_empty()
                && !markers.contains(&block.marker)
            {
                let message = format!(
                    "the `{project_type}` template has no place `{}` for this",
                    block.marker
                );
                self.session
                    .report(Diagnostic::warning(message).at(&block.place));
            }
        }
    }

    /// Where the files of a source directory go, which `-into` changes.
    pub(crate) fn output_directory(&self, directory: &str) -> String {
        match &self.session.options().into {
            Some(into) => [
                into,
                directory
                    .strip_prefix(self.session.start())
                    .unwrap_or(directory),
            ]
            .concat(),
            None => directory.to_owned(),
        }
    }

    pub(crate) fn write(&self, directory: &str, name: &str, text: &str) -> Result<()> {
        let path = format!("{directory}/{name}");
        let counter = match xcpp_tree::write_if_changed(path.as_str().into(), &restore_bytes(text))?
        {
            true => &self.tally.written,
            false => &self.tally.unchanged,
        };
        counter.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }
}
