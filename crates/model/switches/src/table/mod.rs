//! The rows of the switch table, one module a tool. [`crate::row`] explains their words.

mod compiler;
mod linker;
mod resource_compiler;

use crate::{SwitchDef, Tool};

pub(crate) fn of(tool: Tool) -> &'static [SwitchDef] {
    match tool {
        Tool::Compiler => compiler::SWITCHES,
        Tool::ResourceCompiler => resource_compiler::SWITCHES,
        Tool::Linker => linker::SWITCHES,
    }
}
