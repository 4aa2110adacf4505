//! The source that each kind of check compiles, and what is done with it.

use std::fmt::Write;
use xcpp_model::{Check, Code, FactValue};

/// How far the tools take a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    Syntax,
    Object,
    Program,
}

/// A check as work for the tools.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Task {
    pub stage: Stage,
    /// The lines before any declaration.
    pub prelude: String,
    pub subject: Subject,
    pub extra: Option<Extra>,
}

/// What a source has after its prelude. All but the first two can share one with others of their kind.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// The prelude is the whole source.
    Nothing,
    ByteOrder,
    Symbol(String),
    Function(String),
    Type(String),
    Member(String, String),
    Size(String),
}

/// A further word for the tools.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Extra {
    Library(String),
    /// The tool must take these two without a complaint.
    Switch(String),
    LinkSwitch(String),
}

pub const EMPTY_PROGRAM: &str = "int main(void) { return 0; }\n";

/// The headers of the types that a check may name without saying so.
const USUAL_TYPES: &str = "#include <stddef.h>
#ifdef __has_include
#if __has_include(<sys/types.h>)
#include <sys/types.h>
#endif
#if __has_include(<stdint.h>)
#include <stdint.h>
#endif
#endif
";

/// What a size follows in an object: `xcpp-size:`, the subject's position, `=`, and its digits.
const SIZE_MARK: &str = "xcpp-size:";
const SIZE_DIGITS: u32 = 10;

fn including(headers: &[String]) -> String {
    headers
        .iter()
        .map(|header| format!("#include <{header}>\n"))
        .collect()
}

impl Task {
    /// A check of a file has an empty prelude: the file itself is compiled.
    pub fn of(check: &Check) -> Self {
        let task = |stage, prelude, subject| Self {
            stage,
            prelude,
            subject,
            extra: None,
        };
        let with_types = |headers| USUAL_TYPES.to_owned() + &including(headers);
        let empty = |stage, extra| Self {
            extra: Some(extra),
            ..task(stage, EMPTY_PROGRAM.to_owned(), Subject::Nothing)
        };
        let text = |code: &Code| match code {
            Code::Text(text) => format!("{text}\n"),
            Code::File(_) => String::new(),
        };
        match check {
            Check::Header(headers) => task(
                Stage::Syntax,
                including(headers) + "extern int xcpp_check;\n",
                Subject::Nothing,
            ),
            Check::Symbol { name, headers } => task(
                Stage::Program,
                including(headers),
                Subject::Symbol(name.clone()),
            ),
            Check::Function(name) => task(
                Stage::Program,
                String::new(),
                Subject::Function(name.clone()),
            ),
            Check::Type { name, headers } => task(
                Stage::Syntax,
                with_types(headers),
                Subject::Type(name.clone()),
            ),
            Check::Member { of, name, headers } => task(
                Stage::Syntax,
                including(headers),
                Subject::Member(of.clone(), name.clone()),
            ),
            Check::SizeOf { name, headers } => task(
                Stage::Object,
                with_types(headers),
                Subject::Size(name.clone()),
            ),
            Check::Library {
                name,
                function: None,
            } => empty(Stage::Program, Extra::Library(name.clone())),
            Check::Library {
                name,
                function: Some(function),
            } => Self {
                extra: Some(Extra::Library(name.clone())),
                ..task(
                    Stage::Program,
                    String::new(),
                    Subject::Function(function.clone()),
                )
            },
            Check::Switch(word) => empty(Stage::Object, Extra::Switch(word.clone())),
            Check::LinkSwitch(word) => empty(Stage::Program, Extra::LinkSwitch(word.clone())),
            Check::Compiles(code) => task(Stage::Object, text(code), Subject::Nothing),
            Check::Links(code) => task(Stage::Program, text(code), Subject::Nothing),
            Check::BigEndian => task(Stage::Object, String::new(), Subject::ByteOrder),
        }
    }

    /// Tasks that agree in this hold together only if each holds alone.
    pub fn batch(&self) -> Option<impl Eq + std::hash::Hash> {
        self.subject.name().map(|_| {
            (
                std::mem::discriminant(&self.subject),
                &self.prelude,
                &self.extra,
            )
        })
    }
}

impl Subject {
    /// The word that a tool would complain of.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Nothing | Self::ByteOrder => None,
            Self::Symbol(name)
            | Self::Function(name)
            | Self::Type(name)
            | Self::Size(name)
            | Self::Member(_, name) => Some(name),
        }
    }

    /// Its declarations, and its statements in `main`.
    fn code(&self, position: usize) -> (String, String) {
        let statement = |text: String| (String::new(), text);
        match self {
            Self::Nothing => Default::default(),
            // In either order these bytes spell a word.
            Self::ByteOrder => (
                "unsigned short xcpp_order[] = { 0x7863, 0x7070, 0x2d62, 0x6967 };\n".to_owned(),
                String::new(),
            ),
            Self::Symbol(name) if name.contains(':') => statement(format!(
                "    xcpp_address = (const volatile void *)&{name};\n"
            )),
            Self::Symbol(name) => statement(format!(
                "#ifndef {name}\n    xcpp_address = (const volatile void *)&{name};\n#endif\n"
            )),
            Self::Function(name) => (
                format!("#ifdef __cplusplus\nextern \"C\"\n#endif\nchar {name}(void);\n"),
                format!("    if (xcpp_address) return {name}();\n"),
            ),
            Self::Type(name) => statement(format!("    (void)sizeof({name});\n")),
            Self::Member(of, name) => {
                statement(format!("    (void)sizeof((void)(({of} *)0)->{name}, 0);\n"))
            }
            Self::Size(name) => {
                let mut bytes = String::from_iter(
                    format!("{SIZE_MARK}{position}=")
                        .chars()
                        .map(|c| format!("'{c}',")),
                );
                for power in (0..SIZE_DIGITS).rev() {
                    _ = write!(
                        bytes,
                        "\n    (char)('0' + sizeof({name}) / {}u % 10),",
                        10_u32.pow(power)
                    );
                }
                (
                    format!("char xcpp_size_{position}[] = {{ {bytes} 0 }};\n"),
                    String::new(),
                )
            }
        }
    }

    /// The answer, given that the tools succeeded. `None` if the object does not hold it.
    pub fn value(&self, position: usize, object: &[u8]) -> Option<FactValue> {
        let after = |mark: &[u8]| {
            Some(
                &object[object
                    .windows(mark.len())
                    .position(|window| window == mark)?
                    + mark.len()..],
            )
        };
        match self {
            Self::ByteOrder => after(b"xcpp-big")
                .map(|_| true)
                .or(after(b"cxppb-gi").map(|_| false))
                .map(FactValue::Truth),
            Self::Size(_) => {
                let digits = after(format!("{SIZE_MARK}{position}=").as_bytes())?
                    .get(..SIZE_DIGITS as usize)?;
                Some(FactValue::Text(
                    str::from_utf8(digits)
                        .ok()?
                        .parse::<u64>()
                        .ok()?
                        .to_string(),
                ))
            }
            _ => Some(FactValue::Truth(true)),
        }
    }
}

/// One source for tasks of one batch.
pub fn text(tasks: &[&Task]) -> String {
    let codes = tasks
        .iter()
        .zip(0..)
        .map(|(task, position)| task.subject.code(position));
    let (declarations, statements): (String, String) = codes.unzip();
    let mut text = tasks[0].prelude.clone() + &declarations;
    if !statements.is_empty() {
        _ = write!(
            text,
            "const volatile void *volatile xcpp_address;\nint main(void)\n{{\n{statements}    return 0;\n}}\n"
        );
    }
    text
}
