//! The switches of `rc.exe`. The equivalents are those of windres.

use crate::Argument::{List, Required};
use crate::{Joint, Role, SwitchDef, Tool};

const fn rc(name: &'static str) -> SwitchDef {
    SwitchDef::new(Tool::ResourceCompiler, name)
}

#[rustfmt::skip]
pub(super) static SWITCHES: &[SwitchDef] = &[
    rc("/I").takes(List).acts(Role::Include).fills("AdditionalIncludeDirectories").gnu("-I{}"),
    rc("/d").takes(List).acts(Role::Define).fills("PreprocessorDefinitions").gnu("-D{}"),
    rc("/u").takes(List).fills("UndefinePreprocessorDefinitions").gnu("-U{}"),
    rc("/fo").takes(Required).acts(Role::Intermediate).fills("ResourceOutputFileName"),
    rc("/l").takes(Required).fills("Culture").gnu("--language={}"),
    rc("/c").takes(Required).joined(Joint::Digits).gnu("--codepage={}"),
    rc("/x").on("IgnoreStandardIncludePath"),
    rc("/v").on("ShowProgress"),
    rc("/n").modern("NullTerminateStrings", "true"),
    rc("/nologo").modern("SuppressStartupBanner", "true"),
];
