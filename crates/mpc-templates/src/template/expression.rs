//! What stands inside a tag: function calls, conditions and the headers of loops.

use crate::symbol::{Name, Symbol, Symbols};
use xcpp_mpc::text::{is_word_character, split_word, words};
use xcpp_source::{Diagnostic, Result};

/// How many calls one tag may have.
const MAX_CALLS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    Basename,
    BasenameWithoutExtension,
    CapitalizeWords,
    CmakeMacro,
    Compares,
    Contains,
    ConvertSlashes,
    CreateAuxFile,
    Deref,
    Dirname,
    DuplicateIndex,
    EndAuxFile,
    EndsWith,
    Eval,
    Extension,
    Extensions,
    FileSetting,
    FullPath,
    HasExtension,
    IsCustomInput,
    IsRelative,
    KeynameUsed,
    Lowercase,
    Marker,
    Multiple,
    NewGuid,
    Normalize,
    RemoveFrom,
    Reverse,
    Scope,
    Set,
    Sort,
    StartsWith,
    Subst,
    Transdir,
    TranslateVars,
    Uniq,
    Uppercase,
    VarsEqual,
    WithoutExtension,
}

/// Each function's name, and how many arguments it needs. With 0, commas do not separate them.
const FUNCTIONS: [(&str, Function, usize); 40] = [
    ("basename", Function::Basename, 0),
    ("basenoextension", Function::BasenameWithoutExtension, 0),
    ("cmake_macro", Function::CmakeMacro, 0),
    ("compares", Function::Compares, 2),
    ("contains", Function::Contains, 2),
    ("convert_slashes", Function::ConvertSlashes, 1),
    ("create_aux_file", Function::CreateAuxFile, 1),
    ("deref", Function::Deref, 0),
    ("dirname", Function::Dirname, 0),
    ("duplicate_index", Function::DuplicateIndex, 0),
    ("end_aux_file", Function::EndAuxFile, 0),
    ("ends_with", Function::EndsWith, 2),
    ("eval", Function::Eval, 0),
    ("extension", Function::Extension, 0),
    ("extensions", Function::Extensions, 1),
    ("flag_overrides", Function::FileSetting, 2),
    ("full_path", Function::FullPath, 0),
    ("has_extension", Function::HasExtension, 0),
    ("is_custom_input", Function::IsCustomInput, 0),
    ("is_relative", Function::IsRelative, 0),
    ("keyname_used", Function::KeynameUsed, 2),
    ("lc", Function::Lowercase, 0),
    ("marker", Function::Marker, 0),
    ("multiple", Function::Multiple, 0),
    ("new_guid", Function::NewGuid, 0),
    ("noextension", Function::WithoutExtension, 0),
    ("normalize", Function::Normalize, 0),
    ("remove_from", Function::RemoveFrom, 3),
    ("reverse", Function::Reverse, 0),
    ("scope", Function::Scope, 1),
    ("set", Function::Set, 2),
    ("sort", Function::Sort, 0),
    ("starts_with", Function::StartsWith, 2),
    ("subst", Function::Subst, 3),
    ("transdir", Function::Transdir, 0),
    ("translate_vars", Function::TranslateVars, 1),
    ("uc", Function::Uppercase, 0),
    ("ucw", Function::CapitalizeWords, 0),
    ("uniq", Function::Uniq, 0),
    ("vars_equal", Function::VarsEqual, 2),
];

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        FUNCTIONS
            .iter()
            .find(|entry| entry.0 == name)
            .map(|entry| entry.1)
    }

    fn called(name: &str) -> Result<Self> {
        Self::named(name).ok_or_else(|| {
            let error = Diagnostic::error(format!("unknown template function `{name}`"));
            error.suggest(name, FUNCTIONS.map(|entry| entry.0))
        })
    }
}

/// It has at least one argument, and all those that its function needs.
pub(crate) struct Call {
    pub function: Function,
    pub arguments: Vec<Argument>,
}

/// The function decides whether it means its text, the variable of that name, or the call.
pub(crate) struct Argument {
    pub text: String,
    pub name: Name,
    pub call: Option<Call>,
}

impl Call {
    pub fn parse(function: Function, text: &str, symbols: &Symbols) -> Result<Self> {
        check_size(text)?;
        let entry = FUNCTIONS.iter().find(|entry| entry.1 == function);
        let (name, needed) = entry.map_or(("", 0), |entry| (entry.0, entry.2));
        let texts = if needed == 0 {
            vec![text]
        } else {
            split_arguments(text)
        };
        if texts.len() < needed {
            return Err(Diagnostic::error(format!(
                "`{name}` needs at least {needed} arguments"
            )));
        }
        let arguments = texts.into_iter().map(|text| Argument::parse(text, symbols));
        Ok(Self {
            function,
            arguments: arguments.collect::<Result<_>>()?,
        })
    }
}

