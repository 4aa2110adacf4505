//! The commands for one project.

use crate::cases::{Case, Cases, Driver};
use crate::context::Context;
use crate::names::identifier;
use crate::syntax::{Listing, Text, escape, fits_in_list};
use std::cell::RefCell;
use xcpp_model::{
    Binaries, DependencyKind, Os, Project, ProjectId, Role, Setting, Switch, TargetKind, Tool,
    Value, Variant, ide_macros,
};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_switches::GnuTarget;
use xcpp_tree::{Location, paths};

/// Stands for an argument while the table makes the words of a switch.
const HOLE: &str = "\0";

pub struct Target<'a> {
    pub context: &'a Context<'a>,
    pub id: ProjectId,
    pub project: &'a Project,
    pub name: &'a str,
    /// Never empty.
    pub cases: Cases<'a>,
    pub warnings: RefCell<Vec<Diagnostic>>,
}

/// Nothing for a project that lacks the platform.
pub fn write(context: &Context, id: ProjectId) -> Result<(String, Vec<Diagnostic>)> {
    let configurations = context.configurations_of(id);
    if configurations.is_empty() {
        return Ok(Default::default());
    }
    let project = &context.request.workspace[id];
    let target = Target {
        context,
        id,
        project,
        name: context.targets.of(id),
        cases: context.cases(&configurations),
        warnings: RefCell::default(),
    };
    let mut listing = Listing::default();
    target
        .write(&mut listing)
        .map_err(|error| error.at(&project.place))?;
    Ok((listing.0, target.warnings.into_inner()))
}

