//! The switch table against real tools, CMake's tables and its own reference page.

mod flag_tables;
mod lookup;
mod reference;
mod tools;

use xcpp_switches::Tool;

const TOOLS: [Tool; 3] = [Tool::Compiler, Tool::ResourceCompiler, Tool::Linker];