impl Argument {
    fn parse(text: &str, symbols: &Symbols) -> Result<Self> {
        let call =
            split_call(text).and_then(|(name, inside)| Some((Function::named(name)?, inside)));
        Ok(Self {
            text: text.to_owned(),
            name: symbols.name(text),
            call: call
                .map(|(function, inside)| Call::parse(function, inside, symbols))
                .transpose()?,
        })
    }
}

fn check_size(text: &str) -> Result<()> {
    match text.matches('(').count() > MAX_CALLS {
        true => Err(Diagnostic::error(format!(
            "a tag has more than {MAX_CALLS} calls"
        ))),
        false => Ok(()),
    }
}

/// The name and the arguments of a call that ends the text. What comes before the name is ignored.
fn split_call(text: &str) -> Option<(&str, &str)> {
    let text = text.strip_suffix(')')?;
    let (open, _) = text
        .match_indices('(')
        .find(|(at, _)| text[..*at].ends_with(is_word_character))?;
    let start = text[..open].trim_end_matches(is_word_character).len();
    Some((&text[start..open], &text[open + 1..]))
}

/// A comma inside a call does not separate. Spaces before a comma are part of a plain argument.
fn split_arguments(mut text: &str) -> Vec<&str> {
    let mut arguments = Vec::new();
    while !text.is_empty() {
        let (name, rest) = split_word(text);
        let call_end = (!name.is_empty() && rest.starts_with('('))
            .then(|| text.find(')'))
            .flatten();
        let from = call_end.unwrap_or(0);
        let end = text[from..].find(',').map_or(text.len(), |at| from + at);
        let end = if end == 0 { text.len() } else { end };
        arguments.push(&text[..end]);
        text = text[end..].strip_prefix(',').unwrap_or("").trim_start();
    }
    arguments
}

/// True if all the tests of any alternative are. Parentheses do not group.
pub(crate) struct Condition(pub Vec<Vec<Test>>);

pub(crate) struct Test {
    pub negated: bool,
    pub subject: Argument,
}

impl Condition {
    pub fn parse(text: &str, symbols: &Symbols) -> Result<Self> {
        let test = |text: &str| {
            let (negated, text) = (
                text.trim().starts_with('!'),
                text.trim().trim_start_matches('!'),
            );
            split_call(text)
                .map(|(name, _)| Function::called(name))
                .transpose()?;
            let subject = Argument::parse(text, symbols)?;
            Ok(Test { negated, subject })
        };
        let alternatives = text
            .split("||")
            .map(|all| all.split("&&").map(test).collect());
        alternatives.collect::<Result<_>>().map(Self)
    }
}

/// `foreach([variable,] [first number,] list)`.
pub(crate) struct Loop {
    pub variable: Symbol,
    pub first_number: usize,
    pub source: LoopSource,
    /// Applied to the list in this order.
    pub functions: Vec<Function>,
}

pub(crate) enum LoopSource {
    Variables(Vec<Name>),
    Call(Call),
}

impl Loop {
    pub fn parse(text: &str, symbols: &Symbols) -> Result<Self> {
        check_size(text)?;
        let text = text.to_ascii_lowercase();
        let (mut variable, mut first_number, mut list) = (None, 1, text.trim());
        while let Some((before, after)) = list
            .split_once(',')
            .filter(|(before, _)| !before.contains('('))
        {
            match (before.trim().parse(), variable) {
                (Ok(number), _) => first_number = number,
                (Err(_), None) if !before.trim().is_empty() => variable = Some(before.trim()),
                _ => {
                    return Err(Diagnostic::error(
                        "expected `foreach([NAME,] [NUMBER,] LIST)`",
                    ));
                }
            }
            list = after.trim();
        }
        let mut functions = Vec::new();
        let source = loop {
            let Some((name, inside)) = split_call(list) else {
                break LoopSource::Variables(
                    words(list).iter().map(|name| symbols.name(name)).collect(),
                );
            };
            match Function::called(name)? {
                function
                @ (Function::FileSetting | Function::Extensions | Function::RemoveFrom) => {
                    break LoopSource::Call(Call::parse(function, inside, symbols)?);
                }
                function => functions.insert(0, function),
            }
            list = inside;
        };
        let first = match &source {
            LoopSource::Variables(names) => names.first().map_or("", |name| &name.text),
            LoopSource::Call(_) => "__unnamed__",
        };
        Ok(Self {
            variable: symbols.intern(variable.unwrap_or(first.strip_suffix('s').unwrap_or(first))),
            first_number,
            source,
            functions,
        })
    }
}
