//! Visual Studio's `.dsw` and `.sln` files.

use super::order::Entry;
use super::{Page, put};
use crate::summary::Summary;
use indexmap::IndexSet;
use std::collections::BTreeSet;
use xcpp_mpc::Language;
use xcpp_mpc::text::directory_name;

/// The format's version, and the comment by which the version selector picks a Visual Studio.
fn format_of(year: u16) -> (&'static str, &'static str) {
    match year {
        ..=2002 => ("7.00", ""),
        2003 => ("8.00", ""),
        2005 => ("9.00", "# Visual Studio 2005\n# \n"),
        2008 => ("10.00", "# Visual Studio 2008\n"),
        2010 => ("11.00", "# Visual Studio 2010\n"),
        2012 => ("11.00", "# Visual Studio 2012\n"),
        2013 => ("12.00", "# Visual Studio 2013\n"),
        2015 => ("12.00", "# Visual Studio 14\n"),
        2017 => ("12.00", "# Visual Studio 15\n"),
        2019 => ("12.00", "# Visual Studio Version 16\n"),
        _ => ("12.00", "# Visual Studio Version 17\n"),
    }
}

fn kind_guid(language: &str) -> &'static str {
    match language {
        "csharp" => "FAE04EC0-301F-11D3-BF4B-00C04F79EFBC",
        "java" => "E6FDF86B-F3D1-11D4-8576-0002A516ECE8",
        "vb" => "F184B08F-C81C-45F6-A57F-5ABD9991F28F",
        "website" => "E24C65DC-7377-472B-9ABA-BC803B73C61A",
        _ => "8BC9CEB8-8B4A-11D0-8D11-00A0C91BC942",
    }
}

/// Before 2005 a solution's configurations have no platform.
fn solution_configuration(both: &str, year: u16) -> &str {
    both.split('|')
        .next()
        .filter(|_| year < 2005)
        .unwrap_or(both)
}

/// A project, its path, and the projects that it waits for.
type Row<'a> = (&'a Summary<'a>, &'a str, Vec<&'a Summary<'a>>);

