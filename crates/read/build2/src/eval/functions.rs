//! Functions such as `$name()`. None of them runs a program.

use super::{Frame, Reader};
use crate::file_name::{FileName, split_leaf};
use crate::layout::{PACKAGES, package_locations};
use crate::syntax::{Expression, unsupported};
use crate::value::{Name, Value, ValueType};
use xcpp_source::{Diagnostic, Place, Result};

/// A function may be called by its family too: `$name.name()`, `$path.directory()`.
const FAMILIES: [&str; 4] = ["builtin.", "name.", "path.", "string."];

/// What a function makes of each name in its one argument, and the type of that.
type Mapping = (fn(&Name) -> String, ValueType);

fn file_name(name: &Name) -> FileName {
    FileName::parse(split_leaf(&name.value).1)
}

fn mapping(function: &str) -> Option<Mapping> {
    use ValueType::{Directory, Path, String};
    Some(match function {
        "name" => (|name| file_name(name).stem, String),
        "extension" => (|name| file_name(name).extension.unwrap_or_default(), String),
        "target_type" => (
            |name| name.target_type.clone().unwrap_or("file".into()),
            String,
        ),
        "directory" => (
            |name| split_leaf(name.path().trim_end_matches('/')).0.into(),
            Directory,
        ),
        "leaf" => (
            |name| {
                name.path()
                    .split_inclusive('/')
                    .next_back()
                    .unwrap_or("")
                    .into()
            },
            Path,
        ),
        "base" => (
            |name| [split_leaf(&name.path()).0, &file_name(name).stem].concat(),
            Path,
        ),
        "ucase" => (|name| name.path().to_ascii_uppercase(), String),
        "lcase" => (|name| name.path().to_ascii_lowercase(), String),
        "trim" => (|name| name.path().trim().into(), String),
        _ => return None,
    })
}

fn apply((map, value_type): Mapping, argument: &Value) -> Value {
    let mapped = |name: &Name| Name::plain(map(name), &name.place);
    let mut value = Value::from(argument.names.iter().map(mapped).collect::<Vec<_>>());
    if value.names.len() == 1 {
        value.value_type = value_type;
    }
    value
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
        let family = FAMILIES
            .iter()
            .find_map(|family| function.strip_prefix(family));
        let name = family.unwrap_or(function);
        let truth = |truth| Ok(Value::boolean(truth, place));
        match (name, arguments.as_slice(), mapping(name)) {
            (_, [argument], Some(mapping)) => Ok(apply(mapping, argument)),
            ("null", [value], _) => truth(value.is_null),
            ("empty", [value], _) => truth(value.is_empty()),
            ("defined", [name], _) => {
                truth(self.graph.in_scope(&frame.scope, &name.to_text()).is_some())
            }
            ("string", [value], _) => value.clone().converted(ValueType::String, place),
            ("size", [value], _) => {
                let is_text = value.value_type == ValueType::String || value.value_type.is_path();
                let size = if is_text {
                    value.to_text().len()
                } else {
                    value.names.len()
                };
                Ok(Value::integer(size as u64, place))
            }
            ("getenv", [name], _) => {
                let text = self.tree.disk().env(&name.to_text());
                Ok(text.map_or(Value::null(), |text| vec![Name::plain(text, place)].into()))
            }
            ("contains", [text, part], _) => truth(text.to_text().contains(&part.to_text())),
            ("starts_with", [text, part], _) => truth(text.to_text().starts_with(&part.to_text())),
            ("ends_with", [text, part], _) => truth(text.to_text().ends_with(&part.to_text())),
            ("process.run_regex", [command, regex, _], _)
                if regex.to_text().contains("location") =>
            {
                let packages = self.packages(command, place, frame);
                packages.unwrap_or_else(|| Err(refusal(function, arguments.len(), place)))
            }
            _ => Err(refusal(function, arguments.len(), place)),
        }
    }

    /// The usual top buildfile of a repository runs `cat packages.manifest` to find its packages.
    fn packages(&self, command: &Value, place: &Place, frame: &Frame) -> Option<Result<Value>> {
        let [program, file] = command.names.as_slice() else {
            return None;
        };
        let manifest = self.resolve(&frame.scope, &file.path());
        (program.value == "cat" && manifest.name() == PACKAGES).then(|| {
            let locations = package_locations(self.tree, &manifest).map_err(|e| e.at(place))?;
            let names = locations.iter().map(|path| Name::plain(path, place));
            Ok(names.collect::<Vec<_>>().into())
        })
    }
}

fn refusal(function: &str, arguments: usize, place: &Place) -> Diagnostic {
    let plural = if arguments == 1 { "" } else { "s" };
    let feature = format!("the function `${function}()` with {arguments} argument{plural}");
    unsupported(&feature, place)
}
