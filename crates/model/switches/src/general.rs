//! Visual Studio's general settings. Where one chooses among a few values, a `.vcproj` file gives
//! a number, and a `.vcxproj` file a name.

/// One of the general settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum GeneralKey {
    OutputDirectory,
    IntermediateDirectory,
    DeleteExtensionsOnClean,
    BuildLogFile,
    InheritedPropertySheets,
    ConfigurationType,
    UseOfMfc,
    UseOfAtl,
    AtlMinimizesCRunTimeLibraryUsage,
    CharacterSet,
    ManagedExtensions,
    WholeProgramOptimization,
}

impl GeneralKey {
    /// Each key with its attribute name in a `.vcproj` file.
    pub const NAMES: [(Self, &'static str); 12] = [
        (Self::OutputDirectory, "OutputDirectory"),
        (Self::IntermediateDirectory, "IntermediateDirectory"),
        (Self::DeleteExtensionsOnClean, "DeleteExtensionsOnClean"),
        (Self::BuildLogFile, "BuildLogFile"),
        (Self::InheritedPropertySheets, "InheritedPropertySheets"),
        (Self::ConfigurationType, "ConfigurationType"),
        (Self::UseOfMfc, "UseOfMFC"),
        (Self::UseOfAtl, "UseOfATL"),
        (
            Self::AtlMinimizesCRunTimeLibraryUsage,
            "ATLMinimizesCRunTimeLibraryUsage",
        ),
        (Self::CharacterSet, "CharacterSet"),
        (Self::ManagedExtensions, "ManagedExtensions"),
        (Self::WholeProgramOptimization, "WholeProgramOptimization"),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }

    /// Each value as a number and as a name. Empty for a setting that takes any text.
    pub fn choices(self) -> &'static [(&'static str, &'static str)] {
        use GeneralKey::*;
        match self {
            ConfigurationType => &[
                ("0", "Makefile"),
                ("1", "Application"),
                ("2", "DynamicLibrary"),
                ("4", "StaticLibrary"),
                ("10", "Utility"),
            ],
            UseOfMfc | UseOfAtl => &[("0", "false"), ("1", "Static"), ("2", "Dynamic")],
            CharacterSet => &[("0", "NotSet"), ("1", "Unicode"), ("2", "MultiByte")],
            ManagedExtensions => &[
                ("0", "false"),
                ("1", "true"),
                ("2", "Pure"),
                ("3", "Safe"),
                ("4", "OldSyntax"),
            ],
            WholeProgramOptimization => &[
                ("0", "false"),
                ("1", "true"),
                ("2", "PGInstrument"),
                ("3", "PGOptimize"),
                ("4", "PGUpdate"),
            ],
            _ => &[],
        }
    }

    /// The name for a number; any other value as it is.
    pub fn name_of(self, value: &str) -> &str {
        let choice = self.choices().iter().find(|(number, _)| *number == value);
        choice.map_or(value, |(_, name)| name)
    }
}
