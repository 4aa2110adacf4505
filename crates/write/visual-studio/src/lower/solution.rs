//! Which projects a solution holds, and what each waits for.

use super::Context;
use crate::outline::{Guid, Member, Reference, Solution};
use crate::text::check_path;
use indexmap::IndexMap;
use xcpp_model::{Configuration, Os, ProjectId, TargetKind};
use xcpp_source::{Diagnostic, Result};

impl<'a> Context<'a> {
    pub fn solution(&self) -> Result<Solution<'a>> {
        let workspace = self.request.workspace;
        check_path(&workspace.name)?;
        let mut members = Vec::new();
        let mut positions = vec![None; workspace.projects().len()];
        for id in workspace.ids() {
            let project = &workspace[id];
            let configurations = project.variants.iter().map(|v| &v.configuration);
            let configurations: Vec<_> = configurations.filter(|c| c.suits(Os::Windows)).collect();
            let is_prebuilt = project.prebuilt.is_some();
            if configurations.is_empty() || (is_prebuilt && !self.request.show_prebuilt) {
                continue;
            }
            let names = configurations.iter().flat_map(|c| [&c.name, &c.platform]);
            for name in names.chain([&project.name]) {
                check_path(name).map_err(|error| error.at(&project.place))?;
            }
            positions[id.0] = Some(members.len());
            members.push(Member {
                id,
                name: &project.name,
                guid: Guid::named(project.directory.as_str()).child(&project.name),
                kind: if is_prebuilt {
                    TargetKind::Utility
                } else {
                    project.kind
                },
                configurations,
                references: Vec::new(),
            });
        }
        for member in &mut members {
            let needed = self.needed_by(member.id, &positions).into_iter();
            let references = needed.flat_map(|(id, links)| {
                Some(Reference {
                    member: positions[id.0]?,
                    links,
                })
            });
            member.references = references.collect();
        }
        let configurations = workspace
            .configurations()
            .iter()
            .filter(|c| c.suits(Os::Windows));
        let configurations: Vec<_> = configurations.collect();
        if configurations.is_empty() && !workspace.projects().is_empty() {
            return Err(self.no_configuration());
        }
        Ok(Solution {
            name: &workspace.name,
            configurations,
            members,
        })
    }

    /// The projects to build first, each with whether its library is linked.
    fn needed_by(&self, id: ProjectId, positions: &[Option<usize>]) -> IndexMap<ProjectId, bool> {
        let workspace = self.request.workspace;
        let mut needed = IndexMap::new();
        let mut pending = vec![id];
        // A project that is not in the solution passes on what it waits for.
        while let Some(from) = pending.pop() {
            for (to, _) in workspace.dependencies(from) {
                if needed.insert(to, false).is_none() && positions[to.0].is_none() {
                    pending.push(to);
                }
            }
        }
        for resolved in self.resolved {
            let before = resolved.unit(id).into_iter().flat_map(|unit| {
                resolved
                    .step_providers(unit)
                    .into_iter()
                    .chain(resolved.step_tools(unit))
            });
            needed.extend(before.filter(|&to| to != id).map(|to| (to, false)));
        }
        let is_built_library =
            |to: &ProjectId| workspace[*to].kind.is_library() && workspace[*to].prebuilt.is_none();
        needed.extend(
            self.always_linked(id)
                .into_iter()
                .filter(is_built_library)
                .map(|to| (to, true)),
        );
        needed
    }

    /// What a project links in every configuration. A reference cannot be for only some.
    pub(super) fn always_linked(&self, id: ProjectId) -> Vec<ProjectId> {
        let workspace = self.request.workspace;
        let all = self
            .resolved
            .iter()
            .filter(|resolved| resolved.unit(id).is_some());
        let first = all
            .clone()
            .take(1)
            .flat_map(|resolved| workspace.linked(id, resolved.configuration));
        let is_everywhere = |to: &ProjectId| {
            all.clone().all(|resolved| {
                resolved.unit(*to).is_some()
                    && workspace
                        .linked(id, resolved.configuration)
                        .any(|linked| linked == *to)
            })
        };
        first.filter(is_everywhere).collect()
    }

    fn no_configuration(&self) -> Diagnostic {
        let all = self.request.workspace.configurations().iter();
        let all: Vec<_> = all.map(Configuration::to_string).collect();
        Diagnostic::error("no configuration is for Windows, so Visual Studio has nothing to build")
            .at(&self.request.workspace.projects()[0].place)
            .note(format!("the configurations are: {}", all.join(", ")))
            .help("add one for the platform `x64`, `Win32` or `ARM64`")
    }
}
