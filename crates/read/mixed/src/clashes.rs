//! Several projects may hold the same custom step, but only one step may make a file.

use rustc_hash::FxHashMap;
use xcpp_model::{CustomStep, Project, ShellPart, StepAction};
use xcpp_source::Diagnostic;

/// An error for each step that makes a file which an earlier, different step makes too.
pub fn find(projects: &[Project]) -> Vec<Diagnostic> {
    let mut makers = FxHashMap::default();
    let mut errors = Vec::new();
    for project in projects {
        for step in &project.custom_steps {
            let clash = step.outputs.iter().find_map(|output| {
                let &mut (owner, other) = makers.entry(output).or_insert((project, step));
                let is_same = (&other.action, &other.outputs) == (&step.action, &step.outputs);
                (!is_same).then_some((output, owner, other))
            });
            errors.extend(clash.map(|(output, owner, other)| {
                Diagnostic::error(format!("two different commands make `{output}`"))
                    .at(&step.place)
                    .note(format!("this one is {}", origin(project, step)))
                    .note_at(
                        format!("the other is {}", origin(owner, other)),
                        &other.place,
                    )
            }));
        }
    }
    errors
}

fn origin(project: &Project, step: &CustomStep) -> String {
    let StepAction::Run(command) = &step.action else {
        return format!("of `{}`", project.name);
    };
    let parts = command.parts.iter().map(|part| match part {
        ShellPart::Script(text) | ShellPart::BinaryOf(text) => text,
        ShellPart::Path(path) => path.as_str(),
        _ => "",
    });
    format!("of `{}`: {}", project.name, String::from_iter(parts))
}
