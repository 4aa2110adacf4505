//! The names of the programs and tests that project files define beside their own projects.

use super::{Node, Nodes};
use rustc_hash::FxHashMap;
use xcpp_model::{Project, Purpose, ShellPart, StepAction, TestAction};

/// Many projects have a test called `basic`, and many libraries a program of their own name. Such
/// a part gets the name of its project in front of its own.
pub fn make_names_unique(nodes: &mut Nodes) {
    if nodes.values().all(|node| node.projects().count() < 2) {
        return;
    }
    let mut users: FxHashMap<String, (usize, usize)> = FxHashMap::default();
    for project in nodes.values().flat_map(Node::projects) {
        let (all, exported_programs) = users.entry(project.name.to_lowercase()).or_default();
        *all += 1;
        *exported_programs +=
            usize::from(project.kind.is_program() && project.purpose == Purpose::Product);
    }
    for node in nodes.values_mut() {
        let Node::Projects(projects) = node else {
            continue;
        };
        let mut renamed = FxHashMap::default();
        for (part, _) in projects
            .iter_mut()
            .skip(1)
            .filter(|(part, _)| part.kind.is_program())
        {
            let (all, exported_programs) = users[&part.name.to_lowercase()];
            if all > 1 {
                let qualified = format!("{}-{}", part.owner(), part.name);
                let stem = std::mem::replace(&mut part.name, qualified);
                // The file keeps its name, unless it would overwrite another.
                for variant in part
                    .variants
                    .iter_mut()
                    .filter(|_| part.purpose == Purpose::Test || exported_programs == 1)
                {
                    variant.output.stem = Some(stem.clone());
                }
                renamed.insert(stem, part.name.clone());
            }
        }
        projects
            .iter_mut()
            .for_each(|(project, _)| follow_renaming(project, &renamed));
    }
}

/// In its own file, `$(PROGRAM:name)` goes on meaning the part.
fn follow_renaming(project: &mut Project, renamed: &FxHashMap<String, String>) {
    let of_tests = project
        .variants
        .iter_mut()
        .flat_map(|variant| &mut variant.tests)
        .filter_map(|test| match &mut test.action {
            TestAction::Script(parts) => Some(parts),
            _ => None,
        });
    let of_steps = project
        .custom_steps
        .iter_mut()
        .filter_map(|step| match &mut step.action {
            StepAction::Run(command) => Some(&mut command.parts),
            StepAction::Write(_) => None,
        });
    for part in of_tests.chain(of_steps).flatten() {
        if let ShellPart::BinaryOf(name) | ShellPart::Tool(name) = part
            && let Some(new) = renamed.get(name)
        {
            name.clone_from(new);
        }
    }
}
