//! The commands for one project.

use crate::cases::{Case, Cases};
use crate::context::Context;
use crate::names::identifier;
use crate::syntax::{Listing, Text, escape};
use indexmap::IndexSet;
use xcpp_model::{Project, ProjectId, Switch, TargetKind};
use xcpp_resolve::{Resolved, Unit, Wait};
use xcpp_source::{Diagnostic, Result};

pub struct Target<'a> {
    pub context: &'a Context<'a>,
    pub id: ProjectId,
    pub project: &'a Project,
    pub name: &'a str,
    /// Never empty.
    pub cases: Cases<'a>,
}

/// Which prerequisites of a project CMake has to be told of.
#[derive(Clone, Copy, PartialEq)]
pub enum Prerequisites {
    All,
    /// CMake knows by itself of the targets that are linked.
    NotLinked,
}

/// Nothing for a project that lacks the platform.
pub fn write(context: &Context, id: ProjectId) -> Result<String> {
    let configurations = context.configurations_of(id);
    let project = &context.request.workspace[id];
    let target = Target {
        context,
        id,
        project,
        name: context.targets.of(id),
        cases: context.cases(&configurations),
    };
    let mut listing = Listing::default();
    if !configurations.is_empty() {
        target
            .write(&mut listing)
            .map_err(|error| with_place(error, project))?;
    }
    Ok(listing.0)
}

impl<'a> Target<'a> {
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
        self.refuse_missing(listing);
        if project.prebuilt.is_some() {
            listing.line(format!("add_library({} INTERFACE)", self.name));
            listing.add_to(
                "add_dependencies",
                self.name,
                "",
                &self.prerequisites(Prerequisites::All),
            );
        } else if project.kind == TargetKind::Utility {
            self.write_utility(listing)?;
        } else {
            let own_steps = self.write_generation(listing)?;
            let links = self.links()?;
            self.write_compiled(listing, &links, own_steps)?;
            self.write_linking(listing, &links)?;
            self.write_outputs(listing, &links)?;
            self.write_link_events(listing)?;
            self.write_host_tool(listing)?;
        }
        self.write_interface(listing)?;
        if project.kind.is_library() {
            let namespace = identifier(&self.context.request.workspace.name);
            listing.line(format!(
                "add_library({namespace}::{0} ALIAS {0})",
                self.name
            ));
        }
        self.leave_out_where_missing(listing)?;
        if !self
            .units()
            .any(|(resolved, _)| resolved.is_default(self.id))
        {
            let line = format!(
                "set_property(TARGET {} PROPERTY EXCLUDE_FROM_ALL ON)",
                self.name
            );
            let is_test = project.purpose == xcpp_model::Purpose::Test;
            listing.line(if is_test {
                format!("if(NOT XCPP_TESTS)\n  {line}\nendif()")
            } else {
                line
            });
        }
        Ok(())
    }

    /// The project in one of its cases.
    pub fn at(&self, case: Case) -> (&'a Resolved<'a>, &'a Unit<'a>) {
        let resolved = self.context.resolved(case);
        (
            resolved,
            resolved
                .unit(self.id)
                .expect("a target's cases have only its project's configurations"),
        )
    }

    /// The project in each of its configurations, for what does not depend on the compiler.
    pub fn units(&self) -> impl Iterator<Item = (&'a Resolved<'a>, &'a Unit<'a>)> {
        self.cases
            .by_configuration()
            .all()
            .into_iter()
            .map(|case| self.at(case))
    }

    /// The targets to build first.
    pub fn prerequisites(&self, which: Prerequisites) -> Vec<String> {
        let workspace = self.context.request.workspace;
        let is_linked = |(id, wait): &(ProjectId, Wait)| {
            *wait == Wait::Headers && workspace[*id].prebuilt.is_none()
        };
        let all = self
            .units()
            .flat_map(|(resolved, unit)| resolved.prerequisites(unit));
        let told =
            all.filter(|prerequisite| which == Prerequisites::All || !is_linked(prerequisite));
        let ids = IndexSet::<_>::from_iter(told.map(|(id, _)| id));
        ids.into_iter()
            .map(|id| self.context.targets.of(id).to_owned())
            .collect()
    }

    /// A library that is missing in some configuration is an error only when that one is chosen.
    fn refuse_missing(&self, listing: &mut Listing) {
        for (&index, (resolved, unit)) in self.cases.configurations.iter().zip(self.units()) {
            let Some(error) = resolved
                .missing_library(unit)
                .or_else(|| unit.not_released.clone())
            else {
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
}

/// Flags have no places, so the switch that an error quotes is looked for among the project's.
fn with_place(error: Diagnostic, project: &Project) -> Diagnostic {
    let is_quoted = |text: &str| !crate::syntax::fits_in_list(text) && error.message.contains(text);
    let lists = project.variants.iter().flat_map(|v| {
        [
            &v.compiler,
            &v.public_compiler,
            &v.resource_compiler,
            &v.linker,
            &v.public_linker,
        ]
    });
    let culprit = lists
        .flat_map(|list| list.iter())
        .find(|setting| match &setting.switch {
            Switch::Gnu(words) => words.iter().any(|word| is_quoted(word)),
            Switch::Msvc(word) => is_quoted(word),
            other => other
                .value()
                .is_some_and(|value| is_quoted(&value.to_string())),
        });
    let place = culprit.map_or(&project.place, |setting| &setting.place);
    error.at(place)
}
