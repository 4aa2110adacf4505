//! The configurations of a solution, and what each means for each project.

use super::Row;
use crate::summary::Summary;
use std::collections::BTreeSet;

/// `Debug` for `Debug|Win32`.
pub(super) fn name_of(configuration: &str) -> &str {
    configuration
        .split_once('|')
        .map_or(configuration, |(name, _)| name)
}

/// Whether it is for .NET, whose code runs on every processor.
fn is_portable(configuration: &str) -> bool {
    configuration.contains("Any CPU") || configuration.contains(".NET")
}

/// What the solution does with a project in one of its configurations.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Treatment {
    Skip,
    Build,
    Deploy,
}

impl Treatment {
    fn of(project: &Summary, configuration: &str) -> Self {
        if configuration.contains("Win32") || configuration.contains("x64") {
            Self::Build
        } else if project.is_host_only {
            Self::Skip
        } else if project.is_custom_only {
            Self::Build
        } else {
            Self::Deploy
        }
    }
}

pub(super) struct Configurations {
    year: u16,
    /// The sorted `NAME|PLATFORM` of each row.
    by_project: Vec<Vec<String>>,
    of_solution: BTreeSet<String>,
}

impl Configurations {
    pub fn new(rows: &[Row], year: u16) -> Self {
        let of_row = |row: &Row| {
            let mut own = Vec::from_iter(row.summary.configurations.iter().cloned());
            own.sort_unstable();
            own
        };
        let by_project = Vec::from_iter(rows.iter().map(of_row));
        let all = by_project
            .iter()
            .flatten()
            .map(|own| in_solution(own, year));
        let of_solution = BTreeSet::from_iter(all)
            .into_iter()
            .map(str::to_owned)
            .collect();
        Self {
            year,
            by_project,
            of_solution,
        }
    }

    /// The lines that declare the solution's configurations.
    pub fn declarations(&self) -> String {
        let line = |(number, name)| match self.year {
            ..2003 => format!("\t\tConfigName.{number} = {name}\n"),
            _ => format!("\t\t{name} = {name}\n"),
        };
        self.of_solution.iter().enumerate().map(line).collect()
    }

    /// The lines that choose a configuration of each project for those of the solution.
    pub fn mappings(&self, rows: &[Row]) -> String {
        let is_mixed = self.of_solution.iter().any(|name| is_portable(name));
        let mut lines = String::new();
        for (row, own) in rows.iter().zip(&self.by_project) {
            let mut map = |from: &str, to: &str, treatment: Treatment| {
                for (setting, least) in [
                    ("ActiveCfg", Treatment::Skip),
                    ("Build.0", Treatment::Build),
                    ("Deploy.0", Treatment::Deploy),
                ] {
                    if treatment >= least {
                        let guid = row.summary.guid.as_str();
                        lines.extend(["\t\t{", guid, "}.", from, ".", setting, " = ", to, "\n"]);
                    }
                }
            };
            if is_mixed {
                for same_name in own.chunk_by(|a, b| name_of(a) == name_of(b)) {
                    for missing in self.missing_beside(same_name) {
                        map(missing, &same_name[0], Treatment::Build);
                    }
                    same_name
                        .iter()
                        .for_each(|own| map(own, own, Treatment::Build));
                }
            } else if own.is_empty() {
                for name in &self.of_solution {
                    map(name, &format!("{name}|.NET"), Treatment::Build);
                }
            } else {
                for own in own {
                    map(
                        in_solution(own, self.year),
                        own,
                        Treatment::of(row.summary, own),
                    );
                }
            }
        }
        lines
    }

    /// The solution's configurations of the same name as these, but for other platforms.
    fn missing_beside(&self, own: &[String]) -> impl Iterator<Item = &String> {
        let prefix = format!("{}|", name_of(&own[0]));
        let all = self.of_solution.iter();
        all.filter(move |other| other.starts_with(&prefix) && !own.contains(other))
    }
}

/// Before 2005, the configurations of a solution have no platform.
fn in_solution(configuration: &str, year: u16) -> &str {
    match year {
        ..2005 => name_of(configuration),
        _ => configuration,
    }
}
