//! The `mwc` and `mpc` command lines.

mod coverage;
mod modules;
mod perl;
mod report;

use modules::Modules;
use report::Reporter;
use std::ffi::OsString;
use std::process::ExitCode;
use xcpp_mpc::{Installation, Options, Session};
use xcpp_mpc_templates::Generator;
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

    /// The end of the name of each Perl module that gives this tool a type.
    fn module_suffix(self) -> &'static str {
        match self {
            Self::Mwc => "WorkspaceCreator",
            Self::Mpc => "ProjectCreator",
        }
    }
}

/// The one option that MPC does not have.
const USE_PERL: &str = "-use_perl";

enum Failure {
    CommandLine(Diagnostic),
    Input(Diagnostics),
    /// MPC has to do this run, for this reason.
    NeedsPerl(String),
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Input(error.into())
    }
}

/// Runs the tool with the arguments that follow its name.
pub fn run(tool: Tool, arguments: Vec<OsString>) -> ExitCode {
    let start = match xcpp_tree::paths::canonical(".".into()) {
        Ok(start) => start.into_string(),
        Err(error) => return fail(&Diagnostic::io("find", ".", &error).into()),
    };
    // With no roots, every path is a physical one.
    let tree = VirtualTree::new(Vec::new());
    match run_without_perl(tool, &tree, &start, &arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::CommandLine(error)) => {
            report::print(&error.help(format!("`xcpp {} -help` lists the options", tool.name())));
            ExitCode::from(2)
        }
        Err(Failure::Input(errors)) => fail(&errors),
        Err(Failure::NeedsPerl(reason)) => {
            let installation = Installation::locate(tree.disk(), &start);
            let arguments = Vec::from_iter(arguments.into_iter().filter(|a| !asks_for_perl(a)));
            perl::hand_over(tool, &installation, &arguments, &reason)
                .unwrap_or_else(|error| fail(&error.into()))
        }
    }
}

fn fail(errors: &Diagnostics) -> ExitCode {
    errors.distinct().for_each(report::print);
    ExitCode::FAILURE
}

/// Like every option, it can have two dashes.
fn asks_for_perl(argument: &OsString) -> bool {
    let argument = argument.to_str().unwrap_or_default();
    argument == USE_PERL || argument.strip_prefix('-') == Some(USE_PERL)
}

fn run_without_perl(
    tool: Tool,
    tree: &VirtualTree,
    start: &str,
    arguments: &[OsString],
) -> Result<(), Failure> {
    if arguments.iter().any(asks_for_perl) {
        return Err(Failure::NeedsPerl(format!("`{USE_PERL}` is given")));
    }
    let arguments = arguments.iter().map(|word| Some(word.to_str()?.to_owned()));
    let arguments = &Option::<Vec<_>>::from_iter(arguments)
        .ok_or_else(|| Failure::NeedsPerl("xcpp takes only arguments in UTF-8".to_owned()))?;
    let mut given = Options::default();
    if let Err(mistake) = given.apply(arguments, start) {
        let modules = Modules::of(&Installation::locate(tree.disk(), start), tree.disk());
        coverage::check_options(&modules, arguments)?;
        return Err(Failure::CommandLine(mistake));
    }
    if let Some(text) = report::information(tool, &given) {
        report::say(&text);
        return Ok(());
    }
    let installation = Installation::find(tree, start)?;
    let options = installation.options(tree, start, arguments)?;
    check_inputs(&options).map_err(Failure::CommandLine)?;
    let modules = Modules::of(&installation, tree.disk());
    let types = coverage::project_types(tool, &modules, &options)?;
    if options.template.is_none() {
        installation.root()?;
    }
    let reporter = Reporter::new(&installation);
    reporter.warning(coverage::doubt(tool, &modules, &types));
    for project_type in types {
        // A project can list what an earlier type wrote, so each type reads the disk afresh.
        let tree = VirtualTree::new(Vec::new());
        tree.disk().keep_bytes();
        let target = project_type.target(tree.disk());
        let session = Session::new(&tree, &installation, start, target, options.clone());
        let mut generator = Generator::new(&session, project_type, command_line(tool, arguments));
        let result = generate(tool, &session, &mut generator, &reporter);
        if let Some(reason) = session.unanswered_helper() {
            return Err(Failure::NeedsPerl(reason.to_owned()));
        }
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

fn check_inputs(options: &Options) -> Result<(), Diagnostic> {
    if options.recurse && !options.inputs.is_empty() {
        return Err(Diagnostic::error(
            "`-recurse` finds the inputs itself, so name none",
        ));
    }
    Ok(())
}

/// An input that the other tool would read fails in its first line, which says little.
fn with_hint_of_other_tool(tool: Tool, input: &str, errors: Diagnostics) -> Diagnostics {
    let hint = match (tool, camino::Utf8Path::new(input).extension()) {
        (Tool::Mwc, Some("mpc")) => "a project file, which `xcpp mpc` reads",
        (Tool::Mpc, Some("mwc")) => "a workspace file, which `xcpp mwc` reads",
        _ => return errors,
    };
    let hinted = errors.distinct().cloned().map(|mut error| {
        error.help = vec![format!("by its name, `{input}` is {hint}")];
        error
    });
    let mut errors = Diagnostics::default();
    errors.extend(hinted);
    errors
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
        let workspaces = match tool {
            Tool::Mwc => session.read_workspaces(input),
            Tool::Mpc => session.read_projects(input).map(|projects| vec![projects]),
        };
        let mut workspaces =
            workspaces.map_err(|errors| with_hint_of_other_tool(tool, input, errors))?;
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
