//! Chooses tests, and makes them steps of the build, so that each runs as soon as it can.

use crate::stored_plan::StoredPlan;
use xcpp_graph::{FileId, Graph, Rule, RuleKind, StepId, Test};
use xcpp_source::{Diagnostic, Result};

/// The tests of these projects, or of all, whose titles hold `filter`. Those of one project stand together.
pub fn choose(plan: &StoredPlan, projects: &[String], filter: Option<&str>) -> Result<Vec<Test>> {
    plan.files_of(projects)?;
    let all = &plan.graph.tests;
    let is_of = |test: &Test, project: &String| test.suite == *project || test.project == *project;
    if let Some(project) = projects
        .iter()
        .find(|project| !all.iter().any(|test| is_of(test, project)))
    {
        return Err(Diagnostic::error(format!("`{project}` has no tests")));
    }
    let of_projects = all
        .iter()
        .filter(|test| projects.is_empty() || projects.iter().any(|project| is_of(test, project)));
    let mut chosen = Vec::from_iter(
        of_projects
            .filter(|test| filter.is_none_or(|text| test.title.contains(text)))
            .cloned(),
    );
    if let Some(text) = filter.filter(|_| chosen.is_empty() && !all.is_empty()) {
        let error = Diagnostic::error(format!("no test has `{text}` in its name"))
            .suggest(text, all.iter().map(|test| &test.name));
        return Err(error.help("`xcpp test --list` shows the names"));
    }
    chosen.sort_by(|a, b| a.suite.cmp(&b.suite));
    Ok(chosen)
}

/// Adds a task for each test. Returns the step of the first, and the files to ask for.
pub fn add_tasks(graph: &mut Graph, tests: &[Test]) -> (StepId, Vec<FileId>) {
    let (first, rule) = (
        graph.steps.len(),
        graph.add_rule(Rule::new(RuleKind::Task, "test", Vec::new())),
    );
    let tasks = tests.iter().enumerate().map(|(number, test)| {
        let name = graph.file(format!(".xcpp/test/{number}"));
        graph.add_step(rule, &test.title, test.needs.clone(), vec![name]);
        name
    });
    (first, tasks.collect())
}

/// Takes away every step, for a build that another tool has done.
pub fn forget_build(graph: &mut Graph) {
    graph.tests.iter_mut().for_each(|test| test.needs.clear());
    graph.steps.clear();
}
