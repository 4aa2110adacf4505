//! What stands inside a tag: function calls, conditions and the headers of loops.

use super::Function;
use crate::symbol::{Name, Symbol, Symbols};
use xcpp_mpc::text::{is_word_character, split_word};
use xcpp_source::{Diagnostic, Result};

/// How many calls one tag may have.
const MAX_CALLS: usize = 64;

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
    /// The call of `function`. `text` is what stands between its parentheses.
    pub fn parse(function: Function, text: &str, symbols: &Symbols) -> Result<Self> {
        check_size(text)?;
        let (name, arity) = function.name_and_arity();
        let mut texts = vec![text];
        if arity > 0 {
            texts = split_arguments(text);
            while texts.pop_if(|last| last.is_empty()).is_some() {}
        }
        if texts.len() < arity {
            let message = format!("`{name}` needs at least {arity} arguments");
            return Err(Diagnostic::error(message));
        }
        let arguments = texts.iter().map(|text| Argument::parse(text, symbols));
        Ok(Self {
            function,
            arguments: arguments.collect::<Result<_>>()?,
        })
    }
}

impl Argument {
    /// What looks like the call of an unknown function is text, since it may be a pattern.
    fn parse(text: &str, symbols: &Symbols) -> Result<Self> {
        let call = split_call(text.trim_ascii_end())
            .and_then(|(name, inside)| Some(Call::parse(Function::named(name)?, inside, symbols)));
        Ok(Self {
            text: text.to_owned(),
            name: symbols.name(text),
            call: call.transpose()?,
        })
    }
}

/// The two parts of `name(inside)`.
fn split_call(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = split_word(text);
    let inside = rest.strip_prefix('(')?.strip_suffix(')')?;
    (!name.is_empty()).then_some((name, inside))
}

/// Splits at the commas outside calls. Space after a comma is dropped, and any other is kept.
fn split_arguments(mut text: &str) -> Vec<&str> {
    let mut arguments = Vec::new();
    loop {
        let skipped = leading_call_length(text).unwrap_or(0);
        let Some(comma) = text[skipped..].find(',') else {
            arguments.push(text);
            return arguments;
        };
        arguments.push(&text[..skipped + comma]);
        text = text[skipped + comma + 1..].trim_ascii_start();
    }
}

fn leading_call_length(text: &str) -> Option<usize> {
    let (name, rest) = split_word(text);
    Function::named(name)?;
    let mut depth = 1;
    let end = rest.strip_prefix('(')?.bytes().position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    })?;
    Some(name.len() + end + "()".len())
}

fn check_size(text: &str) -> Result<()> {
    if text.matches('(').count() > MAX_CALLS {
        let message = format!("a tag has more than {MAX_CALLS} calls");
        return Err(Diagnostic::error(message));
    }
    Ok(())
}

/// True if all the tests of any alternative are. Parentheses do not group.
pub(crate) struct Condition(pub Vec<Vec<Test>>);

pub(crate) struct Test {
    pub negated: bool,
    pub subject: Argument,
}

impl Condition {
    /// `text` is what stands between the parentheses of an `if`.
    pub fn parse(text: &str, symbols: &Symbols) -> Result<Self> {
        check_size(text)?;
        let alternatives = text.split("||").map(|alternative| {
            let tests = alternative.split("&&");
            tests.map(|test| Test::parse(test, symbols)).collect()
        });
        alternatives.collect::<Result<_>>().map(Self)
    }
}

impl Test {
    /// Several `!` mean the same as one.
    fn parse(text: &str, symbols: &Symbols) -> Result<Self> {
        let text = text.trim_ascii();
        let subject = text.trim_start_matches('!');
        if let Some((function, _)) = split_call(subject) {
            Function::called(function)?;
        }
        Ok(Self {
            negated: text.starts_with('!'),
            subject: Argument::parse(subject, symbols)?,
        })
    }
}

/// The header of a `foreach`.
pub(crate) struct Loop {
    /// The name of each round's word.
    pub variable: Option<Symbol>,
    /// The `forcount` of the first round.
    pub first_number: u64,
    pub source: Source,
    /// What is done to the words of the source, from the innermost call to the outermost.
    pub transforms: Vec<Function>,
}

/// Where the words of a loop come from.
pub(crate) enum Source {
    Variables(Vec<Name>),
    Call(Call),
}

impl Loop {
    /// `text` is what stands between the parentheses of a `foreach`.
    pub fn parse(text: &str, symbols: &Symbols) -> Result<Self> {
        check_size(text)?;
        let before_calls = text.split('(').next().unwrap_or(text);
        let (options, list) = text.split_at(before_calls.rfind(',').map_or(0, |comma| comma + 1));
        let malformed = || Diagnostic::error("expected `foreach([NAME,] [NUMBER,] LIST)`");
        let (mut variable, mut first_number) = (None, 1);
        for option in options.split_terminator(',').map(str::trim_ascii) {
            if option.bytes().all(|byte| byte.is_ascii_digit()) {
                first_number = option.parse().map_err(|_| malformed())?;
            } else if variable.replace(symbols.name(option).symbol).is_some() {
                return Err(malformed());
            }
        }
        let (source, transforms) = parse_list(list, symbols)?;
        if let (None, Source::Variables(names)) = (variable, &source) {
            let singular = |name: &str| symbols.intern(name.strip_suffix('s').unwrap_or(name));
            variable = names.first().map(|name| singular(&name.text));
        }
        Ok(Self {
            variable,
            first_number,
            source,
            transforms,
        })
    }
}

/// As in MPC, a call is the whole list, whatever stands beside it.
fn parse_list(mut text: &str, symbols: &Symbols) -> Result<(Source, Vec<Function>)> {
    let mut transforms = Vec::new();
    while let Some((before, after)) = text.split_once('(') {
        let name = before.rsplit(|c| !is_word_character(c)).next();
        let function = Function::called(name.unwrap_or(before))?;
        text = after.rsplit_once(')').map_or(after, |(inside, _)| inside);
        if function == Function::Extensions || function.name_and_arity().1 > 1 {
            let call = Call::parse(function, text, symbols)?;
            return Ok((Source::Call(call), transforms));
        }
        transforms.insert(0, function);
    }
    let names = text.split_ascii_whitespace().map(|name| symbols.name(name));
    Ok((Source::Variables(names.collect()), transforms))
}
