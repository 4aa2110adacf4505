//! The values of `-type`.

use xcpp_mpc::text::file_safe;
use xcpp_mpc::{Commands, Language, Options, Project, Target};
use xcpp_tree::Disk;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    GnuAce,
    Make,
    Nmake,
    Bmake,
    Automake,
    Cmake,
    Html,
    Vc6,
    /// With the year of its release.
    VisualStudio(u16),
}

#[derive(Clone, Copy)]
pub struct ProjectType {
    pub name: &'static str,
    pub(crate) family: Family,
}

const TYPES: [(&str, Family); 19] = [
    ("automake", Family::Automake),
    ("bmake", Family::Bmake),
    ("cmake", Family::Cmake),
    ("gnuace", Family::GnuAce),
    ("html", Family::Html),
    ("make", Family::Make),
    ("nmake", Family::Nmake),
    ("vc6", Family::Vc6),
    ("vc7", Family::VisualStudio(2002)),
    ("vc71", Family::VisualStudio(2003)),
    ("vc8", Family::VisualStudio(2005)),
    ("vc9", Family::VisualStudio(2008)),
    ("vc10", Family::VisualStudio(2010)),
    ("vc11", Family::VisualStudio(2012)),
    ("vc12", Family::VisualStudio(2013)),
    ("vc14", Family::VisualStudio(2015)),
    ("vs2017", Family::VisualStudio(2017)),
    ("vs2019", Family::VisualStudio(2019)),
    ("vs2022", Family::VisualStudio(2022)),
];

/// The template that `.vcxproj` files come from. Any other gives the `.filters` file.
const MSBUILD_TEMPLATE: &str = "vc10";

