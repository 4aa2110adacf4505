//! The table of compiler, resource compiler and linker switches. MSVC's spelling is the portable
//! notation; each row also says what the switch is to Visual Studio and to GCC and Clang.

mod general;
mod gnu;
mod properties;
mod row;
mod table;

pub use general::GeneralKey;
pub use gnu::Template;
pub use properties::Properties;

use std::collections::BTreeMap;
use std::sync::LazyLock;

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

/// Whether a switch has an argument.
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
    /// Chooses the run-time library for debugging, which defines `_DEBUG`.
    DebugRuntime,
    /// Names an object, a precompiled header or the like, which a direct build places by itself.
    Intermediate,
    Output,
    ImportLibrary,
    LibraryPath,
    /// Links every object of one static library, or without an argument of all.
    WholeArchive,
    /// Names a library that is searched after the others.
    DefaultLibrary,
    /// Links a symbol that nothing uses.
    RequiredSymbol,
    /// Names a file that the linker reads, such as `/DEF`.
    LinkerInput,
    /// Names a further file that the linker writes, such as `/PDB` or `/MAP`.
    LinkerOutput,
}

/// The processor that a configuration's binaries run on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Processor {
    X86,
    X64,
    Arm64,
    Other,
}

/// What a GCC-style command line is for.
#[derive(Clone, Copy, Debug)]
pub struct GnuTarget {
    pub os: Os,
    pub processor: Processor,
    pub language: Language,
    pub is_clang: bool,
}

/// What stands between the name of a switch and its argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Joint {
    Nothing,
    /// Nothing, and the argument is a number.
    Digits,
    Colon,
    Comma,
    /// A colon and the `@` that marks a file to read. Users may leave the `@` out.
    ColonAt,
}

/// One row of the table.
#[derive(Debug)]
pub struct SwitchDef {
    pub tool: Tool,
    /// As MSVC spells it, without the argument: `/W3`, `/D`, `/OUT`, `/MACHINE:X64`.
    pub name: &'static str,
    pub argument: Argument,
    /// Of the switches that share a group, the later wins. Empty for none.
    pub group: &'static str,
    pub role: Role,
    /// Whether the librarian takes this linker switch when it makes a static library.
    pub for_librarian: bool,
    /// Whether clang-cl, llvm-rc or lld-link rejects it, or warns that it is ignored.
    pub llvm_refuses: bool,
    joint: Joint,
    gnu: gnu::Equivalent,
    properties: properties::Mapping,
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
        let Some(argument) = argument else {
            return self.name.to_owned();
        };
        let joint = match self.joint {
            Joint::Nothing | Joint::Digits => "",
            Joint::Colon => ":",
            Joint::Comma => ",",
            Joint::ColonAt => ":@",
        };
        [self.name, joint, self.bare_argument(argument)].concat()
    }

    /// The argument without the `@` of `/ORDER:@file`.
    pub fn bare_argument<'a>(&self, argument: &'a str) -> &'a str {
        match self.joint {
            Joint::ColonAt => argument.strip_prefix('@').unwrap_or(argument),
            _ => argument,
        }
    }

    /// Whether llvm-lib takes this linker switch. It knows fewer than Microsoft's librarian.
    pub fn for_llvm_librarian(&self) -> bool {
        let known = ["/NOLOGO", "/OUT", "/LIBPATH", "/MACHINE:", "/WX"];
        self.for_librarian
            && !self.llvm_refuses
            && known.iter().any(|start| self.name.starts_with(start))
    }

    /// The argument in `rest`, which is what follows the name in a word.
    fn argument_in<'a>(&self, rest: &'a str) -> Option<&'a str> {
        match self.joint {
            _ if rest.is_empty() => Some(rest),
            _ if self.argument == Argument::None => None,
            Joint::Nothing => Some(rest),
            Joint::Digits => rest.bytes().all(|b| b.is_ascii_digit()).then_some(rest),
            Joint::Colon | Joint::ColonAt => rest.strip_prefix(':'),
            Joint::Comma => rest.strip_prefix(','),
        }
    }
}

/// Every switch of a tool.
pub fn all(tool: Tool) -> impl Iterator<Item = &'static SwitchDef> + Clone {
    table::of(tool).iter()
}

/// Every project looks up each switch that it imports, so the table is indexed.
fn with_same_initial(tool: Tool, word: &str) -> &'static [&'static SwitchDef] {
    type Key = (u8, Option<u8>);
    fn key(tool: Tool, name: &str) -> Key {
        (
            tool as u8,
            name.as_bytes().get(1).map(u8::to_ascii_lowercase),
        )
    }
    static INDEX: LazyLock<BTreeMap<Key, Vec<&SwitchDef>>> = LazyLock::new(|| {
        let mut index = BTreeMap::<_, Vec<_>>::new();
        for def in [Tool::Compiler, Tool::ResourceCompiler, Tool::Linker]
            .into_iter()
            .flat_map(all)
        {
            index.entry(key(def.tool, def.name)).or_default().push(def);
        }
        index
    });
    INDEX.get(&key(tool, word)).map_or(&[], Vec::as_slice)
}

/// The switch that `word` starts with, and the argument attached to it, if any: `/DX=1`, `/OUT:a`.
/// Only the compiler tells letter case apart.
pub fn lookup(tool: Tool, word: &str) -> Option<(&'static SwitchDef, &str)> {
    let matches = with_same_initial(tool, word).iter().filter_map(|&def| {
        let (head, rest) = word.split_at_checked(def.name.len())?;
        if head != def.name && (tool == Tool::Compiler || !head.eq_ignore_ascii_case(def.name)) {
            return None;
        }
        Some((def, def.argument_in(rest)?))
    });
    // `/NODEFAULTLIB` is two switches, one with an argument and one without.
    matches.max_by_key(|(def, _)| (def.name.len(), def.argument == Argument::None))
}

/// The first switch of a tool that has this role, which must exist.
pub fn with_role(tool: Tool, role: Role) -> &'static SwitchDef {
    let found = all(tool).find(|def| def.role == role);
    found.expect("the table has a switch for each role that is asked for")
}
