//! Workspace files: which there are, what each lists, and what it is called.

mod autoconf;
mod automake;
mod cmake;
mod eclipse;
mod make;
mod order;
mod overview;
mod references;
mod solution;

pub(crate) use references::{Reference, with_references};

use crate::Generator;
use crate::generator::gather;
use crate::project_type::{Family, ProjectType};
use crate::summary::Summary;
use indexmap::IndexMap;
use order::Listing;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use xcpp_mpc::text::{base_name, file_safe};
use xcpp_mpc::{Edition, Session, Workspace};
use xcpp_source::{Diagnostics, Result};

/// The workspace files of one run, so that a second workspace in a directory gets another name.
#[derive(Default)]
pub(crate) struct Names {
    directories: FxHashSet<String>,
    paths: FxHashSet<String>,
}

/// The workspace files for one workspace: inner directories first, and its own last.
pub(crate) struct Layout<'a> {
    workspace: &'a Workspace<'a>,
    files: Vec<File>,
}

struct File {
    directory: String,
    workspace_name: String,
    file_name: String,
    is_top: bool,
    /// The position of each project among all, and its path from this directory.
    members: Vec<(usize, String)>,
}

/// All that a writer needs for one workspace file.
struct Page<'a> {
    generator: &'a Generator<'a>,
    workspace: &'a Workspace<'a>,
    all: &'a [Summary<'a>],
    file: &'a File,
    listing: Listing<'a>,
    /// With `\n` for the target's line break.
    text: String,
}

/// Adds a formatted line to a page.
macro_rules! put {
    ($page:expr) => { $page.text.push('\n') };
    ($page:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $page.text.extend([line.as_str(), "\n"]);
    }};
}
use put;

impl<'a> Layout<'a> {
    pub fn new(
        session: &Session,
        project_type: ProjectType,
        workspace: &'a Workspace<'a>,
        summaries: &[Summary],
        names: &mut Names,
    ) -> Self {
        let listed = summaries
            .iter()
            .enumerate()
            .filter(|(_, summary)| summary.is_listed);
        let mut members =
            Vec::from_iter(listed.map(|(index, summary)| (index, summary.path.clone())));
        members.sort_by(|(_, a), (_, b)| (a.contains('/'), a).cmp(&(b.contains('/'), b)));
        let mut files = Vec::new();
        if project_type.is_hierarchical() || session.options().hierarchy {
            add_subdirectories(session, &workspace.directory, &members, &mut files);
        }
        if !members.is_empty() {
            files.push(File {
                directory: workspace.directory.clone(),
                workspace_name: workspace.name.clone(),
                file_name: String::new(),
                is_top: true,
                members,
            });
        }
        files.retain_mut(|file| names.assign(file, project_type.family, session));
        // A way through `..` can reach a directory twice. The later file is the one that stays.
        let mut seen = FxHashSet::default();
        files.reverse();
        files.retain(|file| seen.insert((file.directory.clone(), file.file_name.clone())));
        files.reverse();
        Self { workspace, files }
    }

    fn page(&'a self, generator: &'a Generator, all: &'a [Summary], file: &'a File) -> Page<'a> {
        Page {
            generator,
            workspace: self.workspace,
            all,
            file,
            listing: Listing::new(generator, all, &file.members),
            text: String::new(),
        }
    }

    pub fn write(&self, generator: &Generator, all: &[Summary]) -> Result<(), Diagnostics> {
        let write = |file| self.page(generator, all, file).write();
        let (top, inner): (Vec<_>, Vec<_>) = self.files.iter().partition(|file| file.is_top);
        gather(inner.into_par_iter().map(write).collect())?;
        Ok(top.into_iter().try_for_each(write)?)
    }
}

