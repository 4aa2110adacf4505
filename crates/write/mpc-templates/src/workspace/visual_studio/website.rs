//! A project with `webapp` has no file: its settings are in the solution.

use super::Row;
use super::configurations::name_of;
use crate::workspace::{Page, put};
use indexmap::IndexSet;
use xcpp_mpc::Language;
use xcpp_mpc::text::directory_name;

const KIND_GUID: &str = "E24C65DC-7377-472B-9ABA-BC803B73C61A";

impl Page<'_> {
    pub(super) fn website(&mut self, row: &Row, year: u16) {
        let site = &row.summary.name;
        let folder = format!("{site}{}", if year < 2008 { "\\" } else { "" });
        let path = directory_name(row.path).replace('/', "\\") + "\\";
        self.project_line(KIND_GUID, &folder, &path, &row.summary.guid);
        put!(self, "\tProjectSection(WebsiteProperties) = preProject");
        let mut set = |name: &str, value: &str| put!(self, "\t\t{name} = \"{value}\"");
        match year {
            ..2008 => {}
            2008 => set("TargetFramework", "3.5"),
            _ => set("TargetFrameworkMoniker", ".NETFramework,Version%3Dv4.0"),
        }
        if !row.awaited.is_empty() {
            let each = row
                .awaited
                .iter()
                .map(|to| format!("{{{}}}|{};", to.guid, to.name));
            set("ProjectReferences", &String::from_iter(each));
        }
        let configurations = row.summary.configurations.iter();
        let names: IndexSet<_> = configurations.map(|full| name_of(full)).collect();
        for name in names {
            let is_debug = name.to_ascii_lowercase().contains("debug");
            for (setting, value) in [
                ("VirtualPath", format!("/{site}").as_str()),
                ("PhysicalPath", &folder),
                ("TargetPath", &format!("PrecompiledWeb\\{folder}")),
                ("Updateable", "true"),
                ("ForceOverwrite", "true"),
                ("FixedNames", "true"),
                ("Debug", if is_debug { "True" } else { "False" }),
            ] {
                set(&format!("{name}.AspNetCompiler.{setting}"), value);
            }
        }
        set("VWDPort", "1573");
        let language = match row.summary.project.options().language {
            Language::Cplusplus | Language::Csharp => "Visual C#",
            Language::Java => "Visual J#",
            Language::VisualBasic => "Visual Basic",
        };
        set("DefaultWebSiteLanguage", language);
        put!(self, "\tEndProjectSection");
    }
}