impl<'a> Page<'a> {
    fn rows(&self) -> Vec<Row<'a>> {
        let entries = &self.listing.entries;
        let row = |entry: &Entry<'a>| {
            (
                entry.summary,
                entry.path,
                entry.after.iter().map(|&at| entries[at].summary).collect(),
            )
        };
        entries.iter().map(row).collect()
    }

    pub(super) fn vc6_workspace(&mut self) {
        put!(
            self,
            "Microsoft Developer Studio Workspace File, Format Version 6.00"
        );
        self.comment(&(self.origin("#") + "\n"));
        let rule = "#".repeat(79);
        let mut rows = self.rows();
        rows.sort_by(|a, b| self.generator.session.target().compare_files(a.1, b.1));
        for (summary, path, awaited) in rows {
            let (name, path) = (&summary.name, path.replace('/', "\\"));
            put!(
                self,
                "{rule}\n\nProject: \"{name}\"={path} - Package Owner=<4>\n"
            );
            self.text
                .push_str("Package=<5>\n{{{\n}}}\n\nPackage=<4>\n{{{\n");
            for other in awaited {
                put!(
                    self,
                    "    Begin Project Dependency\n    Project_Dep_Name {}\n    End Project Dependency",
                    other.name
                );
            }
            self.text.push_str("}}}\n\n");
        }
        let packages = "Package=<5>\n{{{\n}}}\n\nPackage=<3>\n{{{\n}}}";
        put!(self, "{rule}\n\nGlobal:\n\n{packages}\n\n{rule}\n");
    }

    pub(super) fn solution(&mut self, year: u16) {
        let (version, selector) = format_of(year);
        if year >= 2005 {
            put!(self, "\u{feff}");
        }
        put!(
            self,
            "Microsoft Visual Studio Solution File, Format Version {version}"
        );
        self.comment(&[selector, &self.origin("#")].concat());
        let mut rows = self.rows();
        rows.sort_by_key(|row| row.1);
        rows.iter().for_each(|row| self.project(row, year));

        let all = rows.iter().flat_map(|row| &row.0.configurations);
        let all = BTreeSet::from_iter(all.map(|both| solution_configuration(both, year)));
        let plural = if year >= 2005 { "Platforms" } else { "" };
        put!(
            self,
            "Global\n\tGlobalSection(SolutionConfiguration{plural}) = preSolution"
        );
        for (number, name) in all.iter().enumerate() {
            match year {
                2002 => put!(self, "\t\tConfigName.{number} = {name}"),
                _ => put!(self, "\t\t{name} = {name}"),
            }
        }
        put!(self, "\tEndGlobalSection");
        if year == 2002 {
            self.global_dependencies(&rows);
        }
        put!(
            self,
            "\tGlobalSection(ProjectConfiguration{plural}) = postSolution"
        );
        rows.iter()
            .for_each(|row| self.configurations(row.0, &all, year));
        put!(self, "\tEndGlobalSection");
        if year >= 2005 {
            put!(
                self,
                "\tGlobalSection(SolutionProperties) = preSolution\n\t\tHideSolutionNode = FALSE"
            );
        } else {
            put!(
                self,
                "\tGlobalSection(ExtensibilityGlobals) = postSolution\n\tEndGlobalSection"
            );
            put!(self, "\tGlobalSection(ExtensibilityAddIns) = postSolution");
        }
        put!(self, "\tEndGlobalSection\nEndGlobal");
    }

    fn project(&mut self, (summary, path, awaited): &Row, year: u16) {
        let is_website = summary.language == "website";
        let name = [
            summary.name.as_str(),
            if is_website && year == 2005 { "\\" } else { "" },
        ]
        .concat();
        let path = if is_website {
            &format!("{}/", directory_name(path))
        } else {
            *path
        };
        let (kind, path, guid) = (
            kind_guid(&summary.language),
            path.replace('/', "\\"),
            &summary.guid,
        );
        put!(
            self,
            "Project(\"{{{kind}}}\") = \"{name}\", \"{path}\", \"{{{guid}}}\""
        );
        if is_website {
            self.website(summary, &name, awaited, year);
        } else if year == 2003 || (year > 2003 && !awaited.is_empty()) {
            put!(self, "\tProjectSection(ProjectDependencies) = postProject");
            awaited
                .iter()
                .for_each(|other| put!(self, "\t\t{{{0}}} = {{{0}}}", other.guid));
            put!(self, "\tEndProjectSection");
        }
        put!(self, "EndProject");
    }

    fn website(&mut self, summary: &Summary, directory: &str, awaited: &[&Summary], year: u16) {
        put!(self, "\tProjectSection(WebsiteProperties) = preProject");
        match year {
            2008 => put!(self, "\t\tTargetFramework = \"3.5\""),
            2010.. => put!(
                self,
                "\t\tTargetFrameworkMoniker = \".NETFramework,Version%3Dv4.0\""
            ),
            _ => {}
        }
        if !awaited.is_empty() {
            let references = awaited
                .iter()
                .map(|other| format!("{{{}}}|{};", other.guid, other.name));
            put!(
                self,
                "\t\tProjectReferences = \"{}\"",
                String::from_iter(references)
            );
        }
        let names: IndexSet<_> = summary
            .configurations
            .iter()
            .filter_map(|both| both.split('|').next())
            .collect();
        for name in names {
            let is_debug = name.to_ascii_lowercase().contains("debug");
            for (property, value) in [
                ("VirtualPath", format!("/{}", summary.name).as_str()),
                ("PhysicalPath", directory),
                ("TargetPath", &format!("PrecompiledWeb\\{directory}")),
                ("Updateable", "true"),
                ("ForceOverwrite", "true"),
                ("FixedNames", "true"),
                ("Debug", if is_debug { "True" } else { "False" }),
            ] {
                put!(self, "\t\t{name}.AspNetCompiler.{property} = \"{value}\"");
            }
        }
        let language = match self.generator.session.options().language {
            Language::VisualBasic => "Visual Basic",
            Language::Java => "Visual J#",
            Language::Cplusplus | Language::Csharp => "Visual C#",
        };
        put!(
            self,
            "\t\tVWDPort = \"1573\"\n\t\tDefaultWebSiteLanguage = \"{language}\"\n\tEndProjectSection"
        );
    }

    fn global_dependencies(&mut self, rows: &[Row]) {
        put!(self, "\tGlobalSection(ProjectDependencies) = postSolution");
        for (summary, _, awaited) in rows {
            for (number, other) in awaited.iter().enumerate() {
                put!(
                    self,
                    "\t\t{{{}}}.{number} = {{{}}}",
                    summary.guid,
                    other.guid
                );
            }
        }
        put!(self, "\tEndGlobalSection");
    }

    /// Says which of its own configurations a project builds for each of the solution's.
    fn configurations(&mut self, summary: &Summary, all: &BTreeSet<&str>, year: u16) {
        const BUILT: &[&str] = &["ActiveCfg", "Build.0"];
        let mut map = |from: &str, to: &str, properties: &[&str]| {
            for property in properties {
                self.text.extend([
                    "\t\t{",
                    &summary.guid,
                    "}.",
                    from,
                    ".",
                    property,
                    " = ",
                    to,
                    "\n",
                ]);
            }
        };
        let own = BTreeSet::from_iter(summary.configurations.iter().map(String::as_str));
        if all
            .iter()
            .any(|name| name.contains("Any CPU") || name.contains(".NET"))
        {
            // Platforms are mixed, so those that the project lacks get its first of the same name.
            let mut lacking = Vec::from_iter(all.difference(&own));
            for both in &own {
                let name = &both[..both.rfind('|').map_or(0, |at| at + 1)];
                lacking
                    .extract_if(.., |other| other.starts_with(name))
                    .for_each(|other| map(other, both, BUILT));
                map(both, both, BUILT);
            }
            return;
        }
        for both in &own {
            let is_desktop = both.contains("Win32") || both.contains("x64");
            let properties: &[&str] =
                match (is_desktop, summary.is_host_only, summary.is_custom_only) {
                    (false, true, _) => &["ActiveCfg"],
                    (false, false, false) => &["ActiveCfg", "Build.0", "Deploy.0"],
                    _ => BUILT,
                };
            map(solution_configuration(both, year), both, properties);
        }
        if own.is_empty() {
            all.iter()
                .for_each(|name| map(name, &format!("{name}|.NET"), BUILT));
        }
    }
}
