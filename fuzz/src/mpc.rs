//! Drives the reader of MPC workspaces and projects.

use crate::{show, show_placed, tree_with};
use xcpp_mpc::{Installation, Invocation, Project, Session, Target};

/// Reads `all.mwc`, which is the default workspace unless `path` names it.
pub fn read(path: &str, contents: &[u8]) {
    if path != "all.mwc" {
        tree_with("all.mwc", b"workspace {\n}\n");
    }
    let tree = tree_with(path, contents);
    let (installation, start) = (Installation::default(), tree.roots()[0].as_str());
    let options = installation.options(&tree, start, &[]).unwrap();
    let target = Target {
        names: vec!["make"],
        windows_paths: contents.len() % 2 == 1,
        ..Target::default()
    };
    let session = Session::new(&tree, &installation, start, target, options);
    match session.read_workspaces("all.mwc") {
        Ok(workspaces) => workspaces
            .iter()
            .flat_map(|w| &w.projects)
            .for_each(use_project),
        Err(errors) => errors.distinct().for_each(show_placed),
    }
    session.take_messages().distinct().for_each(show);
}

/// Values and commands are expanded only when a writer asks for them.
fn use_project(project: &Project) {
    for (_, value) in project.variables() {
        project.fill_in_value(&project.expand(value));
    }
    for rule in project.components().iter().filter(|c| c.is_custom()) {
        for step in project.custom_steps(rule) {
            let run = Invocation {
                input: Some(&step.input),
                outputs: Some(&step.outputs),
            };
            project.fill_in_command(rule, rule.rule_setting("command").unwrap_or_default(), run);
        }
    }
}
