//! The form in which an [`Environment`] is stored or handed to another process.

use crate::Environment;
use crate::scope::{Macro, Parameter, Template};
use crate::text::Text;
use crate::value::Type;
use camino::Utf8PathBuf;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;
use xcpp_source::SourceFile;

const VERSION: u32 = 1;

/// Sorted, so that equal environments give equal bytes.
#[derive(Serialize, Deserialize)]
pub struct Portable {
    version: u32,
    globals: BTreeMap<String, Global>,
    variables: BTreeMap<String, String>,
    import_path: Vec<Utf8PathBuf>,
}

#[derive(Serialize, Deserialize)]
enum Global {
    Text {
        text: String,
        is_listed: bool,
    },
    Template {
        parameters: Option<Vec<(String, Option<Type>)>>,
        result: Option<Type>,
        is_naked: bool,
        body: String,
        /// Where the body starts.
        file: String,
        line: u16,
    },
}

impl Global {
    fn new(definition: &Macro) -> Self {
        let plain = |text, is_listed| Self::Text { text, is_listed };
        let template = match definition {
            Macro::Template(template) => template,
            Macro::Predefined { text, is_listed } => return plain(text.clone(), *is_listed),
            Macro::Expanded(text) => return plain(text.as_str().to_owned(), true),
            Macro::Variable(value) => return plain(value.to_string(), true),
        };
        let place = template.body.all().place();
        let pair = |parameter: &Parameter| (parameter.name.to_string(), parameter.kind);
        Self::Template {
            parameters: (template.parameters.as_ref()).map(|list| list.iter().map(pair).collect()),
            result: template.result,
            is_naked: template.is_naked,
            body: template.body.as_str().to_owned(),
            file: place.file().name.clone(),
            line: place.line_and_column().0.try_into().unwrap_or(u16::MAX),
        }
    }

    fn into_macro(self) -> Macro {
        match self {
            Self::Text { text, is_listed } => Macro::Predefined { text, is_listed },
            Self::Template {
                parameters,
                result,
                is_naked,
                body,
                file,
                line,
            } => {
                let parameter = |(name, kind): (String, _)| Parameter {
                    name: name.into(),
                    kind,
                };
                // A stand-in for the file, with the body on its true line.
                let skipped = usize::from(line.saturating_sub(1));
                let file = Text::of_file(&SourceFile::new(file, "\n".repeat(skipped) + &body));
                Macro::Template(Template {
                    parameters: parameters.map(|list| list.into_iter().map(parameter).collect()),
                    result,
                    is_naked,
                    body: file.all().starting_at(skipped).to_text(),
                })
            }
        }
    }
}

impl From<Environment> for Portable {
    fn from(environment: Environment) -> Self {
        let globals = environment.globals.iter();
        let variables = environment.variables();
        Self {
            version: VERSION,
            globals: (globals.map(|(name, found)| (name.to_owned(), Global::new(found)))).collect(),
            variables: (variables.map(|(name, value)| (name.clone(), value.clone()))).collect(),
            import_path: environment.import_path.to_vec(),
        }
    }
}

impl TryFrom<Portable> for Environment {
    type Error = &'static str;

    fn try_from(portable: Portable) -> Result<Self, Self::Error> {
        if portable.version != VERSION {
            return Err("these macros were stored by another version of xcpp");
        }
        let mut environment = Self::default();
        environment.import_path = Arc::new(portable.import_path);
        for (name, global) in portable.globals {
            environment.define(&name, global.into_macro());
        }
        for (name, value) in portable.variables {
            environment.set_variable(&name, &value);
        }
        Ok(environment)
    }
}
