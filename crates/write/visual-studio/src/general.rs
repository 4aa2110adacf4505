//! The general settings that choose among a few values. A `.vcproj` file gives a number, and a
//! `.vcxproj` file a name.

use xcpp_model::GeneralKey;

/// Each value as a number and as a name. Empty for a setting that takes any text.
pub fn choices(key: GeneralKey) -> &'static [(&'static str, &'static str)] {
    use GeneralKey::*;
    match key {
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
pub fn name_of(key: GeneralKey, value: &str) -> &str {
    let choice = choices(key).iter().find(|(number, _)| *number == value);
    choice.map_or(value, |(_, name)| name)
}