impl ProjectType {
    pub fn names() -> impl Iterator<Item = &'static str> {
        TYPES.into_iter().map(|(name, _)| name)
    }

    /// `None` for a type that xcpp does not write.
    pub fn named(name: &str) -> Option<Self> {
        let (name, family) = TYPES.into_iter().find(|(known, _)| *known == name)?;
        Some(Self { name, family })
    }

    /// What projects have to be evaluated for.
    pub fn target(self, disk: &Disk) -> Target {
        use Family::*;
        let family = self.family;
        let is_make = matches!(family, GnuAce | Make | Nmake | Bmake | Automake);
        let is_microsoft = matches!(family, Nmake | Vc6 | VisualStudio(_));
        let is_windows = is_microsoft || family == Bmake;
        let is_xml = matches!(family, Html | VisualStudio(_));
        let properties = [
            ("make", is_make),
            ("windows", is_windows),
            ("microsoft", is_microsoft),
            ("borland", family == Bmake),
        ];
        let wants_windows = disk
            .env("MPC_USE_WIN_COMMANDS")
            .is_some_and(|v| !["", "0"].contains(&&*v));
        let sorts_files = !is_make || disk.env("MPC_ALWAYS_SORT").is_some();
        Target {
            names: vec![self.name],
            properties: properties.iter().filter(|p| p.1).map(|p| p.0).collect(),
            windows_paths: is_windows,
            commands: Commands {
                windows: is_windows || wants_windows,
                xml: is_xml,
                and: match family {
                    Bmake => "&$(__TRICK_BORLAND_MAKE__)&",
                    _ if is_xml => "&amp;&amp;",
                    _ => "&&",
                },
                separator: match family {
                    VisualStudio(_) => "&amp;",
                    _ if is_windows => "&",
                    _ => ";",
                },
                newline: if is_windows { "\r\n" } else { "\n" },
            },
            keeps_double_dollar: is_make || family == Cmake,
            sorts_files,
            sorts_ignoring_case: is_windows || family == Html,
            keeps_directory_order: true,
            keeps_oversights: true,
            escapes_spaces: matches!(family, Make | Automake | Cmake),
            ignores_template_variables: family == GnuAce,
            uses_environment: family == Cmake,
            cplusplus_only: !matches!(family, Make | VisualStudio(_)),
            has_web_applications: matches!(family, VisualStudio(2005..)),
            few_source_suffixes: family == Vc6,
            tracks_custom_outputs: family == Cmake,
            merges_custom_steps: matches!(family, Cmake | VisualStudio(2010..)),
        }
    }

    fn has_filters(self, language: Language) -> bool {
        matches!(self.family, Family::VisualStudio(2010..)) && language == Language::Cplusplus
    }

    /// Whether a template gives the project file itself, which the workspace lists.
    pub(crate) fn is_main_template(self, template: &str, language: Language) -> bool {
        !self.has_filters(language) || template == MSBUILD_TEMPLATE
    }

    /// The names of the templates, without extension.
    pub(crate) fn templates(self, options: &Options) -> Vec<String> {
        match &options.template {
            Some(template) => vec![template.clone()],
            None if self.has_filters(options.language) => {
                vec![
                    MSBUILD_TEMPLATE.to_owned(),
                    format!("{MSBUILD_TEMPLATE}filters"),
                ]
            }
            None => vec![self.only_template(options.language)],
        }
    }

    fn only_template(self, language: Language) -> String {
        match (self.family, language) {
            (Family::GnuAce, _) => "gnu".to_owned(),
            (Family::Make, Language::Csharp | Language::VisualBasic) => "make.net".to_owned(),
            (Family::VisualStudio(year), language) => {
                let version = if year < 2005 { "vc7" } else { "vc8" };
                let is_native = language == Language::Cplusplus;
                [version, if is_native { "" } else { language.name() }].concat()
            }
            _ => self.name.to_owned(),
        }
    }

    /// The name of the default template input, without extension.
    pub(crate) fn template_input(self, project: &Project) -> String {
        let options = project.options();
        let is_program = project.variable("exename").is_some();
        let pick = |names: [&'static str; 4]| {
            names[2 * usize::from(options.is_static) + usize::from(is_program)]
        };
        let plain = pick(["dll", "exe", "dll", "exe"]);
        let verbose = pick(["dll", "dllexe", "lib", "libexe"]);
        let studio = pick(["dll", "exe", "lib", "libexe"]);
        let template = self.only_template(options.language);
        match (self.family, options.language) {
            (Family::Bmake, _) => template + verbose,
            (Family::Vc6, _) => template + "dsp" + verbose,
            (Family::VisualStudio(2010..), Language::Cplusplus) => [self.name, studio].concat(),
            (Family::VisualStudio(_), Language::Cplusplus) => template + studio,
            (Family::VisualStudio(_), _)
            | (Family::Make, Language::Csharp | Language::VisualBasic) => template,
            _ => template + plain,
        }
    }

    /// The file name for a project, as `after` refers to it.
    pub(crate) fn file_name(self, project: &str, options: &Options) -> String {
        let (prefix, extension) = match (self.family, options.language) {
            (Family::GnuAce, _) => ("GNUmakefile.", ""),
            (Family::Make, _) => ("Makefile.", ""),
            (Family::Nmake, _) => ("Makefile.", ".mak"),
            (Family::Bmake, _) => ("Makefile.", ".bmak"),
            (Family::Automake, _) => ("Makefile.", ".am"),
            (Family::Cmake, _) => ("CMakeLists.", ""),
            (Family::Html, _) => ("", ".html"),
            (Family::Vc6, _) => ("", ".dsp"),
            (Family::VisualStudio(_), Language::Csharp) => ("", ".csproj"),
            (Family::VisualStudio(_), Language::Java) => ("", ".vjsproj"),
            (Family::VisualStudio(_), Language::VisualBasic) => ("", ".vbproj"),
            (Family::VisualStudio(2010..), _) => ("", ".vcxproj"),
            (Family::VisualStudio(_), _) => ("", ".vcproj"),
        };
        let stem = [prefix, &file_safe(project)].concat();
        match options.apply_project {
            true => stem + extension,
            false => options.modified_name(&stem) + extension,
        }
    }

    /// The name of the file that a template gives.
    pub(crate) fn output_name(self, project: &Project, template: &str) -> String {
        let name = self.file_name(project.name(), project.options());
        match self.is_main_template(template, project.options().language) {
            true => name,
            false => name + ".filters",
        }
    }

    /// Whether workspaces refer to projects by their names, not by those of their files.
    pub(crate) fn refers_by_name(self) -> bool {
        matches!(self.family, Family::Vc6 | Family::VisualStudio(_))
    }

    /// Whether each directory gets a workspace file of its own.
    pub(crate) fn is_hierarchical(self) -> bool {
        !self.refers_by_name() && self.family != Family::Html
    }

    /// A template variable that depends only on the version of Visual Studio.
    pub(crate) fn constant(self, name: &str) -> Option<&'static str> {
        let Family::VisualStudio(year) = self.family else {
            return None;
        };
        Some(match (name, year) {
            ("vcversion", 2002) => "7.00",
            ("vcversion", 2003) => "7.10",
            ("vcversion", 2005) => "8.00",
            ("vcversion", 2008) => "9.00",
            ("vcversion", 2010 | 2012) => "10.00",
            ("vcversion", 2013) => "12.00",
            ("vcversion", 2015) => "14.00",
            ("vcversion", 2017) => "15.00",
            ("vcversion", _) => "16.00",
            ("forloopscope", ..2005) => "TRUE",
            ("prversion", 2008) => "9.0.30729",
            ("prversion", 2010..) => "10.0.30319.1",
            ("toolsversion" | "targetframeworkversion", 2008) => "3.5",
            ("toolsversion", 2015) => "14.0",
            ("toolsversion", 2017) => "15.0",
            ("toolsversion", 2019..) => "16.0",
            ("toolsversion" | "targetframeworkversion", 2010..) => "4.0",
            ("xmlheader", 2008..) => "1",
            _ => return None,
        })
    }
}
