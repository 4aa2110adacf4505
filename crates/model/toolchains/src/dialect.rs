//! All that has to be known of the tools in order to say what they are told.

use xcpp_model::{Compiler, Configuration, Language, Os, Processor};
use xcpp_switches::GnuTarget;

/// Tools that take the same command lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Gcc,
    Clang,
    ClangCl,
    Msvc,
    /// Microsoft's tools, started by the IDE, which fills in its own macros.
    VisualStudio,
}

impl Family {
    /// The family of the compiler when xcpp starts it.
    pub fn of(compiler: Compiler) -> Self {
        match compiler {
            Compiler::Gcc | Compiler::MinGw | Compiler::WineGcc => Self::Gcc,
            Compiler::Clang => Self::Clang,
            Compiler::ClangCl => Self::ClangCl,
            Compiler::Msvc | Compiler::VisualStudio(_) => Self::Msvc,
        }
    }

    pub fn is_msvc_style(self) -> bool {
        !matches!(self, Self::Gcc | Self::Clang)
    }
}

/// A family of tools, and what they build for. It needs no installed compiler, so that files can
/// be written for another machine.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub os: Os,
    pub processor: Processor,
    pub family: Family,
    /// `CC` can name Clang while `CXX` names GCC.
    pub(crate) c_family: Family,
}

impl Dialect {
    pub fn new(family: Family, os: Os, configuration: &Configuration) -> Self {
        let processor = match os {
            Os::Windows => crate::choice::processor(configuration).unwrap_or(""),
            _ => configuration.architecture(),
        };
        Self {
            os,
            processor: match processor {
                "i686" => Processor::X86,
                "x86_64" => Processor::X64,
                "aarch64" => Processor::Arm64,
                _ => Processor::Other,
            },
            family,
            c_family: family,
        }
    }

    pub fn is_msvc_style(self) -> bool {
        self.family.is_msvc_style()
    }

    /// Whether what these tools build for the configuration cannot run on this machine.
    /// The IDE is taken to run what it builds.
    pub fn is_cross(self, configuration: &Configuration) -> bool {
        let runs_here = self.os == Compiler::Gcc.target_os()
            && if self.os == Os::Windows {
                ["i686", xcpp_model::host_architecture()].contains(&configuration.architecture())
            } else {
                configuration.target().is_none()
            };
        !runs_here && self.family != Family::VisualStudio
    }

    /// What the table of switches is asked for.
    pub fn gnu_target(self, language: Language) -> GnuTarget {
        let family = match language {
            Language::C => self.c_family,
            Language::Cxx => self.family,
        };
        GnuTarget {
            os: self.os,
            processor: self.processor,
            language,
            is_clang: family == Family::Clang,
        }
    }
}
