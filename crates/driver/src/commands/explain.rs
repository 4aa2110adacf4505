//! `xcpp explain`.

use crate::stored_plan::{self, Purpose};
use crate::{Console, Outcome, Selection, Session, input};
use std::fmt::Write;
use xcpp_executor::Reason;
use xcpp_graph::Step;
use xcpp_model::{Configuration, FileRule, Project, ProjectFile, SwitchList, Workspace};
use xcpp_resolve::View;
use xcpp_source::Place;
use xcpp_tree::{Location, paths};

/// Prints what is known of `subject`: a project, a fact or a file.
pub fn run(selection: &Selection, subject: &str, console: &dyn Console) -> Outcome {
    let session = Session::open(selection)?;
    let workspace = session.load_quietly(console)?;
    let configuration = session.configuration_to_show(&workspace)?;
    let mut text = String::new();
    if let Some(id) = workspace.find(subject) {
        explain_project(&mut text, &workspace[id], &configuration);
        if let Some((plan, _lock)) = xcpp_sharing::has_reports(&session.layout.build)
            .then(|| plan_as_last_built(&session, console))
            .flatten()
        {
            super::sharing::explain_project(&mut text, &plan.graph, &workspace[id], &configuration);
        }
    } else if !explain_fact(&mut text, &workspace, &configuration, subject) {
        let mut files = workspace
            .projects()
            .iter()
            .flat_map(|project| &project.files);
        let listed = files
            .find(|file| file.path.as_str() == subject)
            .map(|file| file.path.clone());
        let outputs = workspace
            .projects()
            .iter()
            .flat_map(|project| &project.custom_steps)
            .flat_map(|step| &step.outputs);
        let listed = listed.or_else(|| {
            Some(
                { outputs }
                    .find(|path| path.as_str() == subject)?
                    .clone()
                    .into(),
            )
        });
        let path = input::locate(&session.tree, subject).or_else(|error| listed.ok_or(error))?;
        explain_file(&mut text, &session, &workspace, &configuration, &path);
        let view = session.view_to_show(&workspace, &configuration);
        explain_rebuild(&mut text, &session, &view, &path, console);
    }
    console.print(&text);
    Ok(())
}

/// `subject` is `NAME` or `project.NAME`. Returns whether any project has such a fact.
fn explain_fact(
    text: &mut String,
    workspace: &Workspace,
    configuration: &Configuration,
    subject: &str,
) -> bool {
    for project in workspace
        .projects()
        .iter()
        .filter(|project| project.part_of.is_none())
    {
        let name = subject
            .strip_prefix(&format!("{}.", project.name))
            .unwrap_or(subject);
        if let Some(fact) = project
            .variant(configuration)
            .and_then(|variant| variant.facts.iter().find(|fact| fact.name == name))
        {
            _ = writeln!(text, "in project {}", project.name);
            super::facts::explain(text, fact);
        }
    }
    !text.is_empty()
}

/// The place, and the chain of imports or macros that led to it.
fn origin(place: &Place) -> String {
    let chain = place
        .chain()
        .map(|(how, from)| format!(", {how} at {from}"));
    format!("{place}{}", String::from_iter(chain))
}

fn explain_switches(text: &mut String, switches: &SwitchList) {
    for setting in switches.iter() {
        _ = writeln!(
            text,
            "    {:<40} added at {}",
            setting.switch.to_string(),
            origin(&setting.place)
        );
    }
    for (dropped, cause) in switches.dropped() {
        let is_taken_back = dropped.switch == cause.switch
            || cause.switch.value().is_none() && dropped.switch.value().is_some();
        let how = if is_taken_back {
            "removed".to_owned()
        } else {
            format!("removed by {}", cause.switch)
        };
        let (switch, added) = (format!("not {}", dropped.switch), &dropped.place);
        _ = writeln!(
            text,
            "    {switch:<40} added at {added}, {how} at {}",
            origin(&cause.place)
        );
    }
}

fn explain_project(text: &mut String, project: &Project, configuration: &Configuration) {
    _ = writeln!(
        text,
        "project {} ({}), defined at {}",
        project.name,
        project.kind.name(),
        project.place
    );
    for dependency in &project.dependencies {
        _ = writeln!(
            text,
            "  depends on {}, from {}",
            dependency.project,
            origin(&dependency.place)
        );
    }
    let Some(variant) = project.variant(configuration) else {
        _ = writeln!(text, "  has no configuration {configuration}");
        return;
    };
    variant
        .facts
        .iter()
        .for_each(|fact| super::facts::explain(text, fact));
    for (tool, switches) in [("compiler", &variant.compiler), ("linker", &variant.linker)] {
        _ = writeln!(text, "  {tool} switches for {configuration}:");
        explain_switches(text, switches);
    }
}

