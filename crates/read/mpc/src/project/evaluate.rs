//! Runs the statements of a project and of its bases.

use super::{Ancestor, Component, Project, Skipped, Verbatim};
use crate::relative::with_environment;
use crate::syntax::Parent;
use crate::syntax::project::{Definition, Statement, VerbatimBlock};
use crate::text::{as_unicode, file_safe, fill_stars};
use crate::{Session, Setup};
use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, Result};

/// How long a chain of base projects may be.
const MAX_INHERITANCE_DEPTH: usize = 128;
const NOT_IN_NAMES: &str = "/\\=?:&\"<>|#%";

/// One project file of a workspace, or one directory with an implicit project.
pub(crate) struct Member {
    /// From the workspace's directory.
    pub path: String,
    pub directory: String,
    /// Empty for an implicit project.
    pub file_name: String,
    pub setup: Arc<Setup>,
    /// The bases that `implicit` names.
    pub bases: Vec<String>,
    /// Where the workspace names it.
    pub place: Place,
}

pub(crate) enum Outcome<'s> {
    Project(Box<Project<'s>>),
    Skipped(Skipped),
}

/// Evaluates each project of a member.
pub(crate) fn evaluate<'s>(session: &'s Session<'s>, member: &Member) -> Result<Vec<Outcome<'s>>> {
    let definitions = if member.file_name.is_empty() {
        Arc::from([Definition {
            name: None,
            condition: Vec::new(),
            parents: Vec::new(),
            body: Ok(Vec::new()),
            place: member.place.clone(),
        }])
    } else {
        let location = session.locate(&member.directory, &member.file_name);
        (session.project_file(location)).map_err(|error| error.at(&member.place))?
    };
    let wanted = definitions
        .iter()
        .filter(|d| holds(d, session, &member.setup));
    let evaluate = |definition| {
        let mut project = Project::new(session, member, definition);
        project.read(member, definition)?;
        project.finish()
    };
    wanted.map(evaluate).collect()
}

fn holds(definition: &Definition, session: &Session, setup: &Setup) -> bool {
    let tests = definition.condition.iter();
    let required = tests.clone().filter(|test| !test.starts_with('!'));
    let avoided = tests.filter_map(|test| test.strip_prefix('!'));
    (required.flat_map(|names| names.split_whitespace())).all(|name| session.require(setup, name))
        && avoided
            .flat_map(str::split_whitespace)
            .all(|name| !setup.features.is_on(name))
}

impl<'s> Project<'s> {
    fn new(session: &'s Session<'s>, member: &Member, definition: &Definition) -> Self {
        let kinds = member.setup.options.language.file_kinds().iter();
        Self {
            session,
            setup: member.setup.clone(),
            place: definition.place.clone(),
            file_name: member.file_name.clone(),
            directory: member.directory.clone(),
            member_directory: member.path.clone(),
            plain_name: String::new(),
            variables: Default::default(),
            declared: Default::default(),
            edits: Default::default(),
            history: Vec::new(),
            components: kinds
                .map(|kind| Component::builtin(kind, session))
                .collect(),
            expansions: Default::default(),
            verbatim: Vec::new(),
            ancestors: Vec::new(),
            after_attributes: Vec::new(),
        }
    }

    fn read(&mut self, member: &Member, definition: &Definition) -> Result<()> {
        let setup = &member.setup;
        self.add_command_line_edits(&setup.options.value_template);
        if let Some(global) = &setup.global {
            self.apply_base(global, &mut Vec::new())?;
            self.ancestors.clear();
        }
        let extra = setup.options.base.iter().chain(&member.bases);
        let extra = extra.map(|name| Parent {
            name: name.clone(),
            place: definition.place.clone(),
        });
        for parent in definition.parents.iter().cloned().chain(extra) {
            self.inherit(&parent, &mut Vec::new())?;
        }
        let name = match &definition.name {
            Some(name) if name.contains(|c| NOT_IN_NAMES.contains(c)) => {
                let message = format!("a project's name cannot have any of `{NOT_IN_NAMES}`");
                return Err(Diagnostic::error(message).at(&definition.place));
            }
            Some(name) if name.contains('*') => fill_stars(&file_safe(name), &self.default_name()),
            Some(name) => file_safe(name),
            None => self.default_name(),
        };
        let name = as_unicode(&name);
        if self.options().apply_project {
            self.set_name(&self.options().modified_name(&name));
        } else {
            self.set_name(&name);
        }
        self.plain_name = name;
        self.run(definition)
    }

