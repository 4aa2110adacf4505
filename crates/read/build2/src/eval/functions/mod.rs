//! Functions such as `$name()`. None of them runs a program.

mod files;
mod lists;
mod paths;
mod regexes;
mod strings;
mod targets;

use super::{Frame, Reader};
use crate::syntax::{Expression, unsupported};
use crate::value::{Name, Value, ValueType};
use xcpp_source::{Diagnostic, Place, Result};

/// The least and the most arguments of each function. Those of the last two families have no short names.
const ARITIES: [(usize, usize, &str); 9] = [
    (
        1,
        1,
        "defined type null empty getenv trim lcase ucase size front back keys posix_string representation \
        posix_representation absolute simple directory root_directory extension canonicalize normalize \
        try_normalize actualize try_actualize name target_type project variable file_exists directory_exists \
        process.run",
    ),
    (1, 2, "first second quote sort leaf base path_search"),
    (1, 3, "string"),
    (2, 2, "icasecmp sub_path super_path relative is_a concat"),
    (
        2,
        3,
        "contains starts_with ends_with compare find find_index filter filter_out integer_sequence match",
    ),
    (3, 4, "replace"),
    (
        2,
        3,
        "process.run_regex regex.match regex.search regex.find_match regex.find_search regex.filter_match \
        regex.filter_out_match regex.filter_search regex.filter_out_search",
    ),
    (
        3,
        4,
        "regex.replace regex.replace_lines regex.split regex.apply",
    ),
    (3, 5, "regex.merge"),
];

/// A function may be called by its family too: `$name.name()`, `$path.directory()`.
const FAMILIES: [&str; 9] = [
    "builtin",
    "name",
    "path",
    "string",
    "integer",
    "bool",
    "filesystem",
    "project_name",
    "target_triplet",
];

struct Call<'a> {
    /// Empty if it was not named.
    family: &'a str,
    name: &'a str,
    arguments: &'a [Value],
    place: &'a Place,
}

/// The words of a function's last argument.
struct Flags(Vec<String>);

impl Flags {
    fn has(&self, flag: &str) -> bool {
        self.0.iter().any(|own| own == flag)
    }
}

impl Call<'_> {
    fn error(&self, message: String) -> Diagnostic {
        Diagnostic::error(format!("`${}()`: {message}", self.name)).at(self.place)
    }

    fn text(&self, position: usize) -> Result<String> {
        match &self.arguments[position] {
            value if value.is_null || value.names.len() > 1 => {
                Err(value.is_not(&format!("one value for `${}()`", self.name), self.place))
            }
            value => Ok(value.to_text()),
        }
    }

    fn optional<T>(
        &self,
        position: usize,
        convert: fn(&Value, &Place) -> Result<T>,
    ) -> Result<Option<T>> {
        self.arguments
            .get(position)
            .map(|value| convert(value, self.place))
            .transpose()
    }

    fn flags(&self, position: usize, known: &str) -> Result<Flags> {
        let words = Vec::from_iter(
            self.arguments
                .get(position)
                .iter()
                .flat_map(|value| &value.names)
                .map(Name::path),
        );
        match words
            .iter()
            .find(|word| !known.split(' ').any(|flag| flag == *word))
        {
            Some(word) => Err(self
                .error(format!("unknown flag `{word}`"))
                .suggest(word, known.split(' '))),
            None => Ok(Flags(words)),
        }
    }

    fn truth(&self, truth: bool) -> Value {
        Value::boolean(truth, self.place)
    }

    fn untyped<S: Into<String>>(&self, texts: impl IntoIterator<Item = S>) -> Value {
        Vec::from_iter(texts.into_iter().map(|text| Name::plain(text, self.place))).into()
    }

    /// What `map` makes of each element of the first argument. One that is no list gives none.
    fn each(&self, element: ValueType, map: impl Fn(&Value) -> Result<String>) -> Result<Value> {
        let argument = &self.arguments[0];
        let mapped = argument
            .elements()
            .map(|one| Ok(Value::typed(element, map(&one)?, &one.names[0].place)));
        let mut list = Value::list_of(element, mapped.collect::<Result<Vec<_>>>()?);
        if list.names.len() == 1
            && argument
                .value_type
                .element()
                .is_none_or(|own| own == ValueType::Untyped)
        {
            list.value_type = element;
        }
        Ok(list)
    }

    /// Whether the function is that of this family, where several have one of its name.
    fn is_of(&self, family: &str, element: fn(ValueType) -> bool) -> bool {
        let own = self.arguments[0].value_type;
        self.family == family || (self.family.is_empty() && element(own.element().unwrap_or(own)))
    }
}

impl Reader<'_> {
    pub(super) fn call(
        &mut self,
        function: &str,
        arguments: &[Expression],
        place: &Place,
        frame: &Frame,
    ) -> Result<Value> {
        let arguments = arguments
            .iter()
            .map(|argument| self.evaluate(argument, frame));
        let arguments = arguments.collect::<Result<Vec<_>>>()?;
        self.apply(function, &arguments, place, frame)
    }

    pub(super) fn apply(
        &mut self,
        function: &str,
        arguments: &[Value],
        place: &Place,
        frame: &Frame,
    ) -> Result<Value> {
        let (family, name) = function
            .split_once('.')
            .filter(|(family, _)| FAMILIES.contains(family))
            .unwrap_or(("", function));
        let call = Call {
            family,
            name,
            arguments,
            place,
        };
        let refusal = || unsupported(&format!("the function `${function}()`"), place);
        let known = ARITIES
            .iter()
            .find(|(.., names)| names.split_whitespace().any(|known| known == name));
        let &(least, most, _) = known.ok_or_else(|| {
            refusal().suggest(
                name,
                ARITIES
                    .iter()
                    .flat_map(|(.., names)| names.split_whitespace()),
            )
        })?;
        if !(least..=most).contains(&arguments.len()) {
            let count = if least == most {
                least.to_string()
            } else {
                format!("{least} to {most}")
            };
            return Err(call.error(format!(
                "the number of arguments is {count}, not {}",
                arguments.len()
            )));
        }
        let mut value = self.of_scope(&call, frame)?;
        for family in [paths::apply, strings::apply, lists::apply, regexes::apply] {
            if value.is_none() {
                value = family(&call)?;
            }
        }
        value.ok_or_else(refusal)?.within_limits(place)
    }

    /// The functions that need more than their arguments.
    fn of_scope(&mut self, call: &Call, frame: &Frame) -> Result<Option<Value>> {
        Ok(Some(match call.name {
            "defined" => {
                let name = call.text(0)?;
                call.truth(
                    self.graph.in_scope(&frame.scope, &name).is_some()
                        || !self.variable(&name, call.place, frame)?.is_null,
                )
            }
            "getenv" => self
                .tree
                .disk()
                .env(&call.text(0)?)
                .map_or(Value::null(), |text| call.untyped([text])),
            _ => {
                return self
                    .of_files(call, frame)?
                    .map_or_else(|| self.of_targets(call, frame), |value| Ok(Some(value)));
            }
        }))
    }
}
