//! Project files, and the imports that are expanded into them.

use super::facts::{self, CheckEntry, OptionEntry, PackageEntry, ReleaseKey};
use super::files::TreeKind;
use super::files::{self, Element, NameFilter};
use super::generate;
use super::switches::{self, Selector, SwitchBlock, Target};
use super::tests::{self, TestEntry};
use super::{Literal, Scanner};
use xcpp_model::Visibility;
use xcpp_model::{EventStage, GeneralKey};
use xcpp_preprocessor::Expansion;
use xcpp_source::{Place, Result};

pub enum Directive {
    Variable {
        name: Literal,
        value: Literal,
    },
    Translated,
    Exported,
    /// Each `"name|platform"` with its tags.
    Configurations(Vec<(Literal, Vec<Literal>)>),
    Switches(SwitchBlock),
    Subprojects(Selector, Vec<Literal>),
    /// Projects that join the workspace without being depended on.
    Alongside(Vec<Literal>),
    Options(Selector, Vec<OptionEntry>),
    Checks(Selector, Vec<CheckEntry>),
    Packages(Visibility, Selector, Vec<PackageEntry>),
    Generate(Selector, Vec<generate::Rule>),
    Release(Vec<(ReleaseKey, Literal)>),
    /// `programs` or `tests`.
    Programs(TreeKind, Selector, Vec<Element>),
    Tests(Selector, Vec<TestEntry>),
    Directories(NameFilter),
    Event {
        stage: EventStage,
        selector: Selector,
        description: Literal,
        command: Literal,
    },
    ToolFiles(Vec<Literal>),
    General(Selector, Vec<(GeneralKey, Literal)>),
    /// Stands for those of the built-in defaults, which are parsed once for all who import them.
    Defaults,
}

impl Directive {
    /// Whether it can be evaluated only for configurations that are known to be wanted.
    pub fn needs_configuration(&self) -> bool {
        match self {
            Self::Options(..) | Self::Checks(..) | Self::Packages(..) | Self::Generate(..) => true,
            Self::Subprojects(selector, _) => !selector.is_empty(),
            _ => false,
        }
    }

    /// The names of the facts that it declares.
    pub fn fact_names(&self) -> Vec<&Literal> {
        match self {
            Self::Options(_, entries) => entries.iter().map(|entry| &entry.name).collect(),
            Self::Checks(_, entries) => entries.iter().map(|entry| &entry.name).collect(),
            Self::Packages(_, _, entries) => entries.iter().map(|entry| &entry.name).collect(),
            _ => Vec::new(),
        }
    }
}

pub struct ProjectSyntax {
    /// Each with the place of its first character.
    pub directives: Vec<(Directive, Place)>,
    pub files: Vec<Element>,
    pub warnings: Vec<xcpp_source::Diagnostic>,
}

#[derive(Clone, Copy)]
enum Keyword {
    Xcpp,
    Export,
    Config,
    Subproj,
    Directories,
    Event(EventStage),
    ToolFiles,
    General,
    Alongside,
    Option,
    Check,
    Package(Visibility),
    Generate,
    Release,
    Programs(TreeKind),
    Test,
}

const KEYWORDS: [(Keyword, &str); 20] = [
    (Keyword::Xcpp, "xcpp"),
    (Keyword::Export, "export"),
    (Keyword::Config, "config"),
    (Keyword::Subproj, "subproj"),
    (Keyword::Directories, "directories"),
    (Keyword::Event(EventStage::PreBuild), "prebuildevent"),
    (Keyword::Event(EventStage::PreLink), "prelinkevent"),
    (Keyword::Event(EventStage::PostBuild), "postbuildevent"),
    (Keyword::ToolFiles, "toolFiles"),
    (Keyword::General, "general"),
    (Keyword::Option, "option"),
    (Keyword::Check, "check"),
    (Keyword::Package(Visibility::Private), "package"),
    (Keyword::Package(Visibility::Public), "publicpackage"),
    (Keyword::Generate, "generate"),
    (Keyword::Release, "release"),
    (Keyword::Programs(TreeKind::Programs), "programs"),
    (Keyword::Programs(TreeKind::Tests), "tests"),
    (Keyword::Test, "test"),
    (Keyword::Alongside, "alongside"),
];

pub fn parse_project(expansion: &Expansion) -> Result<ProjectSyntax> {
    let mut scanner = Scanner::new(expansion);
    let directives = directives(&mut scanner, expansion, directive_or_defaults)?;
    if scanner.peek().is_none() {
        let error = scanner.expected("the list of files in braces");
        return Err(error.help("a project ends with its files, such as `{ \"*.cpp\" * }` or `{}`"));
    }
    let files = files::tree(&mut scanner, TreeKind::Project)?;
    (scanner.expect_end("the list of files"))
        .map_err(|error| error.help("directives go before the list of files"))?;
    Ok(ProjectSyntax {
        directives,
        files,
        warnings: scanner.warnings,
    })
}

