//! Configurations, and the compilers that build them.

use crate::flavor::{Flavor, Triple, host_architecture};
use std::fmt;
use std::sync::Arc;
use xcpp_switches::Os;

/// A name and a platform, such as `Debug|Linux`. Both are safe as one segment of a path.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Configuration {
    pub name: String,
    pub platform: String,
    /// The same for all configurations of a workspace. `None` for a plain build.
    pub flavor: Option<Arc<Flavor>>,
}

impl Configuration {
    pub fn new(name: &str, platform: &str) -> Self {
        Self {
            name: name.to_owned(),
            platform: platform.to_owned(),
            flavor: None,
        }
    }

    /// Debug and Release on each built-in platform, for languages that have no configurations.
    pub fn standard() -> Vec<Self> {
        let on = |platform| ["Debug", "Release"].map(|name| Self::new(name, platform));
        ["Linux", "macOS", "x64", "Win32"].map(on).concat()
    }

    /// The system that the platform's name stands for. `None` for a name of the user's own,
    /// which any compiler may build.
    pub fn os(&self) -> Option<Os> {
        let platform = self.platform.to_ascii_lowercase();
        let starts = |prefixes: &[&str]| prefixes.iter().any(|p| platform.starts_with(p));
        if starts(&["linux"]) {
            Some(Os::Linux)
        } else if starts(&["macos", "darwin"]) {
            Some(Os::MacOs)
        } else if starts(&["win", "pocket pc", "smartphone"])
            || ["x64", "x86", "arm", "arm64", "arm64ec", "itanium"].contains(&platform.as_str())
        {
            Some(Os::Windows)
        } else {
            None
        }
    }

    /// Whether its binaries can be for this system.
    pub fn suits(&self, os: Os) -> bool {
        self.os().is_none_or(|own| own == os)
    }

    /// What `--target` names.
    pub fn target(&self) -> Option<&Triple> {
        self.flavor.as_ref()?.target.as_ref()
    }

    /// The processor that its binaries run on.
    pub fn architecture(&self) -> &str {
        if self.os() != Some(Os::Windows) {
            return self
                .target()
                .map_or(host_architecture(), Triple::architecture);
        }
        match self.platform.to_ascii_lowercase().as_str() {
            "win32" | "x86" | "winx86" => "i686",
            "arm64" | "arm64ec" => "aarch64",
            "arm" => "arm",
            _ => "x86_64",
        }
    }

    /// The target, if the name of the platform does not tell it. That of a Windows platform does.
    pub fn target_suffix(&self) -> String {
        let target = self.target().filter(|_| self.os() != Some(Os::Windows));
        target.map_or(String::new(), |triple| format!("-{}", triple.short_name()))
    }

    /// The first part of the [`directory`](Self::directory).
    pub fn platform_directory(&self) -> String {
        self.platform.clone() + &self.target_suffix()
    }

    /// The second part of the [`directory`](Self::directory).
    pub fn name_directory(&self) -> String {
        let instruments = self.flavor.iter().flat_map(|flavor| {
            let sanitizers = flavor.sanitizers.iter().map(String::as_str);
            sanitizers.chain(flavor.coverage.then_some("coverage"))
        });
        instruments.fold(self.name.clone(), |name, instrument| {
            name + "-" + instrument
        })
    }

    /// `platform/name`, the subdirectory for objects and for binaries. Each flavor has its own.
    pub fn directory(&self) -> String {
        if self.flavor.is_none() {
            return [&self.platform, "/", &self.name].concat();
        }
        format!("{}/{}", self.platform_directory(), self.name_directory())
    }

    /// The subdirectories in which a release may have binaries for it, the best first.
    /// An instrumented build can use plain ones.
    pub fn release_directories(&self) -> Vec<String> {
        let mut directories = vec![
            self.directory(),
            format!("{}/{}", self.platform_directory(), self.name),
        ];
        directories.dedup();
        directories
    }
}

impl fmt::Display for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}|{}", self.name, self.platform)
    }
}

/// The configurations in which something holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    #[default]
    Everywhere,
    Only(Arc<[Configuration]>),
}

impl Scope {
    /// Whether this configuration is one of them.
    pub fn includes(&self, configuration: &Configuration) -> bool {
        match self {
            Self::Everywhere => true,
            Self::Only(some) => some.contains(configuration),
        }
    }
}

/// What `--compiler` and the `compiler` setting name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compiler {
    Gcc,
    Clang,
    MinGw,
    WineGcc,
    ClangCl,
    /// Whichever Microsoft compiler is installed.
    Msvc,
    /// A release of Visual C++, by the name of its project format: `vc9`, `vs2022`.
    VisualStudio(&'static str),
}

impl Compiler {
    pub const ALL: [Self; 17] = [
        Self::Gcc,
        Self::Clang,
        Self::MinGw,
        Self::WineGcc,
        Self::ClangCl,
        Self::Msvc,
        Self::VisualStudio("vc6"),
        Self::VisualStudio("vc8"),
        Self::VisualStudio("vc9"),
        Self::VisualStudio("vc10"),
        Self::VisualStudio("vc11"),
        Self::VisualStudio("vc12"),
        Self::VisualStudio("vc14"),
        Self::VisualStudio("vs2017"),
        Self::VisualStudio("vs2019"),
        Self::VisualStudio("vs2022"),
        Self::VisualStudio("vs2026"),
    ];

    /// Ignores letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        let mut all = Self::ALL.into_iter();
        all.find(|compiler| compiler.name().eq_ignore_ascii_case(name))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gcc => "gcc",
            Self::Clang => "clang",
            Self::MinGw => "mingw",
            Self::WineGcc => "winegcc",
            Self::ClangCl => "clang-cl",
            Self::Msvc => "msvc",
            Self::VisualStudio(name) => name,
        }
    }

    /// Whether a selector that names `other` holds: MinGW is also `gcc`, and everything that takes
    /// Microsoft's switches is also `msvc`.
    pub fn is_also(self, other: Self) -> bool {
        self == other
            || (other == Self::Msvc && self.is_msvc_style())
            || (other == Self::Gcc && matches!(self, Self::MinGw | Self::WineGcc))
    }

    /// The system that its binaries run on.
    pub fn target_os(self) -> Os {
        match self {
            Self::Gcc | Self::Clang | Self::WineGcc if cfg!(target_os = "macos") => Os::MacOs,
            Self::Gcc | Self::Clang | Self::WineGcc if cfg!(unix) => Os::Linux,
            _ => Os::Windows,
        }
    }

    pub fn is_microsoft(self) -> bool {
        matches!(self, Self::Msvc | Self::VisualStudio(_))
    }

    pub fn is_msvc_style(self) -> bool {
        self == Self::ClangCl || self.is_microsoft()
    }
}
