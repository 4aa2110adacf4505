//! `.vcproj`: a project of Visual Studio 2005 or 2008.

use super::folders::Folder;
use super::xml::{Style, Xml};
use crate::format::Format;
use crate::outline::{Item, ItemKind, Project, Script, Settings, Word};
use crate::sheet::{ADDITIONAL_OPTIONS, LIBRARIES, Sheet, Value};
use crate::text::quoted;
use indexmap::IndexSet;
use xcpp_model::{GeneralKey, TargetKind, Tool};

type Attributes = Vec<(&'static str, String)>;

/// `/clr` sets this attribute of a configuration, and `CompileAsManaged` of a file.
const MANAGED: &str = "ManagedExtensions";

struct Writer<'a> {
    format: Format,
    project: &'a Project<'a>,
}

pub fn text(format: Format, project: &Project) -> String {
    let writer = Writer { format, project };
    let member = project.member;
    let mut xml = Xml::new(
        Style::Vcproj,
        "<?xml version=\"1.0\" encoding=\"Windows-1252\"?>\r\n",
    );
    let attributes = [
        ("ProjectType", "Visual C++"),
        ("Version", &format!("{}.00", format.version)),
        ("Name", member.name),
        ("ProjectGUID", &member.guid.to_string()),
        ("RootNamespace", member.name),
        ("Keyword", "Win32Proj"),
    ];
    xml.element("VisualStudioProject", &attributes, |xml| {
        xml.element("Platforms", &[], |xml| {
            let platforms: IndexSet<_> =
                member.configurations.iter().map(|c| &c.platform).collect();
            platforms
                .iter()
                .for_each(|name| xml.empty("Platform", &[("Name", name)]));
        });
        xml.element("ToolFiles", &[], |xml| {
            for file in &project.tool_files {
                xml.empty("ToolFile", &[("RelativePath", &old_macros(file))]);
            }
        });
        xml.element("Configurations", &[], |xml| {
            project
                .settings
                .iter()
                .for_each(|settings| writer.configuration(xml, settings));
        });
        xml.empty("References", &[]);
        xml.element("Files", &[], |xml| {
            writer.folder(xml, &Folder::top(&project.items))
        });
        xml.empty("Globals", &[]);
    });
    xml.finish()
}

impl Writer<'_> {
    fn sheet(&self, words: &[Word]) -> Sheet {
        Sheet::new(words, self.format, false)
    }

    fn configuration(&self, xml: &mut Xml, settings: &Settings) {
        let mut compiler = self.sheet(&settings.compiler);
        let mut general = settings.general.clone();
        if let Some(Value::Single(managed)) = compiler.0.shift_remove(MANAGED) {
            general
                .entry(GeneralKey::ManagedExtensions)
                .or_insert(managed);
        }
        let general = general
            .into_iter()
            .map(|(key, value)| (key.name(), value))
            .collect();
        named(
            xml,
            "Configuration",
            &settings.configuration.to_string(),
            general,
            |xml| {
                event(xml, "VCPreBuildEventTool", &settings.pre_build);
                if settings.target.is_some() {
                    tool(xml, tool_name(Tool::Compiler), attributes(compiler, false));
                    let resource_compiler = self.sheet(&settings.resource_compiler);
                    tool(
                        xml,
                        tool_name(Tool::ResourceCompiler),
                        attributes(resource_compiler, false),
                    );
                    event(xml, "VCPreLinkEventTool", &settings.pre_link);
                    self.linker(xml, settings);
                }
                event(xml, "VCPostBuildEventTool", &settings.post_build);
            },
        );
    }

    fn linker(&self, xml: &mut Xml, settings: &Settings) {
        let is_librarian = self.project.member.kind == TargetKind::StaticLibrary;
        let mut attributes = attributes(
            Sheet::new(&settings.linker, self.format, is_librarian),
            false,
        );
        if !settings.links_references {
            attributes.push(("LinkLibraryDependencies", "false".to_owned()));
        }
        let name = if is_librarian {
            "VCLibrarianTool"
        } else {
            tool_name(Tool::Linker)
        };
        tool(xml, name, attributes);
    }

    fn folder(&self, xml: &mut Xml, folder: &Folder) {
        for (name, inner) in &folder.folders {
            xml.element("Filter", &[("Name", name)], |xml| self.folder(xml, inner));
        }
        for item in &folder.items {
            xml.element("File", &[("RelativePath", &item.path)], |xml| {
                for (index, settings) in self.project.settings.iter().enumerate() {
                    self.file_configuration(xml, item, index, settings);
                }
            });
        }
    }

    fn file_configuration(&self, xml: &mut Xml, item: &Item, index: usize, settings: &Settings) {
        let (excluded, name, changes) = match &item.kind {
            ItemKind::Compiled(tool, files) => {
                let changes = files[index].words.as_ref().map(|words| {
                    let inherited = self.sheet(settings.words(*tool));
                    attributes(self.sheet(words).changes_from(&inherited), true)
                });
                (
                    files[index].excluded,
                    tool_name(*tool),
                    changes.unwrap_or_default(),
                )
            }
            ItemKind::Custom(steps) => {
                let mut changes = script(&steps[index].script);
                changes.push((LIBRARIES, list(&steps[index].inputs, ";")));
                changes.push(("Outputs", list(&steps[index].outputs, ";")));
                (false, "VCCustomBuildTool", changes)
            }
            ItemKind::Shown { is_source } => (*is_source, "VCCustomBuildTool", Vec::new()),
            ItemKind::Header => return,
        };
        if excluded || !changes.is_empty() {
            let excluded =
                Vec::from_iter(excluded.then(|| ("ExcludedFromBuild", "true".to_owned())));
            named(
                xml,
                "FileConfiguration",
                &settings.configuration.to_string(),
                excluded,
                |xml| tool(xml, name, changes),
            );
        }
    }
}

