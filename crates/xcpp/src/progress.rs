//! Shows a build as it runs: one changing line on a terminal, and plain lines anywhere else.

use crate::console;
use crate::trace::Trace;
use xcpp_executor::{Finished, Observer, Progress, Reason, command_lines};
use xcpp_graph::{Graph, RuleKind, StepId};
use xcpp_sharing::Origin;
use xcpp_source::Diagnostic;

const ERASE_LINE: &str = "\r\x1b[K";

/// Carries out the tasks of a graph, and says how each went.
pub trait Tasks: Sync {
    fn run(&self, step: StepId);

    /// What to add to the step's line, and what to show below it.
    fn report(&self, step: StepId) -> (String, String);
}

pub struct Display<'a> {
    tasks: Option<&'a dyn Tasks>,
    graph: &'a Graph,
    verbose: bool,
    /// Whether the last line is rewritten in place.
    is_live: bool,
    pub trace: Option<Trace>,
}

/// The line for a step, and with `verbose` its commands.
pub fn step_lines(
    graph: &Graph,
    step: StepId,
    number: usize,
    total: usize,
    verbose: bool,
) -> String {
    let step = &graph.steps[step];
    let mut text = format!("[{number}/{total}] {}\n", graph.description(step));
    if verbose {
        text.extend(
            command_lines(graph, step)
                .iter()
                .flat_map(|line| [line, "\n"]),
        );
    }
    text
}

impl<'a> Display<'a> {
    pub fn new(
        graph: &'a Graph,
        verbose: bool,
        trace: Option<Trace>,
        tasks: Option<&'a dyn Tasks>,
    ) -> Self {
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        Self {
            tasks,
            graph,
            verbose,
            is_live: !verbose && !is_dumb && console::is_terminal(),
            trace,
        }
    }

    fn show_live(&self, step: StepId, progress: Progress) {
        let done = progress.succeeded + progress.failed;
        let left = match progress.remaining.map_or(0, |time| time.as_secs()) {
            0 => String::new(),
            seconds @ ..100 => format!(", {seconds} s left"),
            seconds => format!(", {} min left", (seconds + 30) / 60),
        };
        let line = format!(
            "[{done}/{}{left}] {}",
            progress.total,
            self.graph.description(&self.graph.steps[step])
        );
        // A line that wraps cannot be erased. Wide characters take two columns.
        let size = terminal_size::terminal_size();
        let mut room = size.map_or(80, |(width, _)| usize::from(width.0));
        let fits = |character: &char| {
            room = room.saturating_sub(if character.is_ascii() { 1 } else { 2 });
            room > 0 && *character != '\n'
        };
        console::print(&format!(
            "{ERASE_LINE}{}",
            String::from_iter(line.chars().take_while(fits))
        ));
    }

    fn show_task(&self, step: StepId, (verdict, details): (String, String), progress: Progress) {
        if self.is_live && details.is_empty() {
            return self.show_live(step, progress);
        }
        self.end();
        let line = step_lines(
            self.graph,
            step,
            progress.succeeded + progress.failed,
            progress.total,
            false,
        );
        console::print(&format!("{}: {verdict}\n{details}", line.trim_end()));
    }

    pub fn end(&self) {
        if self.is_live {
            console::print(ERASE_LINE);
        }
    }
}

impl Observer for Display<'_> {
    fn started(&mut self, step: StepId, reason: &Reason, progress: Progress) {
        if let Some(trace) = &mut self.trace {
            trace.start(step, reason);
        }
        if self.is_live {
            self.show_live(step, progress);
        }
    }

    fn set_aside(&mut self, step: StepId) {
        if let Some(trace) = &mut self.trace {
            trace.finish(step, self.graph);
        }
    }

    fn finished(&mut self, finished: Finished, progress: Progress) {
        let Finished {
            step: id,
            mut output,
            failure,
            warnings,
            origin,
        } = finished;
        let (graph, step) = (self.graph, &self.graph.steps[id]);
        if let Some(trace) = &mut self.trace {
            trace.finish(id, graph);
        }
        if let Some(tasks) = self
            .tasks
            .filter(|_| graph[step.rule].kind == RuleKind::Task)
        {
            return self.show_task(id, tasks.report(id), progress);
        }
        if self.is_live && output.is_empty() && failure.is_none() && warnings.is_empty() {
            return self.show_live(id, progress);
        }
        self.end();
        let done = progress.succeeded + progress.failed;
        let remark = match origin {
            Origin::Here => "\n",
            Origin::Cache | Origin::RemoteCache => " (cached)\n",
            Origin::Worker => " (remote)\n",
        };
        console::print(
            &step_lines(graph, id, done, progress.total, self.verbose).replacen('\n', remark, 1),
        );
        if !output.is_empty() && !output.ends_with('\n') {
            output.push('\n');
        }
        // What a compiler says is a diagnostic; what a user's command says is its output.
        match graph[step.rule].kind {
            RuleKind::Script | RuleKind::Update if failure.is_none() => console::print(&output),
            _ => console::print_error(&output),
        }
        warnings.iter().for_each(console::show);
        if let Some(failure) = failure {
            let error = Diagnostic::error(format!("{} failed: {failure}", graph.description(step)));
            let commands = command_lines(graph, step)
                .into_iter()
                .filter(|_| !self.verbose);
            console::show(&commands.fold(error, |error, line| error.note(format!("ran: {line}"))));
        }
    }
}
