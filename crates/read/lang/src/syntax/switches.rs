//! `+cpp("Debug") { /Od /D "X" }` and its relatives.

use super::{Literal, Scanner};
use std::sync::Arc;
use xcpp_model::{Setting, Switch, Tool, Value};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_switches::{Argument, SwitchDef};

/// GCC options whose argument is the next word.
const GNU_OPTIONS_WITH_ARGUMENT: &str = "-D -U -I -L -l -T -u -x -z -arch -framework -idirafter \
    -imacros -include -iquote -isysroot -isystem -mllvm -rpath -target -weak_framework \
    -Xassembler -Xclang -Xlinker -Xpreprocessor --param --sysroot";

/// Strings such as `"Debug|Win32"`, of which one must hold. Empty means every configuration.
pub type Selector = Vec<Literal>;

/// The list of switches that a block edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Own(Tool),
    /// The switches that dependent projects receive.
    Public(Tool),
}

impl Target {
    pub const NAMES: [(Self, &'static str); 5] = [
        (Self::Own(Tool::Compiler), "cpp"),
        (Self::Own(Tool::ResourceCompiler), "rc"),
        (Self::Own(Tool::Linker), "link"),
        (Self::Public(Tool::Compiler), "publiccpp"),
        (Self::Public(Tool::Linker), "publiclink"),
    ];

    pub fn tool(self) -> Tool {
        match self {
            Self::Own(tool) | Self::Public(tool) => tool,
        }
    }
}

pub struct SwitchBlock {
    pub adds: bool,
    pub target: Target,
    pub selector: Selector,
    /// Their text may still hold variables.
    pub switches: Vec<Arc<Setting>>,
}

pub fn selector(scanner: &mut Scanner) -> Result<Selector> {
    scanner.arguments("a selector such as \"Debug|x64\"")
}

/// Reads from the `+` or `-`.
pub fn block(scanner: &mut Scanner, targets: &[(Target, &str)]) -> Result<SwitchBlock> {
    let adds = scanner.eat('+');
    if !adds {
        scanner.expect('-')?;
    }
    let target = match targets.iter().find(|(_, name)| scanner.eat_keyword(name)) {
        Some((target, _)) => *target,
        None => {
            let names = Vec::from_iter(targets.iter().map(|(_, name)| *name));
            scanner.keyword(&format!("one of `{}`", names.join("`, `")), targets)?
        }
    };
    Ok(SwitchBlock {
        adds,
        target,
        selector: selector(scanner)?,
        switches: scanner.braced(|scanner| {
            let start = scanner.position();
            let switch = switch(scanner, target.tool(), adds)?;
            Ok(Setting::new(switch, &scanner.place_from(start)))
        })?,
    })
}

fn switch(scanner: &mut Scanner, tool: Tool, adds: bool) -> Result<Switch> {
    match scanner.peek() {
        Some('/') => msvc_switch(scanner, tool, adds),
        Some('-') => gnu_option(scanner),
        Some('"' | '\'') if tool == Tool::Linker => Ok(Switch::Library(Value::Text(
            scanner.string("a library")?.text,
        ))),
        _ if tool == Tool::Linker => Err(scanner
            .expected_among("a switch or a library", [])
            .help("a library goes in double quotes")),
        _ => Err(scanner.expected_among("a switch that starts with `/` or `-`", [])),
    }
}

/// The strings and words that follow with no space between them, as in `/Yu"a.h"`.
fn attached(scanner: &mut Scanner) -> Result<Option<String>> {
    let mut text = None::<String>;
    while scanner.is_adjacent() && !matches!(scanner.peek(), None | Some('{' | '}')) {
        let starts_switch = text.is_some() && scanner.peek() == Some('/');
        if starts_switch {
            break;
        }
        let piece = scanner.string_or_word("the rest of the switch")?;
        text.get_or_insert_default().push_str(&piece.text);
    }
    Ok(text)
}

fn whole_word(scanner: &mut Scanner, what: &str) -> Result<String> {
    let start = scanner.string_or_word(what)?.text;
    Ok(start + &attached(scanner)?.unwrap_or_default())
}

fn gnu_option(scanner: &mut Scanner) -> Result<Switch> {
    let mut words = vec![whole_word(scanner, "an option")?];
    if GNU_OPTIONS_WITH_ARGUMENT.split(' ').any(|o| o == words[0]) {
        words.push(whole_word(
            scanner,
            &format!("the argument of `{}`", words[0]),
        )?);
    }
    Ok(Switch::Gnu(words))
}

fn msvc_switch(scanner: &mut Scanner, tool: Tool, adds: bool) -> Result<Switch> {
    let Literal { mut text, place } = scanner.word("a switch")?;
    // White space means nothing around the punctuation of `/STACK : 4096 , 512`.
    while tool == Tool::Linker
        && (matches!(scanner.peek(), Some(':' | ','))
            || (text.ends_with([':', ',']) && scanner.peek().is_some_and(char::is_alphanumeric)))
    {
        text += &scanner.word("the rest of the switch")?.text;
    }
    let Some((def, rest)) = xcpp_switches::lookup(tool, &text) else {
        return unknown_switch(scanner, tool, text);
    };
    if def.argument == Argument::None {
        return Ok(Switch::Known(def, None));
    }
    let argument = match (rest, attached(scanner)?) {
        ("", None) => separate_argument(scanner, def, text.ends_with(':'))?,
        (rest, more) => Some(rest.to_owned() + &more.unwrap_or_default()),
    };
    if adds && argument.is_none() && def.argument != Argument::Optional {
        return Err(missing_argument(def, &place));
    }
    Ok(Switch::Known(def, argument.map(Value::Text)))
}

fn separate_argument(
    scanner: &mut Scanner,
    def: &SwitchDef,
    after_colon: bool,
) -> Result<Option<String>> {
    let is_word = !matches!(scanner.peek(), None | Some('/' | '-' | '{' | '}'));
    let follows = match def.tool {
        // Without the colon, a string after a linker switch is a library.
        Tool::Linker => after_colon && is_word,
        _ => scanner.at_string() || (is_word && def.argument != Argument::Optional),
    };
    let what = format!("the argument of `{}`", def.name);
    follows.then(|| whole_word(scanner, &what)).transpose()
}

/// A switch outside the table is kept as one word, with the string that belongs to it.
fn unknown_switch(scanner: &mut Scanner, tool: Tool, mut text: String) -> Result<Switch> {
    if let Some(more) = attached(scanner)? {
        text += &more;
    } else if scanner.at_string() && (tool != Tool::Linker || text.ends_with(':')) {
        text += &scanner.string("an argument")?.text;
    }
    Ok(Switch::Msvc(text))
}

fn missing_argument(def: &SwitchDef, place: &Place) -> Diagnostic {
    let example = def.msvc_word(Some("\"...\""));
    Diagnostic::error(format!("`{}` needs an argument", def.name))
        .at(place)
        .help(format!("write `{example}`"))
}