impl Target<'_> {
    fn write(&self, listing: &mut Listing) -> Result<()> {
        let project = self.project;
        let origin = if project.prebuilt.is_some() {
            ", prebuilt"
        } else {
            ""
        };
        listing.line(format!(
            "\n# {}: {}{origin}",
            project.name.escape_debug(),
            project.kind.name()
        ));
        self.refuse_missing(listing)?;
        if project.prebuilt.is_some() {
            listing.line(format!("add_library({} INTERFACE)", self.name));
            listing.add_to(
                "add_dependencies",
                self.name,
                "",
                &self.prerequisites(false),
            );
            self.write_linking(listing, self.name)?;
        } else if project.kind == TargetKind::Utility {
            self.write_utility(listing)?;
            if let Some(usage) = self.linkable_name(self.id) {
                listing.line(format!("add_library({usage} INTERFACE)"));
                self.write_linking(listing, &usage)?;
            }
        } else {
            let own_steps = self.write_generation(listing)?;
            self.write_compiled(listing, own_steps)?;
            self.write_linking(listing, self.name)?;
            self.write_outputs(listing)?;
            self.write_link_events(listing)?;
        }
        if project.kind.is_library() {
            self.write_usage(listing)?;
            let namespace = identifier(&self.context.request.workspace.name);
            listing.line(format!(
                "add_library({namespace}::{0} ALIAS {0})",
                self.name
            ));
        }
        self.leave_out_where_missing(listing)
    }

    /// The targets to build first. CMake knows by itself of those that are linked.
    pub fn prerequisites(&self, with_linked: bool) -> Vec<String> {
        let (context, workspace) = (self.context, self.context.request.workspace);
        let needed = workspace.dependencies(self.id).filter(|&(to, dependency)| {
            let is_linked =
                dependency.kind != DependencyKind::Order && workspace[to].kind.is_library();
            context.is_written(to) && (with_linked || !is_linked)
        });
        let names: indexmap::IndexSet<_> = needed
            .map(|(to, _)| context.targets.of(to).to_owned())
            .collect();
        names.into_iter().collect()
    }

    /// A library that is missing in some configuration is an error only when that one is chosen.
    fn refuse_missing(&self, listing: &mut Listing) -> Result<()> {
        let crate::Request {
            workspace,
            layout,
            tree,
            os,
            configurations,
            ..
        } = *self.context.request;
        for &index in self.cases.configurations {
            let wanted = configurations[index];
            let lacks = |id: &ProjectId| {
                workspace[*id].kind.is_library() && workspace[*id].variant(wanted).is_none()
            };
            let missing = workspace.linked(self.id).find(lacks).map(|id| {
                Diagnostic::error(format!(
                    "`{}` has no configuration `{wanted}`",
                    workspace[id].name
                ))
            });
            let unreleased = self
                .project
                .existing_binaries(self.variant_in(index), os, layout, tree)
                .err();
            let Some(error) = missing.or(unreleased) else {
                continue;
            };
            let types = &self.context.build_types;
            let (mode, named) = match index {
                0 => ("UNLESS", types[1..].concat()),
                _ => ("IF", types[index].clone()),
            };
            listing.command(
                "xcpp_refuse",
                &format!("\"{}\" {mode}", escape(&error.message)),
                &named,
            );
        }
        Ok(())
    }

    fn leave_out_where_missing(&self, listing: &mut Listing) -> Result<()> {
        let all = Vec::from_iter(0..self.context.variables.len());
        if self.cases.configurations.len() < all.len() && self.project.prebuilt.is_none() {
            let is_missing = |case: Case| !self.cases.configurations.contains(&case.configuration);
            let cases = self.context.cases(&all).by_configuration();
            let test = cases.text(|case| Ok(is_missing(case).then(|| Text::code("1"))))?;
            listing.command(
                "set_property",
                &format!("TARGET {} PROPERTY EXCLUDE_FROM_ALL", self.name),
                &[test.argument()],
            );
        }
        Ok(())
    }

    pub fn variant_index(&self, configuration: usize) -> usize {
        let index = self
            .project
            .variant_index(self.context.request.configurations[configuration]);
        index.expect("a target's cases have only its project's configurations")
    }

    pub fn variant_in(&self, configuration: usize) -> &Variant {
        &self.project.variants[self.variant_index(configuration)]
    }

    pub fn binaries(&self, configuration: usize) -> Option<Binaries> {
        let request = self.context.request;
        self.project
            .binaries(self.variant_in(configuration), request.os, request.layout)
    }

    /// Replaces IDE macros, as a command in the build directory sees them.
    pub fn expand(&self, text: &str, configuration: usize, place: &Place) -> Result<String> {
        if !text.contains("$(") {
            return Ok(text.to_owned());
        }
        let (request, binaries) = (self.context.request, self.binaries(configuration));
        let values = ide_macros::Values {
            workspace: &request.workspace.name,
            project: self.project,
            configuration: request.configurations[configuration],
            binaries: binaries.as_ref(),
            build_directory: &request.layout.build,
        };
        values.expand_at(text, place)
    }

    /// The spellings of a switch's argument. CMake compiles in a directory of its own, so every
    /// path is absolute.
    pub fn arguments(&self, setting: &Setting, case: Case) -> Result<Vec<Text>> {
        use Role::*;
        let crate::Request {
            view, tree, layout, ..
        } = *self.context.request;
        let (spell, role) = (&self.context.paths, setting.switch.role());
        let arguments = match setting.switch.value() {
            None => Ok(Vec::new()),
            Some(Value::Logical(path)) if matches!(role, Include | LibraryPath) => view
                .directories(path)
                .iter()
                .map(|path| spell.listed(path))
                .collect(),
            Some(Value::Logical(path)) => match Location::from(path.clone()) {
                path if view.has_file(&path) => {
                    spell.listed(&view.file(&path)).map(|text| vec![text])
                }
                path => Err(tree.not_found("file", &path)),
            },
            Some(Value::Text(text)) => {
                let text = self.expand(text, case.configuration, &setting.place)?;
                let path = || {
                    paths::resolve(
                        &layout.build,
                        text.trim_start_matches('@').replace('\\', "/"),
                    )
                };
                match role {
                    Include | LibraryPath | LinkerInput => spell.listed(&path()),
                    LinkerOutput => Ok(spell.in_text(&path())),
                    _ => element(&text),
                }
                .map(|text| vec![text])
            }
        };
        arguments.map_err(|error| error.at(&setting.place))
    }

    pub fn gnu_target(&self, case: Case) -> GnuTarget {
        GnuTarget {
            os: self.context.request.os,
            language: case.language,
            is_clang: case.driver == Driver::Clang,
        }
    }

    /// A switch as elements of a list of options.
    pub fn options(&self, tool: Tool, setting: &Setting, case: Case) -> Result<Vec<Text>> {
        let is_msvc = case.driver == Driver::Msvc;
        let expanded = |word: &String| {
            element(&self.expand(word, case.configuration, &setting.place)?)
                .map_err(|error| error.at(&setting.place))
        };
        Ok(match &setting.switch {
            Switch::Known(def, value) => {
                let hole = value.as_ref().map(|_| HOLE);
                let words = if is_msvc {
                    vec![def.msvc_word(hole)]
                } else {
                    def.gnu_words(hole, self.gnu_target(case))
                };
                let arguments = match value {
                    _ if words.is_empty() => return Ok(Vec::new()),
                    Some(Value::Text(sizes))
                        if !is_msvc && matches!(def.name, "/STACK" | "/HEAP") =>
                    {
                        vec![element(sizes.split(',').next().unwrap_or(sizes))?]
                    }
                    Some(_) => self.arguments(setting, case)?,
                    None => return Ok(words.iter().map(|word| Text::literal(word)).collect()),
                };
                let filled = |argument: &Text| {
                    together(Vec::from_iter(words.iter().map(
                        |word| match word.strip_suffix(HOLE) {
                            Some(start) => Text::literal(start).then(argument),
                            None => Text::literal(word),
                        },
                    )))
                };
                arguments.iter().map(filled).collect()
            }
            Switch::Msvc(word) if is_msvc => vec![expanded(word)?],
            Switch::Msvc(word) if self.context.request.os != Os::Windows => {
                self.warnings
                    .borrow_mut()
                    .push(xcpp_model::unknown_switch(tool, word).at(&setting.place));
                Vec::new()
            }
            Switch::Gnu(words) if !is_msvc => match &words[..] {
                [word] => vec![expanded(word)?],
                _ => {
                    let words = words
                        .iter()
                        .map(|word| self.expand(word, case.configuration, &setting.place));
                    vec![element(&format!(
                        "SHELL:{}",
                        xcpp_graph::quote::posix_line(words.collect::<Result<Vec<_>>>()?)
                    ))?]
                }
            },
            Switch::Msvc(_) | Switch::Gnu(_) | Switch::Library(_) => Vec::new(),
        })
    }
}

pub fn element(text: &str) -> Result<Text> {
    fits_in_list(text)
        .then(|| Text::element(text))
        .ok_or_else(|| {
            Diagnostic::error(format!("CMake cannot pass `{text}` to a tool"))
                .note("an unmatched square bracket or a final backslash breaks its lists")
        })
}

/// CMake drops an option that it has seen before, unless it is part of a `SHELL:` group.
fn together(mut words: Vec<Text>) -> Text {
    if words.len() == 1 {
        return words.remove(0);
    }
    let quote = Text::literal("\"");
    let words = words.iter().enumerate();
    words.fold(Text::code("SHELL:"), |all, (index, word)| {
        let all = all.then(&Text::code(if index == 0 { "" } else { " " }));
        match word.argument().starts_with('"') {
            true => all.then(&quote).then(word).then(&quote),
            false => all.then(word),
        }
    })
}
