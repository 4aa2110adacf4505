//! What the text of a workspace means.

use super::nesting::Nesting;
use super::scopes::{Keyword, ScopeId, Scopes};
use super::selection::Selection;
use super::setups::Setups;
use super::spelling::Spelling;
use super::{Input, Workspace};
use crate::project::Member;
use crate::relative::with_environment;
use crate::syntax::workspace::{Definition, Item};
use crate::syntax::{Line, Parent, TypeTest};
use crate::text::{as_unicode, base_name, directory_name, fill_stars};
use crate::{Assignment, Operator, Session, glob};
use rustc_hash::FxHashSet;
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::Location;

/// Each workspace of the input, still without projects, and the members that will give them.
pub(super) fn read<'s>(
    session: &'s Session<'s>,
    input: &Input,
) -> Result<Vec<(Workspace<'s>, Vec<Member>)>> {
    let mut nesting = Nesting::new(session.tree());
    let definitions = if input.file_name.is_empty() {
        vec![Definition {
            name: None,
            parents: Vec::new(),
            items: Vec::new(),
            place: input.place.clone(),
        }]
    } else {
        let file = session.locate(&input.directory, &input.file_name);
        nesting.open(file, &input.file_name, &input.place)?
    };
    let read_one = |definition| {
        let mut reader = Reader::new(session, input, &mut nesting);
        reader.definition(definition)?;
        reader.finish(definition)
    };
    definitions.iter().map(read_one).collect()
}

/// Where a line stands.
#[derive(Clone, Copy)]
struct Context<'a> {
    /// What its assignments change.
    scope: ScopeId,
    level: Level,
    /// The directory of the aggregated workspace that it is in, as from the main one.
    aggregated: Option<&'a str>,
}

#[derive(Clone, Copy, PartialEq)]
enum Level {
    /// Directly in the workspace, or in one of its bases.
    Top,
    /// In a block of any kind, or in an aggregated workspace.
    Inner,
}

/// Goes through the lines of one workspace, its bases and the workspaces that it aggregates.
struct Reader<'r, 's> {
    session: &'s Session<'s>,
    input: &'r Input,
    nesting: &'r mut Nesting<'s>,
    spelling: Spelling<'r>,
    scopes: Scopes,
    selection: Selection<'r>,
    name: Option<String>,
    associations: Vec<(String, Vec<String>)>,
    inherited: FxHashSet<Location>,
    /// How many lines with a path were read, whether or not they led to anything.
    path_lines: usize,
}

