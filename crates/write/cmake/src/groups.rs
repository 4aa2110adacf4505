//! Parts a project's sources by their switches.
//!
//! CMake can add a switch to one source but not take one away. So sources whose switches differ
//! from the project's form object libraries, which list all of theirs.

use crate::context::Context;
use std::borrow::Cow;
use xcpp_model::{Os, ProjectFile, ProjectId, Role, Setting, SwitchList, Tool};

/// Sources that share their switches.
pub struct Group<'a> {
    pub tool: Tool,
    /// For each variant of the project.
    pub switches: Vec<Cow<'a, SwitchList>>,
    pub files: Vec<&'a ProjectFile>,
}

/// The first group is for the project's own target. It is empty only if there is no source.
pub fn groups<'a>(context: &Context<'a>, id: ProjectId) -> Vec<Group<'a>> {
    let project = &context.request.workspace[id];
    let configurations = context.request.configurations.iter();
    let written: Vec<_> = configurations
        .flat_map(|c| project.variant_index(c))
        .collect();
    let is_same = |variant: usize, a: &SwitchList, b: &SwitchList| {
        let is_kept = |setting: &&std::sync::Arc<Setting>| {
            !matches!(setting.switch.role(), Role::CreatePch | Role::UsePch)
        };
        let [left, right] =
            [a, b].map(|list| list.iter().filter(is_kept).map(|s| (&s.switch, s.language)));
        left.eq(right)
            && project.precompiled_header(variant, a) == project.precompiled_header(variant, b)
    };
    let own = project
        .variants
        .iter()
        .map(|variant| Cow::Borrowed(&variant.compiler));
    let mut groups = vec![Group {
        tool: Tool::Compiler,
        switches: own.collect(),
        files: Vec::new(),
    }];
    for file in project
        .files
        .iter()
        .filter(|file| written.iter().any(|&v| project.compiles(file, v)))
    {
        let tool = file.kind.tool().unwrap_or(Tool::Compiler);
        if tool == Tool::Compiler && file.rules.is_empty() {
            groups[0].files.push(file);
        } else if tool == Tool::Compiler || context.request.os == Os::Windows {
            let switches: Vec<_> = (0..project.variants.len())
                .map(|v| project.switches_for(file, v))
                .collect();
            let fits = |group: &&mut Group| {
                group.tool == tool
                    && written
                        .iter()
                        .all(|&v| is_same(v, &group.switches[v], &switches[v]))
            };
            match groups.iter_mut().find(fits) {
                Some(group) => group.files.push(file),
                None => groups.push(Group {
                    tool,
                    switches,
                    files: vec![file],
                }),
            }
        }
    }
    if groups[0].files.is_empty() {
        let sizes = groups
            .iter()
            .map(|group| group.files.len() * usize::from(group.tool == Tool::Compiler));
        if let Some((_, largest)) = sizes.zip(0..).filter(|(size, _)| *size > 0).max() {
            groups[0] = groups.remove(largest);
        }
    }
    groups
}

/// The name of each group's target.
pub fn group_names(context: &Context, id: ProjectId, count: usize) -> Vec<String> {
    let name = context.targets.of(id);
    let parts = (1..count).map(|number| format!("{name}.part{number}"));
    [name.to_owned()].into_iter().chain(parts).collect()
}
