//! Commands that a project asks for: events and custom steps.

use crate::{Language, Scope};
use xcpp_source::Place;
use xcpp_tree::{Location, LogicalPath};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ShellPart {
    /// Shell syntax, passed on as it is.
    Script(String),
    /// A path, which the consumer spells for the place where the command runs, and quotes.
    Path(Location),
    /// The quoted path of the program or library that the named project makes.
    BinaryOf(String),
    /// The same for a program that has to run on the build machine, whatever the target is.
    Tool(String),
    /// Like `Path`, but from the command's own directory where that is possible.
    RelativePath(Location),
    /// The words that start the target's compiler.
    Compiler(Language),
    /// The project's include directories and macros, as options.
    PreprocessorFlags,
    /// The quoted path at which the command may list what else it read, as a makefile rule.
    Depfile,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShellCommand {
    /// Joined with nothing between them.
    pub parts: Vec<ShellPart>,
    /// Where it runs: the build directory, or a directory of the virtual tree. In the second
    /// case it sees all roots merged, and what it writes lands in the root of generated files.
    pub directory: Option<LogicalPath>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventStage {
    PreBuild,
    PreLink,
    PostBuild,
}

/// A command that runs whenever its project is rebuilt. Its script may hold
/// [IDE macros](crate::ide_macros).
#[derive(Clone, Debug)]
pub struct Event {
    pub stage: EventStage,
    pub description: String,
    pub command: ShellCommand,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StepAction {
    Run(ShellCommand),
    /// The reader already knows the bytes of the one output.
    Write(Vec<u8>),
}

/// Makes files in the root of generated files, which lies above all other roots.
/// Several projects may hold the same step; it runs once.
#[derive(Clone, Debug)]
pub struct CustomStep {
    pub description: String,
    pub action: StepAction,
    /// Sources, or the outputs of other steps.
    pub inputs: Vec<Location>,
    pub outputs: Vec<LogicalPath>,
    /// Projects whose binaries the command runs. It reruns when one of them, or a shared library
    /// that one of them loads, changes.
    pub tools: Vec<String>,
    pub scope: Scope,
    /// The project that wrote the step down, and so runs it. `None` leaves it to the first that holds it.
    pub owner: Option<String>,
    /// Whether it is an error if the command leaves any one of its outputs unwritten.
    pub requires_every_output: bool,
    pub place: Place,
}

impl CustomStep {
    /// A step for every configuration, with no inputs yet.
    pub fn new(
        description: String,
        action: StepAction,
        outputs: Vec<LogicalPath>,
        place: &Place,
    ) -> Self {
        Self {
            description,
            action,
            inputs: Vec::new(),
            outputs,
            tools: Vec::new(),
            scope: Scope::Everywhere,
            owner: None,
            requires_every_output: false,
            place: place.clone(),
        }
    }

    /// The parts of its command. None if it has no command.
    pub fn parts(&self) -> &[ShellPart] {
        match &self.action {
            StepAction::Run(command) => &command.parts,
            StepAction::Write(_) => &[],
        }
    }
}
