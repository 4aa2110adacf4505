//! Commands that a project asks for: events and custom steps.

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
    /// The reader already knows the text of the one output.
    Write(String),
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
    pub place: Place,
}
