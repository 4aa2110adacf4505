//! `option`, `check`, `package` and `release`.

use super::{Literal, Scanner};
use xcpp_source::{Diagnostic, Place, Result};

/// `NAME = true "help"`.
pub struct OptionEntry {
    pub name: Literal,
    pub default: OptionDefault,
    pub help: Option<Literal>,
}

pub enum OptionDefault {
    Truth(bool),
    Text(Literal),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CheckKind {
    Header,
    Symbol,
    Function,
    Type,
    Member,
    SizeOf,
    Library,
    Switch,
    LinkSwitch,
    Compiles,
    Links,
    CompilesCode,
    LinksCode,
    BigEndian,
}

impl CheckKind {
    const NAMES: [(Self, &str); 14] = [
        (Self::Header, "header"),
        (Self::Symbol, "symbol"),
        (Self::Function, "function"),
        (Self::Type, "type"),
        (Self::Member, "member"),
        (Self::SizeOf, "sizeof"),
        (Self::Library, "library"),
        (Self::Switch, "switch"),
        (Self::LinkSwitch, "linkSwitch"),
        (Self::Compiles, "compiles"),
        (Self::Links, "links"),
        (Self::CompilesCode, "compilesCode"),
        (Self::LinksCode, "linksCode"),
        (Self::BigEndian, "bigEndian"),
    ];

    /// Its keyword.
    pub fn name(self) -> &'static str {
        let found = Self::NAMES.iter().find(|(kind, _)| *kind == self);
        found.map_or("", |(_, name)| name)
    }

    /// How many arguments it takes, and an example of them.
    fn arguments(self) -> (std::ops::RangeInclusive<usize>, &'static str) {
        const MANY: usize = usize::MAX;
        match self {
            Self::Header => (1..=MANY, r#"("unistd.h")"#),
            Self::Symbol => (2..=MANY, r#"("strlcpy", "string.h")"#),
            Self::Function => (1..=1, r#"("fseeko")"#),
            Self::Type | Self::SizeOf => (1..=MANY, r#"("off_t", "sys/types.h")"#),
            Self::Member => (2..=MANY, r#"("struct stat", "st_mtim", "sys/stat.h")"#),
            Self::Library => (1..=2, r#"("m", "cos")"#),
            Self::Switch => (1..=1, r#"("-Wshadow")"#),
            Self::LinkSwitch => (1..=1, r#"("-Wl,--as-needed")"#),
            Self::Compiles | Self::Links => (1..=1, r#"("checks/atomics.c")"#),
            Self::CompilesCode | Self::LinksCode => (1..=1, r#"("int main(void) { return 0; }")"#),
            Self::BigEndian => (0..=0, ""),
        }
    }
}

/// `NAME = header("unistd.h")`.
pub struct CheckEntry {
    pub name: Literal,
    pub kind: CheckKind,
    pub arguments: Vec<Literal>,
    /// Of all that follows the `=`.
    pub place: Place,
}

pub enum PackageSource {
    PkgConfig(Literal),
    /// The arguments of `find_package`, and the targets.
    Cmake(Literal, Vec<Literal>),
}

/// `NAME = optional "zlib >= 1.2" else "vendor/zlib"`.
pub struct PackageEntry {
    pub name: Literal,
    pub is_optional: bool,
    pub source: PackageSource,
    pub fallback: Option<Literal>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReleaseKey {
    Version,
    Abi,
    Description,
    Url,
    Binary,
    LibraryVersion,
    LibrarySuffix,
    Alias,
}

const RELEASE_KEYS: [(ReleaseKey, &str); 8] = [
    (ReleaseKey::Version, "version"),
    (ReleaseKey::Abi, "abi"),
    (ReleaseKey::Description, "description"),
    (ReleaseKey::Url, "url"),
    (ReleaseKey::Binary, "binary"),
    (ReleaseKey::LibraryVersion, "libraryVersion"),
    (ReleaseKey::LibrarySuffix, "librarySuffix"),
    (ReleaseKey::Alias, "alias"),
];

fn defined_name(scanner: &mut Scanner) -> Result<Literal> {
    let name = scanner.name("a name")?;
    scanner.expect('=')?;
    Ok(name)
}

pub fn option(scanner: &mut Scanner) -> Result<OptionEntry> {
    let name = defined_name(scanner)?;
    let default = if scanner.at_string() {
        OptionDefault::Text(scanner.string("a value")?)
    } else {
        let what = "`true`, `false` or a value in double quotes";
        OptionDefault::Truth(scanner.keyword(what, &[(true, "true"), (false, "false")])?)
    };
    let help = scanner
        .at_string()
        .then(|| scanner.string("a help text"))
        .transpose()?;
    scanner.eat(',');
    Ok(OptionEntry {
        name,
        default,
        help,
    })
}

pub fn check(scanner: &mut Scanner) -> Result<CheckEntry> {
    let name = defined_name(scanner)?;
    let start = scanner.position();
    let kind = scanner.keyword("a kind of check", &CheckKind::NAMES)?;
    let arguments = scanner.arguments("an argument")?;
    let (place, (count, example)) = (scanner.place_from(start), kind.arguments());
    if !count.contains(&arguments.len()) {
        let amount = if arguments.len() < *count.start() {
            "few"
        } else {
            "many"
        };
        return Err(
            Diagnostic::error(format!("`{}` has too {amount} arguments", kind.name()))
                .at(&place)
                .help(format!("an example is `{}{example}`", kind.name())),
        );
    }
    scanner.eat(',');
    Ok(CheckEntry {
        name,
        kind,
        arguments,
        place,
    })
}

pub fn package(scanner: &mut Scanner) -> Result<PackageEntry> {
    let name = defined_name(scanner)?;
    let is_optional = scanner.eat_keyword("optional");
    let start = scanner.position();
    let source = if scanner.eat_keyword("cmake") {
        let mut arguments = scanner.arguments("a package or a target")?;
        if arguments.len() < 2 {
            return Err(Diagnostic::error("`cmake` needs a package and a target")
                .at(&scanner.place_from(start))
                .help(r#"an example is `cmake("Boost", "Boost::filesystem")`"#));
        }
        PackageSource::Cmake(arguments.remove(0), arguments)
    } else if scanner.at_string() {
        PackageSource::PkgConfig(scanner.string("a package")?)
    } else {
        return Err(scanner.expected_among("a package in double quotes", ["optional", "cmake"]));
    };
    let fallback = scanner
        .eat_keyword("else")
        .then(|| scanner.path("the directory of a project"))
        .transpose()?;
    scanner.eat(',');
    Ok(PackageEntry {
        name,
        is_optional,
        source,
        fallback,
    })
}

pub fn release_setting(scanner: &mut Scanner) -> Result<(ReleaseKey, Literal)> {
    let key = scanner.keyword("a key of `release`", &RELEASE_KEYS)?;
    scanner.expect('=')?;
    let value = scanner.string("a value")?;
    scanner.eat(',');
    Ok((key, value))
}
