//! `.vcxproj`: a project of Visual Studio 2010 and later.

use super::msbuild::{
    document, item_groups, joined, literal, optional_properties, properties, script, tool_name,
    with_macros,
};
use super::xml::Xml;
use crate::format::Format;
use crate::outline::{Item, ItemKind, Project, Settings, Solution};
use crate::sheet::Sheet;
use xcpp_model::{Configuration, GeneralKey, TargetKind, Tool};

const USER_SHEET: &str = r"$(UserRootDir)\Microsoft.Cpp.$(Platform).user.props";

/// One configuration, with its switches as properties.
struct Variant<'a> {
    settings: &'a Settings<'a>,
    condition: String,
    compiler: Sheet,
    resource_compiler: Sheet,
    linker: Sheet,
}

impl Variant<'_> {
    fn only(&self) -> [(&str, &str); 1] {
        [("Condition", &self.condition)]
    }

    fn general(&self, key: GeneralKey) -> Option<&str> {
        Some(key.name_of(self.settings.general.get(&key)?))
    }
}

struct Writer<'a> {
    format: Format,
    solution: &'a Solution<'a>,
    project: &'a Project<'a>,
    variants: Vec<Variant<'a>>,
}

pub fn text(format: Format, solution: &Solution, project: &Project) -> String {
    let is_librarian = project.member.kind == TargetKind::StaticLibrary;
    let variants = project.settings.iter().map(|settings| Variant {
        settings,
        condition: condition(settings.configuration),
        compiler: Sheet::new(&settings.compiler, format, false),
        resource_compiler: Sheet::new(&settings.resource_compiler, format, false),
        linker: Sheet::new(&settings.linker, format, is_librarian),
    });
    let writer = Writer {
        format,
        solution,
        project,
        variants: variants.collect(),
    };
    let tools_version = match format.version {
        ..12 => "4.0".to_owned(),
        version => format!("{version}.0"),
    };
    let attributes = [
        ("DefaultTargets", "Build"),
        ("ToolsVersion", &tools_version),
    ];
    document(&attributes, |xml| writer.body(xml))
}

fn condition(configuration: &Configuration) -> String {
    let name = literal(&configuration.to_string()).replace('\'', "%27");
    format!("'$(Configuration)|$(Platform)'=='{name}'")
}

