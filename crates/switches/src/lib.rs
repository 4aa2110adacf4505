//! The table of compiler, resource compiler and linker switches. MSVC's spelling is the portable
//! notation; each row also says what the switch is to Visual Studio and to GCC and Clang.

mod table;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tool {
    Compiler,
    ResourceCompiler,
    Linker,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    C,
    Cxx,
}

/// The operating system that a configuration's binaries run on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Os {
    Linux,
    MacOs,
    Windows,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    None,
    Optional,
    Required,
    /// Required, and the switch may be given many times.
    List,
}

/// Switches that xcpp itself acts on, beyond passing them to a tool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    Include,
    Define,
    ForcedInclude,
    CreatePch,
    UsePch,
    CompileAs(Language),
    /// Names an object, a precompiled header or the like, which a direct build places by itself.
    Intermediate,
    Output,
    ImportLibrary,
    LibraryPath,
    /// Names a file that the linker reads, such as `/DEF`.
    LinkerInput,
    /// Names a further file that the linker writes, such as `/PDB` or `/MAP`.
    LinkerOutput,
}

/// What a GCC-style command line is for.
#[derive(Clone, Copy, Debug)]
pub struct GnuTarget {
    pub os: Os,
    pub language: Language,
    pub is_clang: bool,
}

#[derive(Debug)]
pub struct SwitchDef {
    pub tool: Tool,
    /// As MSVC spells it, without the argument: `/W3`, `/D`, `/OUT`, `/MACHINE:X64`.
    pub name: &'static str,
    pub argument: Argument,
    /// Of the switches that share a group, the later wins. Empty for none.
    pub group: &'static str,
    pub role: Role,
    gnu: &'static [&'static str],
}

impl PartialEq for SwitchDef {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for SwitchDef {}

impl SwitchDef {
    /// Whether the argument is a path, so that it may start with `$(VIRTUAL_TREE)`.
    pub fn takes_path(&self) -> bool {
        use Role::*;
        matches!(
            self.role,
            Include | LibraryPath | LinkerInput | ForcedInclude
        )
    }

    /// The one word that an MSVC-style tool takes.
    pub fn msvc_word(&self, argument: Option<&str>) -> String {
        match (argument, self.tool) {
            (None, _) => self.name.to_owned(),
            (Some(argument), Tool::Linker) => format!("{}:{argument}", self.name),
            (Some(argument), _) => format!("{}{argument}", self.name),
        }
    }

    /// The words that a GCC-style driver (or windres) takes; none if it has no equivalent.
    pub fn gnu_words(&self, argument: Option<&str>, _target: GnuTarget) -> Vec<String> {
        let argument = argument.unwrap_or("");
        self.gnu.iter().map(|w| w.replace("{}", argument)).collect()
    }
}

/// Every switch of a tool.
pub fn all(tool: Tool) -> impl Iterator<Item = &'static SwitchDef> {
    table::SWITCHES.iter().filter(move |def| def.tool == tool)
}

/// The switch that `word` starts with, and the argument attached to it, if any: `/DX=1`, `/OUT:a`.
/// Only the compiler tells letter case apart.
pub fn lookup(tool: Tool, word: &str) -> Option<(&'static SwitchDef, &str)> {
    let matches = all(tool).filter_map(|def| {
        let (head, rest) = word.split_at_checked(def.name.len())?;
        if head != def.name && (tool == Tool::Compiler || !head.eq_ignore_ascii_case(def.name)) {
            return None;
        }
        match (def.argument, tool) {
            _ if rest.is_empty() => Some((def, rest)),
            (Argument::None, _) => None,
            (_, Tool::Linker) => Some((def, rest.strip_prefix(':')?)),
            _ => Some((def, rest)),
        }
    });
    matches.max_by_key(|(def, _)| def.name.len())
}

/// The first switch of a tool that has this role, which must exist.
pub fn with_role(tool: Tool, role: Role) -> &'static SwitchDef {
    let found = all(tool).find(|def| def.role == role);
    found.expect("the table has a switch for each role that is asked for")
}
