//! The `.sln` file.

use super::Row;
use super::configurations::Configurations;
use crate::workspace::{Page, put};

fn kind_guid(language: &str) -> &'static str {
    match language {
        "csharp" => "FAE04EC0-301F-11D3-BF4B-00C04F79EFBC",
        "java" => "E6FDF86B-F3D1-11D4-8576-0002A516ECE8",
        "vb" => "F184B08F-C81C-45F6-A57F-5ABD9991F28F",
        _ => "8BC9CEB8-8B4A-11D0-8D11-00A0C91BC942",
    }
}

impl Page<'_> {
    /// The text of the `.sln` file for the Visual Studio of that year.
    pub(in crate::workspace) fn solution(&mut self, year: u16) {
        if year >= 2005 {
            put!(self, "\u{feff}");
        }
        let format = self.generator.release.solution_format;
        put!(
            self,
            "Microsoft Visual Studio Solution File, Format {format}"
        );
        self.comment(&self.header_comment());
        let mut rows = self.rows();
        rows.sort_by_key(|row| row.path);
        let configurations = Configurations::new(&rows, year);
        for row in &rows {
            if row.summary.project.is_set("webapp") {
                self.website(row, year);
            } else {
                self.solution_project(row, year);
            }
            put!(self, "EndProject");
        }
        put!(self, "Global");
        let (declared, mapped) = (
            configurations.declarations(),
            configurations.mappings(&rows),
        );
        if year >= 2005 {
            self.global_section("SolutionConfigurationPlatforms", "pre", &declared);
            self.global_section("ProjectConfigurationPlatforms", "post", &mapped);
            self.global_section(
                "SolutionProperties",
                "pre",
                "\t\tHideSolutionNode = FALSE\n",
            );
        } else {
            self.global_section("SolutionConfiguration", "pre", &declared);
            if year < 2003 {
                self.global_section("ProjectDependencies", "post", &numbered_dependencies(&rows));
            }
            self.global_section("ProjectConfiguration", "post", &mapped);
            self.global_section("ExtensibilityGlobals", "post", "");
            self.global_section("ExtensibilityAddIns", "post", "");
        }
        put!(self, "EndGlobal");
    }

    fn solution_project(&mut self, row: &Row, year: u16) {
        let (summary, path) = (row.summary, row.path.replace('/', "\\"));
        self.project_line(
            kind_guid(&summary.language),
            &summary.name,
            &path,
            &summary.guid,
        );
        if year == 2003 || (year > 2003 && !row.awaited.is_empty()) {
            put!(self, "\tProjectSection(ProjectDependencies) = postProject");
            for other in &row.awaited {
                put!(self, "\t\t{{{0}}} = {{{0}}}", other.guid);
            }
            put!(self, "\tEndProjectSection");
        }
    }

    pub(super) fn project_line(&mut self, kind: &str, name: &str, path: &str, guid: &str) {
        put!(
            self,
            r#"Project("{{{kind}}}") = "{name}", "{path}", "{{{guid}}}""#
        );
    }

    fn global_section(&mut self, name: &str, stage: &str, lines: &str) {
        put!(self, "\tGlobalSection({name}) = {stage}Solution");
        self.text.extend([lines, "\tEndGlobalSection\n"]);
    }
}

fn numbered_dependencies(rows: &[Row]) -> String {
    let mut lines = String::new();
    for row in rows {
        for (number, other) in row.awaited.iter().enumerate() {
            lines += &format!(
                "\t\t{{{}}}.{number} = {{{}}}\n",
                row.summary.guid, other.guid
            );
        }
    }
    lines
}
