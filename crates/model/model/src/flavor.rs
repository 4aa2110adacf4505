//! What sets a build apart from the plain one of its configuration: another processor, or instruments.

use crate::Os;
use xcpp_source::{Diagnostic, Result};

/// The processors that are selector terms.
pub const ARCHITECTURES: [&str; 16] = [
    "x86_64",
    "i686",
    "aarch64",
    "arm",
    "riscv64",
    "riscv32",
    "powerpc64le",
    "powerpc64",
    "powerpc",
    "s390x",
    "loongarch64",
    "mips64el",
    "mipsel",
    "mips",
    "sparc64",
    "wasm32",
];

/// The one name that we use for a processor that has several.
fn canonical(architecture: &str) -> &str {
    match architecture {
        "amd64" => "x86_64",
        "x86" | "i386" | "i486" | "i586" => "i686",
        "arm64" => "aarch64",
        "ppc64le" => "powerpc64le",
        "riscv64gc" => "riscv64",
        name if name.starts_with("armv") || name.starts_with("thumbv") => "arm",
        name => name,
    }
}

/// The processor of the machine that xcpp runs on.
pub fn host_architecture() -> &'static str {
    match std::env::consts::ARCH {
        "powerpc64" if cfg!(target_endian = "little") => "powerpc64le",
        name => canonical(name),
    }
}

/// A target as compilers name it, such as `aarch64-linux-gnu`. It is safe in the name of a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Triple(String);

impl Triple {
    /// It is an error if the text does not have the form of a triple.
    pub fn parse(text: &str) -> Result<Self> {
        let is_part = |part: &str| {
            part.starts_with(|c: char| c.is_ascii_alphanumeric())
                && part
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric() || "_.".contains(c))
        };
        if text.contains('-') && text.split('-').all(is_part) {
            return Ok(Self(text.to_owned()));
        }
        Err(Diagnostic::error(format!("`{text}` is not a target triple"))
            .help("write it as in the name of the compiler: `aarch64-linux-gnu`, `x86_64-w64-mingw32`"))
    }

    /// As it was written.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The processor, by its name among the [`ARCHITECTURES`] if it has one.
    pub fn architecture(&self) -> &str {
        canonical(self.0.split('-').next().unwrap_or(""))
    }

    /// Any system but Windows and macOS has the conventions of Linux.
    pub fn os(&self) -> Os {
        let has = |words: [&str; 2]| words.iter().any(|word| self.0.contains(word));
        if has(["-mingw", "-windows"]) {
            Os::Windows
        } else if has(["-darwin", "-macos"]) {
            Os::MacOs
        } else {
            Os::Linux
        }
    }

    /// Whether it asks for Microsoft's conventions.
    pub fn is_msvc(&self) -> bool {
        self.0.ends_with("-msvc")
    }

    /// Whether it only names the machine that xcpp runs on.
    pub fn is_host(&self) -> bool {
        self.architecture() == host_architecture()
            && self.os() == crate::Compiler::Gcc.target_os()
            && (self.os() != Os::Linux || self.0.ends_with("-linux-gnu"))
    }

    /// The shortest text that tells it from other targets of its platform.
    pub(crate) fn short_name(&self) -> &str {
        if self.0.ends_with("-linux-gnu") {
            self.architecture()
        } else {
            &self.0
        }
    }
}

/// What `--target`, `--sanitize` and `--coverage` ask for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flavor {
    /// `None` for the compiler's own.
    pub target: Option<Triple>,
    /// Sorted, and each safe in the name of a file.
    pub sanitizers: Vec<String>,
    pub coverage: bool,
}

/// What CMake calls a system, in `CMAKE_SYSTEM_NAME`.
pub fn cmake_system_name(os: Os) -> &'static str {
    match os {
        Os::Linux => "Linux",
        Os::MacOs => "Darwin",
        Os::Windows => "Windows",
    }
}
