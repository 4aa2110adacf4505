//! The programming languages of `-language`, and the kinds of file that each has.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    Cplusplus,
    Csharp,
    Java,
    VisualBasic,
}

/// A file list that needs no `Define_Custom`.
pub(crate) struct FileKind {
    pub tag: &'static str,
    pub suffixes: &'static [&'static str],
    /// What can be assigned inside the list, besides `recurse`.
    pub settings: &'static [&'static str],
}

const fn kind(
    tag: &'static str,
    suffixes: &'static [&'static str],
    settings: &'static [&'static str],
) -> FileKind {
    FileKind {
        tag,
        suffixes,
        settings,
    }
}

pub(crate) const SOURCES: &str = "source_files";
pub(crate) const HEADERS: &str = "header_files";
pub(crate) const INLINES: &str = "inline_files";
pub(crate) const TEMPLATES: &str = "template_files";

const TEMPLATE_SUFFIXES: &[&str] = &[
    "_T.cpp", "_T.cxx", "_T.cc", "_T.c", "_T.C", "_t.cpp", "_t.cxx", "_t.cc", "_t.c", "_t.C",
    ".tpp",
];
const DOCUMENTATION: FileKind = kind(
    "documentation_files",
    &["README", "readme", ".doc", ".txt", ".html"],
    &[],
);
const CPLUSPLUS: &[FileKind] = &[
    kind(
        SOURCES,
        &[".cpp", ".cxx", ".cc", ".c", ".C"],
        &["buildflags", "managed", "no_pch"],
    ),
    kind(HEADERS, &[".h", ".hpp", ".hxx", ".hh"], &["dependent_upon"]),
    kind(INLINES, &[".i", ".ipp", ".ixx", ".inl"], &[]),
    kind(TEMPLATES, TEMPLATE_SUFFIXES, &[]),
    DOCUMENTATION,
    kind("resource_files", &[".rc"], &[]),
];
const CSHARP: &[FileKind] = &[
    kind(SOURCES, &[".cs"], &["dependent_upon", "subtype"]),
    kind("config_files", &[".config"], &[]),
    kind(
        "resx_files",
        &[".resx", ".resources"],
        &["dependent_upon", "generates_source", "subtype"],
    ),
    kind("aspx_files", &[".aspx"], &[]),
    kind("ico_files", &[".ico"], &[]),
    DOCUMENTATION,
    kind("embedded_resource_files", &[], &[]),
    kind("resource_files", &[], &[]),
    kind("page_files", &[], &[]),
    kind("appdef_files", &[], &[]),
    kind("splash_files", &[], &[]),
];
const JAVA: &[FileKind] = &[kind(SOURCES, &[".java"], &[]), DOCUMENTATION];
const VISUAL_BASIC: &[FileKind] = &[
    kind(SOURCES, &[".vb"], &["subtype"]),
    kind("config_files", &[".config"], &[]),
    kind("resx_files", &[".resx"], &[]),
    kind("aspx_files", &[".aspx"], &[]),
    kind("ico_files", &[".ico"], &[]),
    DOCUMENTATION,
];

impl Language {
    pub(crate) const ALL: [Self; 4] =
        [Self::Cplusplus, Self::Csharp, Self::Java, Self::VisualBasic];

    pub fn name(self) -> &'static str {
        match self {
            Self::Cplusplus => "cplusplus",
            Self::Csharp => "csharp",
            Self::Java => "java",
            Self::VisualBasic => "vb",
        }
    }

    pub(crate) fn named(name: &str) -> xcpp_source::Result<Self> {
        let found = Self::ALL.into_iter().find(|known| known.name() == name);
        found.ok_or_else(|| {
            let names = Self::ALL.map(Self::name);
            xcpp_source::Diagnostic::error(format!("unknown language `{name}`"))
                .note(format!("the languages are {}", names.join(", ")))
        })
    }

    pub(crate) fn file_kinds(self) -> &'static [FileKind] {
        match self {
            Self::Cplusplus => CPLUSPLUS,
            Self::Csharp => CSHARP,
            Self::Java => JAVA,
            Self::VisualBasic => VISUAL_BASIC,
        }
    }

    pub(crate) fn entry_point(self) -> &'static str {
        match self {
            Self::Cplusplus | Self::Java => "main",
            Self::Csharp | Self::VisualBasic => "Main",
        }
    }

    pub(crate) fn resource_tag(self) -> &'static str {
        match self {
            Self::Cplusplus | Self::Java => "resource_files",
            Self::Csharp | Self::VisualBasic => "resx_files",
        }
    }
}