fn add_subdirectories(
    session: &Session,
    directory: &str,
    members: &[(usize, String)],
    files: &mut Vec<File>,
) {
    let mut by_directory: IndexMap<&str, Vec<_>> = IndexMap::new();
    for (index, path) in members {
        let path = match session.installation().edition() {
            Edition::Four => path,
            Edition::Five => path.strip_prefix("./").unwrap_or(path),
        };
        if let Some((top, rest)) = path
            .split_once('/')
            .filter(|(top, _)| !matches!(*top, "" | ".") && !top.ends_with(':'))
        {
            by_directory
                .entry(top)
                .or_default()
                .push((*index, rest.to_owned()));
        }
    }
    for (name, mut members) in by_directory {
        members.sort_by(|(_, a), (_, b)| (a.contains('/'), a).cmp(&(b.contains('/'), b)));
        let directory = session.enter(directory, name);
        add_subdirectories(session, &directory, &members, files);
        files.push(File {
            workspace_name: base_name(&directory).to_owned(),
            directory,
            file_name: String::new(),
            is_top: false,
            members,
        });
    }
}

impl Names {
    /// Names the file. False if it must not be written, because a workspace of its own is there.
    fn assign(&mut self, file: &mut File, family: Family, session: &Session) -> bool {
        let (name, options) = (file.workspace_name.as_str(), session.options());
        let (stem, extension) = match family {
            Family::Cmake => {
                file.file_name = "CMakeLists.txt".to_owned();
                return true;
            }
            Family::GnuAce => ("GNUmakefile", ""),
            Family::Nmake if options.make_coexistence => ("Makefile", ".mak"),
            Family::Make | Family::Nmake => ("Makefile", ""),
            Family::Bmake => ("Makefile", ".bmak"),
            Family::Automake => ("Makefile", ".am"),
            Family::Html => (name, "_workspace.html"),
            Family::Vc6 => (name, ".dsw"),
            Family::VisualStudio(_) => (name, ".sln"),
        };
        let mut modified = options.modified_name(stem);
        if file.is_top && !self.directories.insert(file.directory.clone()) && stem != name {
            modified = format!("{modified}.{name}");
        }
        let path = |name: &str| format!("{}/{name}", file.directory);
        file.file_name = file_safe(&format!("{modified}{extension}"));
        if !file.is_top {
            return !self.paths.contains(&path(&file.file_name));
        }
        for number in 1.. {
            if self.paths.insert(path(&file.file_name)) {
                break;
            }
            file.file_name = file_safe(&format!("{modified}.{number}{extension}"));
        }
        true
    }
}

impl Page<'_> {
    fn write(mut self) -> Result<()> {
        let (generator, options) = (self.generator, self.generator.session.options());
        match generator.family() {
            Family::GnuAce | Family::Make | Family::Nmake | Family::Bmake => self.makefile()?,
            Family::Automake => self.automake()?,
            Family::Cmake => self.cmake_lists()?,
            Family::Html => self.html(),
            Family::Vc6 => self.vc6_workspace(),
            Family::VisualStudio(year) => self.solution(year),
        }
        let newline = generator.session.target().commands.newline;
        self.write_beside(&self.file.file_name, &self.text.replace('\n', newline))?;
        if self.file.is_top {
            self.listing.report_problems(generator.session);
        }
        if self.file.is_top && options.gendot {
            let name = format!("{}.dot", self.file.workspace_name);
            generator.write(&self.file.directory, &name, &self.graph())?;
        }
        Ok(())
    }

    fn output_directory(&self) -> String {
        self.generator.output_directory(&self.file.directory)
    }

    fn write_beside(&self, name: &str, text: &str) -> Result<()> {
        self.generator.write(&self.output_directory(), name, text)
    }

    /// Adds text that `-nocomments` leaves out.
    fn comment(&mut self, text: &str) {
        if !self.generator.session.options().nocomments {
            self.text.push_str(text);
        }
    }

    /// The lines that say where the file comes from, each starting with `mark`.
    fn origin(&self, mark: &str) -> String {
        format!(
            "{mark}\n\
             {mark} This file was generated by MPC.  Any changes made directly to\n\
             {mark} this file will be lost the next time it is generated.\n\
             {mark}\n\
             {mark} MPC Command:\n\
             {mark} {}\n",
            self.generator.command
        )
    }
}
