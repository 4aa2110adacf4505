//! The switches of `rc.exe`. The equivalents are those of windres.

use crate::Argument::{List, Required};
use crate::gnu::When;
use crate::{Joint, Role, SwitchDef, Tool};

const fn rc(name: &'static str) -> SwitchDef {
    SwitchDef::new(Tool::ResourceCompiler, name)
}

#[rustfmt::skip]
pub(super) static SWITCHES: &[SwitchDef] = &[
    rc("/I").takes(List).role(Role::Include).argument_property("AdditionalIncludeDirectories").gnu("-I{}"),
    rc("/d").takes(List).role(Role::Define).argument_property("PreprocessorDefinitions").gnu("-D{}"),
    rc("/u").takes(List).argument_property("UndefinePreprocessorDefinitions").gnu("-U{}"),
    rc("/fo").takes(Required).role(Role::Intermediate).argument_property("ResourceOutputFileName"),
    rc("/l").takes(Required).argument_property("Culture").gnu("--language={}"),
    rc("/c").takes(Required).joined(Joint::Digits).gnu("--codepage={}"),
    rc("/x").sets_true("IgnoreStandardIncludePath"),
    rc("/v").sets_true("ShowProgress"),
    rc("/n").vcxproj("NullTerminateStrings", "true").matters(When::Always),
    rc("/nologo").vcxproj("SuppressStartupBanner", "true"),
];