    /// `chain` holds the bases that are being read.
    fn inherit(&mut self, parent: &Parent, chain: &mut Vec<String>) -> Result<()> {
        const EXTENSIONS: [&str; 2] = [".mpb", ".mpc"];
        let (session, directory) = (self.session, &self.directory);
        let search = |extension| {
            let name = [parent.name.as_str(), extension].concat();
            self.setup.search(&session.files, directory, &name)
        };
        let missing = || session.missing_base(parent, EXTENSIONS, directory, self.options());
        let path = EXTENSIONS
            .into_iter()
            .find_map(search)
            .ok_or_else(missing)?;
        if let Some(start) = chain.iter().position(|known| *known == path) {
            let cycle = format!("{} -> {path}", chain[start..].join(" -> "));
            let message = format!("`{}` inherits from itself", parent.name);
            return Err(Diagnostic::error(message).at(&parent.place).note(cycle));
        }
        if chain.len() == MAX_INHERITANCE_DEPTH {
            let message = format!("bases are nested more than {MAX_INHERITANCE_DEPTH} deep");
            return Err(Diagnostic::error(message).at(&parent.place));
        }
        if self.ancestors.iter().any(|known| known.path == path) {
            return Ok(());
        }
        let definitions = session.project_file(self.locate(&path));
        self.ancestors.push(Ancestor {
            depth: chain.len(),
            path: path.clone(),
        });
        chain.push(path);
        let applied = definitions.and_then(|base| self.apply_base(&base, chain));
        chain.pop();
        applied.map_err(|error| inherited_at(error, &parent.place))
    }

    fn apply_base(&mut self, definitions: &[Definition], chain: &mut Vec<String>) -> Result<()> {
        for definition in definitions {
            if !holds(definition, self.session, &self.setup) {
                continue;
            }
            for parent in &definition.parents {
                self.inherit(parent, chain)?;
            }
            if definition.name.is_some() {
                let warning = Diagnostic::warning("the name of a base project is ignored");
                self.session.report(warning.at(&definition.place));
            }
            self.run(definition)?;
        }
        Ok(())
    }

    fn run(&mut self, definition: &Definition) -> Result<()> {
        for statement in definition.body.as_ref().map_err(Clone::clone)? {
            match statement {
                Statement::Assign(assignment) => self.assign_keyword(assignment)?,
                Statement::Specific(branches) => {
                    for assignment in self.select(branches) {
                        self.assign_specific(assignment)?;
                    }
                }
                Statement::Files(block) => self.add_files(block)?,
                Statement::Custom(block) => self.define_rule(block)?,
                Statement::Verbatim(block) => self.add_verbatim(block),
                Statement::Expand { name, candidates } => self.add_expansion(name, candidates),
            }
        }
        Ok(())
    }

    fn add_verbatim(&mut self, block: &VerbatimBlock) {
        let is_same =
            |v: &&mut Verbatim| v.project_type == block.project_type && v.marker == block.marker;
        match self.verbatim.iter_mut().find(is_same) {
            Some(earlier) if block.appends => earlier.lines.extend_from_slice(&block.lines),
            Some(earlier) => earlier.lines = block.lines.to_vec(),
            None => self.verbatim.push(Verbatim {
                project_type: block.project_type.clone(),
                marker: block.marker.clone(),
                lines: block.lines.to_vec(),
                place: block.place.clone(),
            }),
        }
    }

    fn add_expansion(&mut self, name: &str, candidates: &[String]) {
        let disk = self.session.tree().disk();
        let mut values = candidates
            .iter()
            .map(|c| with_environment(c, &self.directory, disk));
        if let Some((value, _)) = values.find(|(_, all_set)| *all_set) {
            let value = if value == "\"\"" {
                String::new()
            } else {
                value
            };
            self.expansions.entry(name.to_owned()).or_insert(value);
        }
    }
}

/// Adds a step to the chain of the error's place.
fn inherited_at(mut error: Diagnostic, parent: &Place) -> Diagnostic {
    let Some(place) = error.place.take() else {
        return error.at(parent);
    };
    let mut steps = Vec::from_iter(place.chain().cloned());
    steps.push(("inherited".to_owned(), parent.clone()));
    let link =
        |outer, (what, place): (String, Place)| Some(Arc::new((what, place.reached_via(outer))));
    error.at(&place.reached_via(steps.into_iter().rev().fold(None, link)))
}