impl<'r, 's: 'r> Reader<'r, 's> {
    fn new(session: &'s Session<'s>, input: &'r Input, nesting: &'r mut Nesting<'s>) -> Self {
        let directory = &input.directory;
        Self {
            session,
            input,
            nesting,
            spelling: Spelling { session, directory },
            scopes: Scopes::new(),
            selection: Selection::new(session, directory),
            name: None,
            associations: Vec::new(),
            inherited: FxHashSet::default(),
            path_lines: 0,
        }
    }

    fn finish(self, definition: &Definition) -> Result<(Workspace<'s>, Vec<Member>)> {
        let (session, directory) = (self.session, &self.input.directory);
        let mut setups = Setups::new(session, directory, &self.scopes)?;
        let mut workspace = Workspace::new(self.input, definition.place.clone(), setups.whole());
        workspace.name = as_unicode(self.name.as_ref().unwrap_or(&workspace.name));
        workspace.associations = self.associations;
        let mut members = Vec::new();
        for chosen in self.selection.finish(&self.scopes, &definition.place) {
            let (path, file_name) = match &chosen.implicit_bases {
                Some(_) => (chosen.path.as_str(), ""),
                None => (directory_name(&chosen.path), base_name(&chosen.path)),
            };
            members.push(Member {
                path: path.to_owned(),
                directory: session.enter(directory, path),
                file_name: file_name.to_owned(),
                setup: setups.of(chosen.scope)?,
                bases: chosen.implicit_bases.unwrap_or_default(),
                place: chosen.place,
            });
        }
        Ok((workspace, members))
    }

    fn definition(&mut self, definition: &Definition) -> Result<()> {
        for parent in &definition.parents {
            self.inherit(parent)?;
        }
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
            scope: ScopeId::WHOLE,
            level: Level::Top,
            aggregated: None,
        };
        self.items(&definition.items, context)
    }

    fn inherit(&mut self, parent: &Parent) -> Result<()> {
        const EXTENSIONS: [&str; 2] = [".mwb", ".mwc"];
        let (session, directory) = (self.session, &self.input.directory);
        let (files, options) = (&session.files, session.options());
        let path = EXTENSIONS.iter().find_map(|extension| {
            let name = format!("{}{extension}", parent.name);
            let beside = files.search(&[directory], &name);
            beside.or_else(|| files.search(&options.include, &name))
        });
        let path =
            path.ok_or_else(|| session.missing_base(parent, EXTENSIONS, directory, options))?;
        let file = session.locate(directory, &path);
        if self.inherited.contains(&file) {
            return Ok(());
        }
        for definition in &self.nesting.open(file.clone(), &path, &parent.place)? {
            self.definition(definition)?;
        }
        self.nesting.close();
        self.inherited.insert(file);
        Ok(())
    }

    fn items(&mut self, items: &[Item], context: Context) -> Result<()> {
        for item in items {
            match item {
                Item::Path(line) => self.path_line(line, context),
                Item::Assign(assignment) => self.assign(assignment, context),
                Item::Scope(items) => self.block(items, context),
                Item::Exclude(tests, items) => self.exclude(tests, items, context),
                Item::Associate(name, items) => self.associate(name, items, context),
                Item::Specific(sides) if self.selects(&sides.tests) => {
                    self.specific(&sides.then, context)
                }
                Item::Specific(sides) => self.specific(&sides.otherwise, context),
            }?;
        }
        Ok(())
    }

    fn assign(&mut self, assignment: &Assignment, context: Context) -> Result<()> {
        let name = &assignment.name;
        let Some(keyword) = Keyword::named(name) else {
            return match context.level {
                // These are variables for types that xcpp does not write, such as `rpm_version`.
                Level::Inner => Ok(()),
                Level::Top => Err(Diagnostic::error(format!(
                    "a workspace has no keyword `{name}`"
                ))
                .at(&assignment.place)
                .note("it takes `cmdline` and `implicit`")),
            };
        };
        let mut assignment = assignment.clone();
        // Only here are variables replaced at once, so that one can stand for several words.
        if context.level == Level::Top && assignment.operator == Operator::Add {
            let disk = self.session.tree().disk();
            (assignment.value, _) =
                with_environment(&assignment.value, &self.input.directory, disk);
        }
        self.scopes.assign(context.scope, keyword, &assignment);
        Ok(())
    }

    fn block(&mut self, items: &[Item], outer: Context) -> Result<()> {
        let context = Context {
            scope: self.scopes.open(outer.scope),
            level: Level::Inner,
            ..outer
        };
        self.items(items, context)?;
        self.pin_directory(context);
        Ok(())
    }

    /// `specific` ignores the blocks around it. It changes the whole workspace, or in an aggregated
    /// one a copy of that.
    fn specific(&mut self, items: &[Item], outer: Context) -> Result<()> {
        let context = Context {
            scope: match outer.aggregated {
                Some(_) => self.scopes.open(ScopeId::WHOLE),
                None => ScopeId::WHOLE,
            },
            level: Level::Inner,
            ..outer
        };
        self.items(items, context)
    }

    fn exclude(&mut self, tests: &[TypeTest], items: &[Item], context: Context) -> Result<()> {
        if self.selects(tests) {
            let paths = self.spelling.named_paths(items, context.aggregated)?;
            self.selection.exclude(paths);
        } else if tests.iter().any(|test| test.negated) {
            // "Exclude for all but this type" also lists the paths for it.
            self.block(items, context)?;
        }
        Ok(())
    }

    fn associate(&mut self, name: &str, items: &[Item], context: Context) -> Result<()> {
        let paths = self.spelling.named_paths(items, context.aggregated)?;
        self.associations.push((name.to_owned(), paths));
        Ok(())
    }

    /// Whether the list of a `specific` or `exclude` means this target. Unlike in a project, `!type`
    /// only rules a type out and selects no other.
    fn selects(&self, tests: &[TypeTest]) -> bool {
        let session = self.session;
        let mut is_selected = false;
        for test in tests {
            let fits = if test.is_property {
                session.has_property(session.options(), &test.name)
            } else {
                session.is_type(test)
            };
            if test.negated && fits {
                return false;
            }
            is_selected |= fits || (test.negated && test.is_property);
        }
        is_selected
    }

    fn path_line(&mut self, line: &Line, context: Context) -> Result<()> {
        self.path_lines += 1;
        let path = self.spelling.entry(line, context.aggregated)?;
        if !glob::is_pattern(&path) {
            if path.ends_with(".mwc") {
                return self.aggregate(&path, line, context);
            }
            self.add(path, &line.place, context);
            return Ok(());
        }
        for path in self.spelling.matches(&path, line)? {
            if path.ends_with(".mwc") {
                self.aggregate(&path, line, context)?;
            } else if context.level == Level::Inner && self.session.target().keeps_oversights {
                (self.selection).add_unsearched(path, context.scope, &line.place);
            } else {
                self.add(path, &line.place, context);
            }
        }
        Ok(())
    }

    fn add(&mut self, path: String, place: &Place, context: Context) {
        let selection = &mut self.selection;
        match context.level {
            Level::Top => selection.add(path, place),
            Level::Inner => selection.add_in_block(path, context.scope, &self.scopes, place),
        }
    }

    /// Reads the first workspace of another file. In a block, it shares that block's settings.
    fn aggregate(&mut self, path: &str, line: &Line, outer: Context) -> Result<()> {
        let definition = self.open_aggregated(path, line)?;
        let directory = directory_name(path);
        let context = Context {
            scope: match outer.scope {
                ScopeId::WHOLE => self.scopes.open(ScopeId::WHOLE),
                block => block,
            },
            level: Level::Inner,
            aggregated: Some(directory),
        };
        let lines_before = self.path_lines;
        self.items(&definition.items, context)?;
        if self.path_lines == lines_before {
            self.add(directory.to_owned(), &definition.place, context);
        }
        self.pin_directory(context);
        self.nesting.close();
        Ok(())
    }

    fn open_aggregated(&mut self, path: &str, line: &Line) -> Result<Definition> {
        let file = self.session.locate(&self.input.directory, path);
        let first = self
            .nesting
            .open(file, path, &line.place)?
            .into_iter()
            .next();
        let definition = first.ok_or_else(|| line.error(format!("`{path}` has no workspace")))?;
        match definition.parents.first() {
            Some(parent) => Err(Diagnostic::error("an aggregated workspace cannot inherit")
                .at(&parent.place)
                .note_at("aggregated here", &line.place)),
            None => Ok(definition),
        }
    }

    /// In an aggregated workspace, `$PWD` is that workspace's directory.
    fn pin_directory(&mut self, context: Context) {
        if let Some(path) = context.aggregated {
            let directory = self.session.enter(&self.input.directory, path);
            self.scopes.replace_pwd(context.scope, &directory);
        }
    }
}
