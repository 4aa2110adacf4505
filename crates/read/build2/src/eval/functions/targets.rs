//! Functions of the names of targets.

use super::Call;
use crate::eval::{Frame, Reader};
use crate::file_name::{FileName, split_leaf};
use crate::value::{Name, Value, ValueType};
use xcpp_source::Result;

fn file_name(name: &Name) -> FileName {
    FileName::parse(split_leaf(&name.value).1)
}

fn type_of(name: &Name) -> &str {
    name.target_type
        .as_deref()
        .unwrap_or(if name.is_directory() { "dir" } else { "file" })
}

impl Reader<'_> {
    fn is_a(&self, name: &Name, types: &Value, frame: &Frame) -> Result<bool> {
        let own = self
            .graph
            .require_type(&frame.scope, type_of(name), &name.place)?;
        let wanted = types.names.iter().map(|base| {
            self.graph
                .require_type(&frame.scope, &base.value, &base.place)
        });
        Ok(wanted
            .collect::<Result<Vec<_>>>()?
            .iter()
            .any(|base| own.lineage().any(|own| *own == **base)))
    }

    pub(super) fn of_targets(&self, call: &Call, frame: &Frame) -> Result<Option<Value>> {
        let (names, is_of_names) = (
            &call.arguments[0].names,
            call.is_of("name", |own| own == ValueType::Untyped),
        );
        let each =
            |map: fn(&Name) -> String| call.each(ValueType::String, |one| Ok(map(&one.names[0])));
        let optional = |text: Option<String>| {
            text.map_or(Value::null(), |text| Value::string(text, call.place))
        };
        Ok(Some(match (call.name, names.as_slice()) {
            ("name", _) => each(|name| file_name(name).stem)?,
            ("target_type", _) => each(|name| type_of(name).to_owned())?,
            ("project", [name]) => optional(name.project.clone()),
            ("extension", [name]) if is_of_names => optional(file_name(name).extension),
            ("is_a", [name]) => call.truth(self.is_a(name, &call.arguments[1], frame)?),
            ("filter" | "filter_out", _) if is_of_names => {
                let mut kept = Vec::new();
                for name in names {
                    if self.is_a(name, &call.arguments[1], frame)? == (call.name == "filter") {
                        kept.push(name.clone());
                    }
                }
                kept.into()
            }
            _ => return Ok(None),
        }))
    }
}
