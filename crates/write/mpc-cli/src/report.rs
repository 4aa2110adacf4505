//! Everything that the tools print.

use crate::coverage::PERL_TYPES;
use crate::{Tool, USE_PERL};
use std::collections::BTreeMap;
use std::io::Write;
use xcpp_mpc::{Installation, Options, Skipped};
use xcpp_mpc_templates::{ProjectType, Tally};
use xcpp_source::{Diagnostic, Diagnostics};

/// A closed pipe is no reason to stop generating, so errors of writing are ignored.
pub fn print(diagnostic: &Diagnostic) {
    _ = writeln!(anstream::stderr().lock(), "{}", diagnostic.render_styled());
}

pub fn note(text: &str) {
    _ = writeln!(std::io::stderr(), "note: {text}");
}

pub fn say(text: &str) {
    _ = writeln!(std::io::stdout(), "{}", text.trim_end());
}

/// The answer to an option that asks for text instead of files.
pub fn information(tool: Tool, options: &Options) -> Option<String> {
    let (name, types) = (tool.name(), Vec::from_iter(ProjectType::names()));
    if options.help {
        let purpose = match tool {
            Tool::Mwc => "Writes a workspace and its projects for each .mwc file or directory.",
            Tool::Mpc => "Writes the projects of each .mpc file or directory.",
        };
        let in_lines = |types: &[&str]| {
            let lines = Vec::from_iter(types.chunks(7).map(|line| line.join(" ")));
            lines.join(&format!("\n{:28}", ""))
        };
        let usage = include_str!("usage.txt").replace("{tool}", name);
        Some(
            usage
                .replace("{purpose}", purpose)
                .replace("{types}", &in_lines(&types))
                .replace("{perl_types}", &in_lines(&PERL_TYPES)),
        )
    } else if options.complete {
        let (options, types) = (Options::NAMES, [&types[..], &PERL_TYPES].concat().join(" "));
        let options = format!("{options} {}", &USE_PERL[1..]);
        Some(format!(
            "complete {name} 'c/-/({options})/' 'n/-type/({types})/'"
        ))
    } else {
        (options.version).then(|| format!("xcpp {name} {}", env!("CARGO_PKG_VERSION")))
    }
}

/// Prints what `logging` in MPC.cfg asks for.
pub struct Reporter {
    shows_warnings: bool,
    shows_skipped: bool,
    shows_totals: bool,
}

impl Reporter {
    pub fn new(installation: &Installation) -> Self {
        let levels = installation
            .setting("logging")
            .map(|levels| levels.replace(' ', ""));
        let shows = |level: &str| levels.as_ref().is_none_or(|levels| levels.contains(level));
        Self {
            shows_warnings: shows("warn=1"),
            shows_skipped: shows("detail=1"),
            shows_totals: shows("diag=1"),
        }
    }

    pub fn warning(&self, warning: Option<Diagnostic>) {
        warning
            .iter()
            .filter(|_| self.shows_warnings)
            .for_each(print);
    }

    /// One base project can rule out hundreds of projects, so each cause is explained once.
    pub fn skipped(&self, skipped: &[Skipped]) {
        let mut by_cause: BTreeMap<_, Vec<&Skipped>> = BTreeMap::new();
        for project in skipped {
            let is_shown = match project.feature {
                Some(_) => self.shows_skipped,
                None => self.shows_warnings && !project.is_implicit,
            };
            if is_shown {
                let place = project.explanation.place.as_ref().unwrap_or(&project.place);
                let cause = (&project.feature, &place.file().name, place.range().start);
                by_cause.entry(cause).or_default().push(project);
            }
        }
        for projects in by_cause.values() {
            let others = Vec::from_iter(projects[1..].iter().map(|project| project.name.as_str()));
            let mut explanation = projects[0].explanation.clone();
            if !others.is_empty() {
                explanation =
                    explanation.note(format!("also skipped for this: {}", others.join(", ")));
            }
            print(&explanation);
        }
    }

    pub fn finished(
        &self,
        project_type: ProjectType,
        projects: usize,
        tally: &Tally,
        warnings: &Diagnostics,
    ) {
        if self.shows_warnings {
            warnings.distinct().for_each(print);
        }
        if self.shows_totals {
            let count = |number: usize, what| {
                format!("{number} {what}{}", if number == 1 { "" } else { "s" })
            };
            let (projects, written) = (count(projects, "project"), count(tally.written(), "file"));
            say(&format!(
                "{}: {projects}; {written} written, {} unchanged",
                project_type.name,
                tally.unchanged()
            ));
        }
    }
}
