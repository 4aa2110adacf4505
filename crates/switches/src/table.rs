//! The rows of the switch table.

use crate::{Argument, Language, Role, SwitchDef, Tool};

#[rustfmt::skip]
pub static SWITCHES: &[SwitchDef] = &[
    SwitchDef { tool: Tool::Compiler, name: "/nologo", argument: Argument::None, group: "", role: Role::Plain, gnu: &[] },
    SwitchDef { tool: Tool::Compiler, name: "/W3", argument: Argument::None, group: "warn", role: Role::Plain, gnu: &["-Wall"] },
    SwitchDef { tool: Tool::Compiler, name: "/W4", argument: Argument::None, group: "warn", role: Role::Plain, gnu: &["-Wall", "-Wextra"] },
    SwitchDef { tool: Tool::Compiler, name: "/EHsc", argument: Argument::None, group: "eh", role: Role::Plain, gnu: &[] },
    SwitchDef { tool: Tool::Compiler, name: "/Od", argument: Argument::None, group: "opt", role: Role::Plain, gnu: &["-O0"] },
    SwitchDef { tool: Tool::Compiler, name: "/O1", argument: Argument::None, group: "opt", role: Role::Plain, gnu: &["-Os"] },
    SwitchDef { tool: Tool::Compiler, name: "/O2", argument: Argument::None, group: "opt", role: Role::Plain, gnu: &["-O2"] },
    SwitchDef { tool: Tool::Compiler, name: "/Zi", argument: Argument::None, group: "debug", role: Role::Plain, gnu: &["-g"] },
    SwitchDef { tool: Tool::Compiler, name: "/MD", argument: Argument::None, group: "rt", role: Role::Plain, gnu: &[] },
    SwitchDef { tool: Tool::Compiler, name: "/MDd", argument: Argument::None, group: "rt", role: Role::Plain, gnu: &[] },
    SwitchDef { tool: Tool::Compiler, name: "/I", argument: Argument::List, group: "", role: Role::Include, gnu: &["-I{}"] },
    SwitchDef { tool: Tool::Compiler, name: "/D", argument: Argument::List, group: "", role: Role::Define, gnu: &["-D{}"] },
    SwitchDef { tool: Tool::Compiler, name: "/FI", argument: Argument::List, group: "", role: Role::ForcedInclude, gnu: &["-include", "{}"] },
    SwitchDef { tool: Tool::Compiler, name: "/Yc", argument: Argument::Optional, group: "pch", role: Role::CreatePch, gnu: &[] },
    SwitchDef { tool: Tool::Compiler, name: "/Yu", argument: Argument::Optional, group: "pch", role: Role::UsePch, gnu: &[] },
    SwitchDef { tool: Tool::Compiler, name: "/TC", argument: Argument::None, group: "as", role: Role::CompileAs(Language::C), gnu: &[] },
    SwitchDef { tool: Tool::Compiler, name: "/TP", argument: Argument::None, group: "as", role: Role::CompileAs(Language::Cxx), gnu: &[] },
    SwitchDef { tool: Tool::Compiler, name: "/Fo", argument: Argument::Required, group: "", role: Role::Intermediate, gnu: &[] },
    SwitchDef { tool: Tool::ResourceCompiler, name: "/I", argument: Argument::List, group: "", role: Role::Include, gnu: &["-I{}"] },
    SwitchDef { tool: Tool::ResourceCompiler, name: "/d", argument: Argument::List, group: "", role: Role::Define, gnu: &["-D{}"] },
    SwitchDef { tool: Tool::Linker, name: "/NOLOGO", argument: Argument::None, group: "", role: Role::Plain, gnu: &[] },
    SwitchDef { tool: Tool::Linker, name: "/DEBUG", argument: Argument::None, group: "", role: Role::Plain, gnu: &[] },
    SwitchDef { tool: Tool::Linker, name: "/SUBSYSTEM:CONSOLE", argument: Argument::None, group: "sub", role: Role::Plain, gnu: &[] },
    SwitchDef { tool: Tool::Linker, name: "/SUBSYSTEM:WINDOWS", argument: Argument::None, group: "sub", role: Role::Plain, gnu: &[] },
    SwitchDef { tool: Tool::Linker, name: "/OUT", argument: Argument::Required, group: "", role: Role::Output, gnu: &[] },
    SwitchDef { tool: Tool::Linker, name: "/IMPLIB", argument: Argument::Required, group: "", role: Role::ImportLibrary, gnu: &[] },
    SwitchDef { tool: Tool::Linker, name: "/LIBPATH", argument: Argument::List, group: "", role: Role::LibraryPath, gnu: &["-L{}"] },
    SwitchDef { tool: Tool::Linker, name: "/DEF", argument: Argument::Required, group: "", role: Role::LinkerInput, gnu: &[] },
    SwitchDef { tool: Tool::Linker, name: "/PDB", argument: Argument::Required, group: "", role: Role::LinkerOutput, gnu: &[] },
];