impl Writer<'_> {
    /// The IDE relies on this order.
    fn body(&self, xml: &mut Xml) {
        let import = |xml: &mut Xml, file| {
            xml.empty(
                "Import",
                &[(
                    "Project",
                    &format!(r"$(VCTargetsPath)\Microsoft.Cpp.{file}"),
                )],
            );
        };
        self.configurations(xml);
        self.globals(xml);
        import(xml, "Default.props");
        self.variants
            .iter()
            .for_each(|variant| self.kind_of_build(xml, variant));
        self.absent_kinds_of_build(xml);
        import(xml, "props");
        self.extensions(xml, "ExtensionSettings", "props");
        self.variants
            .iter()
            .for_each(|variant| property_sheets(xml, variant));
        xml.empty("PropertyGroup", &[("Label", "UserMacros")]);
        self.variants
            .iter()
            .for_each(|variant| places(xml, variant));
        self.variants
            .iter()
            .for_each(|variant| self.tools(xml, variant));
        self.refuse_absent_configurations(xml);
        item_groups(xml, &self.project.items, |xml, item| self.item(xml, item));
        self.references(xml);
        import(xml, "targets");
        self.extensions(xml, "ExtensionTargets", "targets");
        xml.empty("Import", &[("Project", super::updating::TARGETS_FILE)]);
    }

    fn configurations(&self, xml: &mut Xml) {
        xml.element("ItemGroup", &[("Label", "ProjectConfigurations")], |xml| {
            let absent = self.absent_configurations();
            for configuration in self
                .project
                .member
                .configurations
                .iter()
                .copied()
                .chain(&absent)
            {
                let name = literal(&configuration.to_string());
                xml.element("ProjectConfiguration", &[("Include", &name)], |xml| {
                    xml.leaf("Configuration", &[], &literal(&configuration.name));
                    xml.leaf("Platform", &[], &literal(&configuration.platform));
                });
            }
        });
    }

    /// The IDE expects each of a project's names with each of its platforms.
    fn absent_configurations(&self) -> Vec<Configuration> {
        let own = &self.project.member.configurations;
        let names =
            indexmap::IndexSet::<_>::from_iter(own.iter().map(|configuration| &configuration.name));
        let platforms = indexmap::IndexSet::<_>::from_iter(
            own.iter().map(|configuration| &configuration.platform),
        );
        let pairs = names
            .iter()
            .flat_map(|name| platforms.iter().map(move |platform| (*name, *platform)));
        let absent = pairs.filter(|pair| {
            !own.iter()
                .any(|known| (&known.name, &known.platform) == *pair)
        });
        absent
            .map(|(name, platform)| Configuration::new(name, platform))
            .collect()
    }

    fn absent_kinds_of_build(&self, xml: &mut Xml) {
        for configuration in self.absent_configurations() {
            xml.element(
                "PropertyGroup",
                &[
                    ("Condition", &condition(&configuration)),
                    ("Label", "Configuration"),
                ],
                |xml| {
                    xml.leaf("ConfigurationType", &[], "Utility");
                    xml.leaf("PlatformToolset", &[], self.format.toolset);
                },
            );
        }
    }

    /// The solution never builds one, but a user can ask for it.
    fn refuse_absent_configurations(&self, xml: &mut Xml) {
        for configuration in self.absent_configurations() {
            let refusal = crate::lower::failure(&format!(
                "the project files have no configuration {configuration}"
            ));
            xml.element(
                "ItemDefinitionGroup",
                &[("Condition", &condition(&configuration))],
                |xml| {
                    xml.element("PreBuildEvent", &[], |xml| {
                        xml.leaf("Command", &[], &literal(&refusal))
                    });
                },
            );
        }
    }

    fn globals(&self, xml: &mut Xml) {
        let member = self.project.member;
        xml.element("PropertyGroup", &[("Label", "Globals")], |xml| {
            xml.leaf("ProjectGuid", &[], &member.guid.to_string());
            xml.leaf("Keyword", &[], "Win32Proj");
            xml.leaf("ProjectName", &[], &literal(member.name));
            xml.leaf("RootNamespace", &[], &literal(member.name));
            // From Visual Studio 2019 on, this means the newest SDK that is installed.
            if self.format.version >= 16 {
                xml.leaf("WindowsTargetPlatformVersion", &[], "10.0");
            } else if self.format.version == 15 {
// It would ask for the SDK of Windows 8.1. Only the IDE's own MSBuild has this helper.
let newest = "$([Microsoft.Build.Utilities.ToolLocationHelper]::GetLatestSDKTargetPlatformVersion('Windows', '10.0'))";
xml.leaf("WindowsTargetPlatformVersion", &[("Condition", "'$(MSBuildRuntimeType)'!='Core'")], newest);
}
        });
    }

    fn kind_of_build(&self, xml: &mut Xml, variant: &Variant) {
        use GeneralKey::*;
        let managed = variant.compiler.single("CompileAsManaged");
        let properties = [
            ("ConfigurationType", variant.general(ConfigurationType)),
            (
                "UseDebugLibraries",
                Some(if variant.settings.uses_debug_libraries() {
                    "true"
                } else {
                    "false"
                }),
            ),
            ("PlatformToolset", Some(self.format.toolset)),
            ("CharacterSet", variant.general(CharacterSet)),
            ("UseOfMfc", variant.general(UseOfMfc)),
            ("UseOfAtl", variant.general(UseOfAtl)),
            ("CLRSupport", variant.general(ManagedExtensions).or(managed)),
            (
                "WholeProgramOptimization",
                variant.general(WholeProgramOptimization),
            ),
            ("EnableASAN", variant.compiler.single("EnableASAN")),
            (
                "SpectreMitigation",
                variant.compiler.single("SpectreMitigation"),
            ),
        ];
        let attributes = [variant.only()[0], ("Label", "Configuration")];
        xml.element("PropertyGroup", &attributes, |xml| {
            optional_properties(xml, &properties)
        });
    }

    /// A `.rules` file is not for MSBuild. Visual Studio converts it to these two beside it.
    fn extensions(&self, xml: &mut Xml, label: &str, extension: &str) {
        xml.element("ImportGroup", &[("Label", label)], |xml| {
            for file in &self.project.tool_files {
                let (stem, own) = file.rsplit_once('.').unwrap_or((file, ""));
                let path = with_macros(&format!("{stem}.{extension}"));
                if own.eq_ignore_ascii_case(extension) {
                    xml.empty("Import", &[("Project", &path)]);
                } else if !["props", "targets"].contains(&&*own.to_ascii_lowercase()) {
                    xml.empty(
                        "Import",
                        &[("Project", &path), ("Condition", &exists(&path))],
                    );
                }
            }
        });
    }

    fn tools(&self, xml: &mut Xml, variant: &Variant) {
        let settings = variant.settings;
        let is_librarian = self.project.member.kind == TargetKind::StaticLibrary;
        xml.element("ItemDefinitionGroup", &variant.only(), |xml| {
            if settings.target.is_some() {
                xml.element("ClCompile", &[], |xml| {
                    properties(xml, &variant.compiler, &[]);
                    // Debug libraries turn these checks on, and `/O2` cannot be combined with them.
                    if settings.uses_debug_libraries()
                        && variant.compiler.single("BasicRuntimeChecks").is_none()
                    {
                        xml.leaf("BasicRuntimeChecks", &[], "Default");
                    }
                });
                xml.element("ResourceCompile", &[], |xml| {
                    properties(xml, &variant.resource_compiler, &[])
                });
                let linker = if is_librarian {
                    "Lib"
                } else {
                    tool_name(Tool::Linker)
                };
                xml.element(linker, &[], |xml| properties(xml, &variant.linker, &[]));
            }
            for (name, event) in [
                ("PreBuildEvent", &settings.pre_build),
                ("PreLinkEvent", &settings.pre_link),
                ("PostBuildEvent", &settings.post_build),
            ] {
                if !event.lines.is_empty() {
                    xml.element(name, &[], |xml| script(xml, event, &[]));
                }
            }
            if let Some(path) = variant.general(GeneralKey::BuildLogFile) {
                xml.element("BuildLog", &[], |xml| {
                    xml.leaf("Path", &[], &with_macros(path))
                });
            }
        });
    }

    fn item(&self, xml: &mut Xml, item: &Item) {
        match &item.kind {
            ItemKind::Compiled(tool, files) => {
                for (file, variant) in files.iter().zip(&self.variants) {
                    if file.excluded {
                        xml.leaf("ExcludedFromBuild", &variant.only(), "true");
                    }
                    let inherited = match tool {
                        Tool::Compiler => &variant.compiler,
                        _ => &variant.resource_compiler,
                    };
                    if let Some(words) = &file.words {
                        let changes = Sheet::new(words, self.format, false).changes_from(inherited);
                        properties(xml, &changes, &variant.only());
                    }
                }
            }
            ItemKind::Custom(steps) => {
                for (step, variant) in steps.iter().zip(&self.variants) {
                    let only = variant.only();
                    script(xml, &step.script, &only);
                    xml.leaf("AdditionalInputs", &only, &joined(&step.inputs, ";"));
                    xml.leaf("Outputs", &only, &joined(&step.outputs, ";"));
                }
            }
            ItemKind::Header | ItemKind::Shown { .. } => {}
        }
    }

    fn references(&self, xml: &mut Xml) {
        let own = self.project.member;
        if own.references.is_empty() {
            return;
        }
        xml.element("ItemGroup", &[], |xml| {
            for reference in &own.references {
                let other = &self.solution.members[reference.member];
                // A reference cannot have a condition. The solution still orders the two, and the library is named.
                if !own
                    .configurations
                    .iter()
                    .all(|configuration| other.configurations.contains(configuration))
                {
                    continue;
                }
                let file = literal(&self.format.project_file(other.name));
                xml.element("ProjectReference", &[("Include", &file)], |xml| {
                    xml.leaf("Project", &[], &other.guid.to_string());
                    if !reference.links {
                        xml.leaf("LinkLibraryDependencies", &[], "false");
                        xml.leaf("ReferenceOutputAssembly", &[], "false");
                    }
                });
            }
        });
    }
}