fn explain_file(
    text: &mut String,
    session: &Session,
    workspace: &Workspace,
    configuration: &Configuration,
    path: &Location,
) {
    let tree = &session.tree;
    _ = writeln!(text, "{path}");
    let entry = path.logical().and_then(|_| tree.entry(path));
    for (rank, root) in entry.iter().flat_map(|entry| entry.roots()).enumerate() {
        let relation = if rank == 0 {
            "comes from"
        } else if tree.is_file(path) {
            "hides"
        } else {
            "is merged with"
        };
        _ = writeln!(
            text,
            "  {relation} {} (root {})",
            tree.physical(path, root),
            root + 1
        );
    }
    let steps = workspace
        .projects()
        .iter()
        .flat_map(|project| project.steps_in(configuration));
    if let Some(step) =
        { steps }.find(|step| path.logical().is_some_and(|p| step.outputs.contains(p)))
    {
        _ = writeln!(
            text,
            "  is generated by `{}`, from {}",
            step.description,
            origin(&step.place)
        );
    }
    let mut is_listed = false;
    for project in workspace.projects() {
        if let Some(file) = project.files.iter().find(|file| file.path == *path) {
            is_listed = true;
            explain_membership(text, project, file, configuration);
        }
    }
    if !is_listed {
        text.push_str("  is in no project\n");
    }
}

fn explain_membership(
    text: &mut String,
    project: &Project,
    file: &ProjectFile,
    configuration: &Configuration,
) {
    let pattern = file.place.file().text[file.place.range()]
        .lines()
        .next()
        .unwrap_or("");
    _ = writeln!(
        text,
        "\nin project {}\n  added by {pattern} at {}",
        project.name,
        origin(&file.place)
    );
    let Some(index) = project.variant_index(configuration) else {
        _ = writeln!(text, "  the project has no configuration {configuration}");
        return;
    };
    for rule in file.rules_for(index) {
        if let FileRule::Exclude(place) = rule {
            _ = writeln!(text, "  excluded at {}", origin(place));
        }
    }
    if project.compiles(file, index) {
        _ = writeln!(text, "  switches for {configuration}:");
        explain_switches(text, &project.switches_for(file, index));
    } else {
        _ = writeln!(text, "  not compiled");
    }
}

/// Says nothing if this configuration cannot be planned here, for want of a compiler for instance.
fn explain_rebuild(
    text: &mut String,
    session: &Session,
    view: &View,
    path: &Location,
    console: &dyn Console,
) {
    let Some((plan, _lock)) = plan_as_last_built(session, console) else {
        return;
    };
    let graph = &plan.graph;
    let Ok(stale) = xcpp_executor::forecast(graph, &Vec::from_iter(graph.everything())) else {
        return;
    };
    let merged = path.logical().map(|logical| view.merged_path(logical));
    let real = session.tree.find_file(path);
    let is_this = |spelled: &str| {
        let absolute = Some(paths::resolve(&graph.directory, spelled));
        absolute == merged || absolute == real
    };
    text.push('\n');
    let mut is_stale = false;
    for (step, reason) in &stale {
        let step = &graph.steps[*step];
        let is_cause = !matches!(reason, Reason::Missing(_)) && reason.file().is_some_and(is_this);
        if is_cause || step.subject == path.as_str() || is_this(&graph[step.outputs[0]]) {
            is_stale = true;
            _ = writeln!(
                text,
                "will be rebuilt: {}, because {reason}",
                graph.description(step)
            );
        }
    }
    if !is_stale {
        text.push_str("up to date: nothing will be rebuilt for it\n");
    }
    for step in graph
        .steps
        .iter()
        .filter(|step| step.subject == path.as_str())
    {
        let lines = xcpp_executor::command_lines(graph, step);
        lines
            .iter()
            .for_each(|line| _ = writeln!(text, "command: {line}"));
    }
    let concerns_this =
        |step: &Step| step.subject == path.as_str() || is_this(&graph[step.outputs[0]]);
    super::sharing::explain(
        text,
        graph,
        graph.steps.iter().filter(|step| concerns_this(step)),
    );
}

/// Sharing changes the commands, so the plan has it if the last build did.
fn plan_as_last_built(
    session: &Session,
    console: &dyn Console,
) -> Option<(stored_plan::StoredPlan, Option<xcpp_executor::BuildLock>)> {
    let mut means = crate::Means::default();
    if xcpp_sharing::has_reports(&session.layout.build) {
        means.sharing.is_pretence = true;
    }
    stored_plan::prepare(&session.selection, &means, Purpose::Forecast, console).ok()
}