/// A file of directives only.
pub fn parse_header(expansion: &Expansion) -> Result<Vec<(Directive, Place)>> {
    let mut scanner = Scanner::new(expansion);
    let directives = directives(&mut scanner, expansion, |scanner, _| directive(scanner))?;
    scanner.expect_end("the directives")?;
    Ok(directives)
}

fn directives(
    scanner: &mut Scanner,
    expansion: &Expansion,
    read: fn(&mut Scanner, &Place) -> Result<Directive>,
) -> Result<Vec<(Directive, Place)>> {
    let mut directives = Vec::new();
    while !matches!(scanner.peek(), None | Some('{')) {
        let start = scanner.position();
        let place = expansion.place(start..start + 1);
        directives.push((read(scanner, &place)?, place));
    }
    Ok(directives)
}

fn directive_or_defaults(scanner: &mut Scanner, place: &Place) -> Result<Directive> {
    let (before, rest) = place.file().text.split_at(place.range().start);
    let starts_defaults = xcpp_tree::is_built_in(place.file()) && !before.contains('{');
    // A macro of the importer may have changed the text.
    if starts_defaults && scanner.eat_text(rest.trim_end()) {
        return Ok(Directive::Defaults);
    }
    directive(scanner)
}

fn directive(scanner: &mut Scanner) -> Result<Directive> {
    if scanner.eat('$') {
        let name = scanner.name("the name of a variable")?;
        scanner.expect('=')?;
        let value = match name.text.as_str() {
            "ROOT_TO_PROJDIR" => scanner.path("a logical path")?,
            _ => scanner.string("a value")?,
        };
        return Ok(Directive::Variable { name, value });
    }
    if matches!(scanner.peek(), Some('+' | '-')) {
        return switches::block(scanner, &Target::NAMES).map(Directive::Switches);
    }
    let unsigned = scanner.peek_name();
    if Target::NAMES.iter().any(|(_, name)| *name == unsigned) {
        let help = format!("write `+{unsigned}` to add switches, or `-{unsigned}` to remove them");
        return Err(scanner.expected("a directive").help(help));
    }
    Ok(match scanner.keyword("a directive", &KEYWORDS)? {
        Keyword::Xcpp => Directive::Translated,
        Keyword::Export => Directive::Exported,
        Keyword::Config => Directive::Configurations(scanner.braced(configuration)?),
        Keyword::Subproj => {
            Directive::Subprojects(switches::selector(scanner)?, projects(scanner)?)
        }
        Keyword::Alongside => Directive::Alongside(projects(scanner)?),
        Keyword::Option => {
            Directive::Options(switches::selector(scanner)?, scanner.braced(facts::option)?)
        }
        Keyword::Check => {
            Directive::Checks(switches::selector(scanner)?, scanner.braced(facts::check)?)
        }
        Keyword::Package(visibility) => Directive::Packages(
            visibility,
            switches::selector(scanner)?,
            scanner.braced(facts::package)?,
        ),
        Keyword::Generate => Directive::Generate(
            switches::selector(scanner)?,
            scanner.braced(generate::rule)?,
        ),
        Keyword::Release => Directive::Release(scanner.braced(facts::release_setting)?),
        Keyword::Programs(kind) => Directive::Programs(
            kind,
            switches::selector(scanner)?,
            files::tree(scanner, kind)?,
        ),
        Keyword::Test => {
            Directive::Tests(switches::selector(scanner)?, scanner.braced(tests::entry)?)
        }
        Keyword::Directories => Directive::Directories(files::name_filter(scanner)?),
        Keyword::Event(stage) => event(scanner, stage)?,
        Keyword::ToolFiles => Directive::ToolFiles(scanner.braced(|s| s.path("a path"))?),
        Keyword::General => Directive::General(
            switches::selector(scanner)?,
            scanner.braced(general_setting)?,
        ),
    })
}

fn projects(scanner: &mut Scanner) -> Result<Vec<Literal>> {
    scanner.braced(|scanner| scanner.path("the directory of a project"))
}

fn configuration(scanner: &mut Scanner) -> Result<(Literal, Vec<Literal>)> {
    let name = scanner.string("a configuration such as \"Debug|Linux\"")?;
    if scanner.peek() != Some('[') {
        return Ok((name, Vec::new()));
    }
    Ok((name, scanner.list(['[', ']'], |s| s.string("a tag"))?))
}

fn event(scanner: &mut Scanner, stage: EventStage) -> Result<Directive> {
    let selector = switches::selector(scanner)?;
    scanner.expect('{')?;
    let description = scanner.string("a description")?;
    scanner.eat(',');
    let command = scanner.string("a command after the description,")?;
    scanner.expect('}')?;
    Ok(Directive::Event {
        stage,
        selector,
        description,
        command,
    })
}

fn general_setting(scanner: &mut Scanner) -> Result<(GeneralKey, Literal)> {
    let key = scanner.keyword("a general setting", &GeneralKey::NAMES)?;
    scanner.expect('=')?;
    let value = scanner.string("a value")?;
    scanner.eat(',');
    Ok((key, value))
}
