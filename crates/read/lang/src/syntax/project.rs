//! Project files, and the imports that are expanded into them.

use super::files::{self, Element, NameFilter};
use super::switches::{self, Selector, SwitchBlock, Target};
use super::{Literal, Scanner};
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
    Subprojects(Vec<Literal>),
    Directories(NameFilter),
    Event {
        stage: EventStage,
        selector: Selector,
        description: Literal,
        command: Literal,
    },
    ToolFiles(Vec<Literal>),
    General(Selector, Vec<(GeneralKey, Literal)>),
}

pub struct ProjectSyntax {
    /// Each with the place of its first character.
    pub directives: Vec<(Directive, Place)>,
    pub files: Vec<Element>,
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
}

const KEYWORDS: [(Keyword, &str); 10] = [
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
];

pub fn parse_project(expansion: &Expansion) -> Result<ProjectSyntax> {
    let mut scanner = Scanner::new(expansion);
    let directives = directives(&mut scanner, expansion)?;
    if scanner.peek().is_none() {
        let error = scanner.expected("the list of files in braces");
        return Err(error.help("a project ends with its files, such as `{ \"*.cpp\" * }` or `{}`"));
    }
    let files = files::tree(&mut scanner)?;
    (scanner.expect_end("the list of files"))
        .map_err(|error| error.help("directives go before the list of files"))?;
    Ok(ProjectSyntax { directives, files })
}

/// A file of directives only.
pub fn parse_header(expansion: &Expansion) -> Result<Vec<(Directive, Place)>> {
    let mut scanner = Scanner::new(expansion);
    let directives = directives(&mut scanner, expansion)?;
    scanner.expect_end("the directives")?;
    Ok(directives)
}

fn directives(scanner: &mut Scanner, expansion: &Expansion) -> Result<Vec<(Directive, Place)>> {
    let mut directives = Vec::new();
    while !matches!(scanner.peek(), None | Some('{')) {
        let start = scanner.position();
        directives.push((directive(scanner)?, expansion.place(start..start + 1)));
    }
    Ok(directives)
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
            Directive::Subprojects(scanner.braced(|s| s.path("the directory of a project"))?)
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
