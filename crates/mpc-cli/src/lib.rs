//! The `mwc` and `mpc` command lines.

mod report;

use report::Reporter;
use std::process::ExitCode;
use xcpp_mpc::{Installation, Options, Session};
use xcpp_mpc_templates::{Generator, ProjectType};
use xcpp_source::{Diagnostic, Diagnostics};
use xcpp_tree::VirtualTree;

/// Which of MPC's two programs to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    /// Generates workspaces and their projects.
    Mwc,
    /// Generates single projects.
    Mpc,
}

impl Tool {
    /// Also the extension of its inputs.
    fn name(self) -> &'static str {
        match self {
            Self::Mwc => "mwc",
            Self::Mpc => "mpc",
        }
    }
}

enum Failure {
    CommandLine(Diagnostic),
    Input(Diagnostics),
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Input(error.into())
    }
}

/// Runs the tool with the arguments that follow its name.
pub fn run(tool: Tool, arguments: Vec<String>) -> ExitCode {
    match try_run(tool, &arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::CommandLine(error)) => {
            report::print(&error.help(format!("`xcpp {} -help` lists the options", tool.name())));
            ExitCode::from(2)
        }
        Err(Failure::Input(errors)) => {
            errors.distinct().for_each(report::print);
            ExitCode::FAILURE
        }
    }
}

fn try_run(tool: Tool, arguments: &[String]) -> Result<(), Failure> {
    let start = xcpp_tree::paths::canonical(".".into());
    let start = start.map_err(|error| Diagnostic::io("find", ".", &error))?;
    let mut given = Options::default();
    given
        .apply(arguments, start.as_str())
        .map_err(Failure::CommandLine)?;
    if let Some(text) = report::information(tool, &given) {
        report::say(&text);
        return Ok(());
    }
    // With no roots, every path is a physical one.
    let tree = VirtualTree::new(Vec::new());
    let installation = Installation::find(&tree, start.as_str())?;
    let options = installation.options(&tree, start.as_str(), arguments)?;
    let types = project_types(&options).map_err(Failure::CommandLine)?;
    if options.template.is_none() {
        installation.root()?;
    }
    let reporter = Reporter::new(&installation);
    for project_type in types {
        // A project can list what an earlier type wrote, so each type reads the disk afresh.
        let tree = VirtualTree::new(Vec::new());
        tree.disk().keep_bytes();
        let target = project_type.target(tree.disk());
        let session = Session::new(
            &tree,
            &installation,
            start.as_str(),
            target,
            options.clone(),
        );
        let mut generator = Generator::new(&session, project_type, command_line(tool, arguments));
        let result = generate(tool, &session, &mut generator, &reporter);
        let mut messages = session.take_messages();
        messages.extend(tree.disk().take_problems());
        messages.extend(result.as_ref().err().cloned().unwrap_or_default());
        match result {
            Ok(count) if !messages.has_errors() => {
                reporter.finished(project_type, count, generator.tally(), &messages)
            }
            _ => return Err(Failure::Input(messages)),
        }
    }
    Ok(())
}

fn project_types(options: &Options) -> Result<Vec<ProjectType>, Diagnostic> {
    if options.recurse && !options.inputs.is_empty() {
        return Err(Diagnostic::error(
            "`-recurse` finds the inputs itself, so name none",
        ));
    }
    if options.types.is_empty() {
        let names = Vec::from_iter(ProjectType::names()).join(", ");
        let error = Diagnostic::error("no `-type` is given, and MPC.cfg has no `default_type`");
        return Err(error.note(format!("the types are {names}")));
    }
    options
        .types
        .iter()
        .map(|name| ProjectType::named(name))
        .collect()
}

/// Returns the number of projects.
fn generate<'s>(
    tool: Tool,
    session: &'s Session<'s>,
    generator: &mut Generator,
    reporter: &Reporter,
) -> Result<usize, Diagnostics> {
    let mut inputs = match session.options().recurse {
        true => session.find_inputs(&format!(".{}", tool.name())),
        false => session.options().inputs.clone(),
    };
    if inputs.is_empty() {
        inputs.push(".".to_owned());
    }
    let mut count = 0;
    for input in &inputs {
        let mut workspaces = match tool {
            Tool::Mwc => session.read_workspaces(input)?,
            Tool::Mpc => vec![session.read_projects(input)?],
        };
        for workspace in &mut workspaces {
            reporter.skipped(&workspace.skipped);
            match tool {
                Tool::Mwc => generator.write_workspace(workspace)?,
                Tool::Mpc => generator.write_projects(workspace)?,
            }
            count += workspace.projects.len();
        }
    }
    Ok(count)
}

/// On one line, because it goes into comments.
fn command_line(tool: Tool, arguments: &[String]) -> String {
    let quoted = arguments.iter().map(|argument| {
        let argument = argument.replace(char::is_control, " ");
        shlex::try_quote(&argument).map_or_else(|_| argument.clone(), String::from)
    });
    quoted.fold(format!("xcpp {}", tool.name()), |line, argument| {
        line + " " + &argument
    })
}
