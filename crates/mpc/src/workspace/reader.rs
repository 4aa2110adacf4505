//! Runs the statements of a workspace, of its bases and of the workspaces that it aggregates.

use super::{Input, Workspace};
use crate::project::Member;
use crate::relative::{way_to, with_environment};
use crate::syntax::workspace::{Definition, Item, parse};
use crate::syntax::{Line, Parent, TypeTest};
use crate::text::{as_unicode, directory_name, fill_stars, strip_pair};
use crate::{Assignment, Operator, Session};
use rustc_hash::FxHashSet;
use xcpp_source::{Diagnostic, Place, Result};

/// How deeply workspaces may inherit from and aggregate each other, and how many may be read in all.
const MAX_DEPTH: usize = 64;
const MAX_FILES: usize = 100_000;

/// The assignments that hold for some entries, wherever in the block they stand.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub cmdline: Option<String>,
    pub implicit: Option<String>,
    pub place: Option<Place>,
}

/// The scope of the workspace itself.
pub(super) const TOP: usize = 0;

pub(super) struct Entry {
    pub path: String,
    pub scope: usize,
    pub place: Place,
}

/// Where a statement stands.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub scope: usize,
    pub is_nested: bool,
    /// The directory of an aggregated workspace, from that of the main one.
    pub base: Option<&'a str>,
}

pub(super) struct Reader<'s, 'i> {
    pub session: &'s Session<'s>,
    pub input: &'i Input,
    pub scopes: Vec<Scope>,
    pub entries: Vec<Entry>,
    pub excluded: Vec<String>,
    /// The project files that the first `entries_searched` entries lead to.
    pub known: FxHashSet<String>,
    pub entries_searched: usize,
    name: Option<String>,
    associations: Vec<(String, Vec<String>)>,
    open_files: Vec<String>,
    files_read: usize,
    pub paths_read: usize,
}

pub(super) fn definitions(session: &Session, input: &Input) -> Result<Vec<Definition>> {
    if !input.file_name.is_empty() {
        return parse(
            &session
                .tree()
                .read(&session.locate(&input.directory, &input.file_name))?,
        );
    }
    Ok(vec![Definition {
        name: None,
        parents: Vec::new(),
        items: Vec::new(),
        place: input.place.clone(),
    }])
}

impl<'s, 'i> Reader<'s, 'i> {
    pub fn new(session: &'s Session<'s>, input: &'i Input) -> Self {
        let below_start =
            way_to(session.start(), &input.directory, false).unwrap_or_default() + "/";
        let from_here = |path: String| path.strip_prefix(&below_start).unwrap_or(&path).to_owned();
        Self {
            session,
            input,
            scopes: vec![Scope::default()],
            entries: Vec::new(),
            excluded: session
                .excluded_by_option()
                .into_iter()
                .map(from_here)
                .collect(),
            known: FxHashSet::default(),
            entries_searched: 0,
            name: None,
            associations: Vec::new(),
            open_files: Vec::new(),
            files_read: 0,
            paths_read: 0,
        }
    }

    pub fn read(mut self, definition: &Definition) -> Result<(Workspace<'s>, Vec<Member>)> {
        self.define(definition)?;
        let (setup, members) = self.members(&definition.place)?;
        let mut workspace = Workspace::new(self.input, definition.place.clone(), setup);
        workspace.name = as_unicode(&self.name.unwrap_or(workspace.name));
        workspace.associations = self.associations;
        Ok((workspace, members))
    }

    fn define(&mut self, definition: &Definition) -> Result<()> {
        definition
            .parents
            .iter()
            .try_for_each(|parent| self.inherit(parent))?;
        match &definition.name {
            Some(name) if name.contains(['/', '\\']) => {
                let error = Diagnostic::error("a workspace's name cannot have a slash");
                return Err(error.at(&definition.place));
            }
            Some(name) if name.contains('*') => {
                self.name = Some(fill_stars(name, self.input.default_name()));
            }
            Some(name) => self.name = Some(name.clone()),
            None => {}
        }
        let context = Context {
            scope: TOP,
            is_nested: false,
            base: None,
        };
        self.run(&definition.items, context)
    }

    fn inherit(&mut self, parent: &Parent) -> Result<()> {
        const EXTENSIONS: [&str; 2] = [".mwb", ".mwc"];
        let (session, directory) = (self.session, &self.input.directory);
        let directories = Vec::from_iter([directory].into_iter().chain(&session.options().include));
        let search = |extension| {
            session
                .files
                .search(&directories, &[parent.name.as_str(), extension].concat())
        };
        let missing = || session.missing_base(parent, EXTENSIONS, directory, session.options());
        let path = EXTENSIONS
            .into_iter()
            .find_map(search)
            .ok_or_else(missing)?;
        self.with_file(&path, &parent.place, |reader, definitions| {
            definitions
                .iter()
                .try_for_each(|definition| reader.define(definition))
        })
    }

    fn with_file(
        &mut self,
        path: &str,
        place: &Place,
        read: impl FnOnce(&mut Self, &[Definition]) -> Result<()>,
    ) -> Result<()> {
        let file = self
            .session
            .tree()
            .read(&self.session.locate(&self.input.directory, path));
        let file = file.map_err(|error| error.at(place))?;
        self.files_read += 1;
        if self.open_files.contains(&file.name) {
            let error = Diagnostic::error(format!("the workspace `{path}` contains itself"));
            return Err(error.at(place).note(format!(
                "{} -> {}",
                self.open_files.join(" -> "),
                file.name
            )));
        }
        if self.open_files.len() == MAX_DEPTH || self.files_read > MAX_FILES {
            let limits = format!("more than {MAX_DEPTH} deep, or more than {MAX_FILES} in all");
            return Err(Diagnostic::error(format!("workspaces are nested {limits}")).at(place));
        }
        self.open_files.push(file.name.clone());
        read(self, &parse(&file)?)?;
        self.open_files.pop();
        Ok(())
    }