fn tool_name(tool: Tool) -> &'static str {
    match tool {
        Tool::Compiler => "VCCLCompilerTool",
        Tool::ResourceCompiler => "VCResourceCompilerTool",
        Tool::Linker => "VCLinkerTool",
    }
}

fn named(
    xml: &mut Xml,
    element: &str,
    name: &str,
    attributes: Attributes,
    children: impl FnOnce(&mut Xml),
) {
    let values: Vec<_> = attributes
        .iter()
        .map(|(key, value)| (*key, old_macros(value)))
        .collect();
    let others = values.iter().map(|(key, value)| (*key, value.as_str()));
    xml.element(
        element,
        &Vec::from_iter([("Name", name)].into_iter().chain(others)),
        children,
    );
}

fn tool(xml: &mut Xml, name: &str, attributes: Attributes) {
    named(xml, "Tool", name, attributes, |_| {});
}

fn event(xml: &mut Xml, name: &str, event: &Script) {
    if !event.lines.is_empty() {
        tool(xml, name, script(event));
    }
}

fn script(script: &Script) -> Attributes {
    vec![
        ("Description", script.description.clone()),
        ("CommandLine", script.lines.join("\r\n")),
    ]
}

fn old_macros(text: &str) -> String {
    let text = text.replace("$(Configuration)", "$(ConfigurationName)");
    text.replace("$(Platform)", "$(PlatformName)")
}

/// The IDE passes the entries to the tool as they stand, so they are quoted for a command line.
fn list(entries: &[String], separator: &str) -> String {
    let entries = entries
        .iter()
        .map(|entry| match entry.contains([' ', '"', ';']) {
            true => quoted(entry),
            false => entry.clone(),
        });
    Vec::from_iter(entries).join(separator)
}

fn attributes(sheet: Sheet, of_file: bool) -> Attributes {
    let attribute = |(name, value): (&'static str, Value)| {
        let separator = if name == LIBRARIES || name == ADDITIONAL_OPTIONS {
            " "
        } else {
            ";"
        };
        let join = |entries: &[String]| match name {
            ADDITIONAL_OPTIONS => entries.join(separator),
            _ => list(entries, separator),
        };
        let text = match value {
            Value::Single(text) => text,
            Value::Added(entries) if of_file => format!("$(INHERIT){separator}{}", join(&entries)),
            Value::Added(entries) => join(&entries),
            Value::Replaced(entries) if entries.is_empty() => "$(NOINHERIT)".to_owned(),
            Value::Replaced(entries) => format!("{}{separator}$(NOINHERIT)", join(&entries)),
            Value::Cleared => without_switch(name).to_owned(),
        };
        (
            if name == MANAGED {
                "CompileAsManaged"
            } else {
                name
            },
            text,
        )
    };
    sheet.0.into_iter().map(attribute).collect()
}

/// The value of a property that does what the tool does when it gets no such switch.
fn without_switch(property: &str) -> &'static str {
    const ON: [&str; 4] = [
        "RuntimeTypeInfo",
        "BufferSecurityCheck",
        "TreatWChar_tAsBuiltInType",
        "ForceConformanceInForLoopScope",
    ];
    let rows = [Tool::Compiler, Tool::ResourceCompiler]
        .into_iter()
        .flat_map(xcpp_switches::all);
    let mut values = rows.filter_map(|def| def.properties(9)?.fixed);
    match values.find(|(name, _)| *name == property) {
        _ if ON.contains(&property) => "true",
        _ if property == "WarningLevel" => "1",
        Some((_, "true" | "false")) => "false",
        Some(_) => "0",
        None if property == "Culture" => "0",
        None => "",
    }
}