fn exists(path: &str) -> String {
    format!("exists('{}')", path.replace('\'', "%27"))
}

fn property_sheets(xml: &mut Xml, variant: &Variant) {
    xml.element(
        "ImportGroup",
        &[("Label", "PropertySheets"), variant.only()[0]],
        |xml| {
            let condition = exists(USER_SHEET);
            xml.empty(
                "Import",
                &[
                    ("Project", USER_SHEET),
                    ("Condition", &condition),
                    ("Label", "LocalAppDataPlatform"),
                ],
            );
            let sheets = variant
                .general(GeneralKey::InheritedPropertySheets)
                .unwrap_or("");
            for sheet in sheets.split(';').filter(|sheet| !sheet.is_empty()) {
                // Visual Studio converts a .vsprops file to a .props file beside it.
                let converted = sheet
                    .strip_suffix(".vsprops")
                    .map(|stem| format!("{stem}.props"));
                xml.empty(
                    "Import",
                    &[(
                        "Project",
                        &with_macros(converted.as_deref().unwrap_or(sheet)),
                    )],
                );
            }
        },
    );
}

/// Where things go, and the linker's properties that the IDE keeps at this level.
fn places(xml: &mut Xml, variant: &Variant) {
    let settings = variant.settings;
    let target = settings.target.as_deref();
    let name_and_extension =
        target.map(|name| name.split_at(name.rfind('.').unwrap_or(name.len())));
    let directories = settings.dll_directories.iter().map(|directory| {
        match !directory.starts_with('\\') && !xcpp_tree::paths::is_absolute(directory) {
            true => format!("$(ProjectDir){};", literal(directory)),
            false => format!("{};", literal(directory)),
        }
    });
    let directories: String = directories.collect();
    let properties = [
        ("OutDir", variant.general(GeneralKey::OutputDirectory)),
        ("IntDir", variant.general(GeneralKey::IntermediateDirectory)),
        ("TargetName", name_and_extension.map(|(name, _)| name)),
        (
            "TargetExt",
            name_and_extension.map(|(_, extension)| extension),
        ),
        ("LinkIncremental", variant.linker.single("LinkIncremental")),
        (
            "GenerateManifest",
            variant.linker.single("GenerateManifest"),
        ),
    ];
    xml.element("PropertyGroup", &variant.only(), |xml| {
        optional_properties(xml, &properties);
        if let Some(patterns) = variant.general(GeneralKey::DeleteExtensionsOnClean) {
            let patterns: Vec<_> = patterns.split(';').map(str::to_owned).collect();
            xml.leaf("ExtensionsToDeleteOnClean", &[], &joined(&patterns, ";"));
        }
        if !directories.is_empty() {
            xml.leaf(
                "LocalDebuggerEnvironment",
                &[],
                &format!("PATH={directories}$(PATH)"),
            );
        }
    });
}