    fn run(&mut self, items: &[Item], context: Context) -> Result<()> {
        for item in items {
            match item {
                Item::Path(line) => self.add_path(line, context)?,
                Item::Assign(assignment) => self.assign(assignment, context)?,
                Item::Exclude(tests, items) if self.selects(tests) => {
                    let paths = self.paths_in(items, context)?;
                    self.excluded.extend(paths);
                }
                // MPC reads a negated block that does not apply as a list of what to include.
                Item::Exclude(tests, items) if tests.iter().any(|test| test.negated) => {
                    self.run_in_new_scope(items, context)?;
                }
                Item::Exclude(..) => {}
                Item::Associate(name, items) => {
                    let paths = self.paths_in(items, context)?;
                    self.associations.push((name.clone(), paths));
                }
                Item::Specific(branches) => {
                    let holds = self.selects(&branches.tests);
                    let items = if holds {
                        &branches.then
                    } else {
                        &branches.otherwise
                    };
                    // What an aggregated workspace assigns here is lost, as in MPC.
                    let scope = if context.base.is_some() {
                        self.copy_of(TOP)
                    } else {
                        TOP
                    };
                    self.run(
                        items,
                        Context {
                            scope,
                            is_nested: true,
                            ..context
                        },
                    )?;
                }
                Item::Scope(items) => self.run_in_new_scope(items, context)?,
            }
        }
        Ok(())
    }

    fn copy_of(&mut self, scope: usize) -> usize {
        self.scopes.push(self.scopes[scope].clone());
        self.scopes.len() - 1
    }

    fn run_in_new_scope(&mut self, items: &[Item], context: Context) -> Result<()> {
        let scope = self.copy_of(context.scope);
        self.run_scope(
            items,
            Context {
                scope,
                is_nested: true,
                ..context
            },
        )
    }

    fn run_scope(&mut self, items: &[Item], context: Context) -> Result<()> {
        self.run(items, context)?;
        if let (Some(base), Some(cmdline)) = (context.base, &mut self.scopes[context.scope].cmdline)
        {
            *cmdline = cmdline.replace("$PWD", &self.session.enter(&self.input.directory, base));
        }
        Ok(())
    }

    /// Unlike in a project, `!type` never selects here; it only vetoes.
    fn selects(&self, tests: &[TypeTest]) -> bool {
        let applies = |test: &TypeTest| match test.is_property {
            true => self
                .session
                .has_property(self.session.options(), &test.name),
            false => self.session.is_type(test),
        };
        let selects = |test: &TypeTest| {
            if test.negated {
                test.is_property
            } else {
                applies(test)
            }
        };
        tests.iter().any(selects) && !tests.iter().any(|test| test.negated && applies(test))
    }

    fn assign(&mut self, assignment: &Assignment, context: Context) -> Result<()> {
        let mut value = assignment.value.trim().to_owned();
        if !context.is_nested && assignment.operator == Operator::Add {
            value = with_environment(&value, &self.input.directory, self.session.tree().disk()).0;
        }
        let scope = &mut self.scopes[context.scope];
        let slot = match assignment.name.as_str() {
            "implicit" => &mut scope.implicit,
            "cmdline" => {
                scope.place = Some(assignment.place.clone());
                &mut scope.cmdline
            }
            // These are variables of workspace types that xcpp does not write.
            _ if context.is_nested => return Ok(()),
            name => {
                let error = Diagnostic::error(format!("a workspace has no keyword `{name}`"));
                return Err(error
                    .at(&assignment.place)
                    .note("it takes `cmdline` and `implicit`"));
            }
        };
        match (assignment.operator, slot) {
            (Operator::Add, Some(old)) => old.extend([" ", &value]),
            (Operator::Subtract, Some(old)) => {
                let remove = |text: String, word| text.replacen(&format!(" {word} "), " ", 1);
                let words = strip_pair(&value, '"').split_whitespace();
                *old = words.fold(format!(" {old} "), remove).trim().to_owned();
            }
            (Operator::Subtract, None) => {}
            (_, slot) => *slot = Some(value),
        }
        Ok(())
    }

    pub fn aggregate(&mut self, entry: &Entry, outer: Context) -> Result<()> {
        let context = Context {
            scope: if outer.is_nested {
                outer.scope
            } else {
                self.copy_of(outer.scope)
            },
            is_nested: true,
            base: Some(directory_name(&entry.path)),
        };
        self.with_file(&entry.path, &entry.place, |reader, definitions| {
            let empty = || Diagnostic::error(format!("`{}` has no workspace", entry.path));
            let definition = definitions
                .first()
                .ok_or_else(|| empty().at(&entry.place))?;
            if let Some(parent) = definition.parents.first() {
                let error = Diagnostic::error("an aggregated workspace cannot inherit");
                return Err(error
                    .at(&parent.place)
                    .note_at("aggregated here", &entry.place));
            }
            let paths_before = reader.paths_read;
            reader.run_scope(&definition.items, context)?;
            if reader.paths_read > paths_before {
                return Ok(());
            }
            let (text, place) = (".".to_owned(), definition.place.clone());
            reader.add_path(&Line { text, place }, context)
        })
    }
}
