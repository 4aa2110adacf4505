//! Fills in the templates of CMake, Meson and Autoconf as those tools do.
//!
//! It works on bytes, so that a comment in any code page comes out as it went in.

use std::ops::Range;
use xcpp_model::FactValue;

/// Whose rules a template follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Cmake,
    Meson,
    Autoconf,
    /// Only `@NAME@`, and `${NAME}` for a name that is known.
    Plain,
    /// Nothing is replaced.
    Copy,
}

impl Dialect {
    /// The words that may follow `as`.
    pub const NAMES: [(Self, &str); 5] = [
        (Self::Cmake, "cmake"),
        (Self::Meson, "meson"),
        (Self::Autoconf, "autoconf"),
        (Self::Plain, "plain"),
        (Self::Copy, "copy"),
    ];

    /// By the defines that the template has.
    pub fn of(template: &[u8]) -> Self {
        let any = |holds: fn(&[u8]) -> bool| lines(template).any(|(_, line, _)| holds(line));
        if any(|line| cmake_define(line).is_some()) {
            Self::Cmake
        } else if any(|line| meson_define(line).is_some()) {
            Self::Meson
        } else if any(|line| {
            directive(line, "undef")
                .is_some_and(|found| line[found.name.end..].trim_ascii().is_empty())
        }) {
            Self::Autoconf
        } else {
            Self::Plain
        }
    }
}

/// What a name stands for.
pub struct Value {
    pub value: FactValue,
    /// Whether a define that has no text of its own puts the value in quotes, as for a version.
    pub is_string: bool,
}

/// All that a template is filled in from.
pub struct Request<'a> {
    pub template: &'a [u8],
    pub dialect: Dialect,
    pub lookup: &'a dyn Fn(&str) -> Option<Value>,
    /// Autoconf's first line names the output, and the template without its directory.
    pub output_name: &'a str,
    pub template_name: &'a str,
}

/// A template that is filled in.
#[derive(Default)]
pub struct Filled {
    pub bytes: Vec<u8>,
    /// The names of the defines that nothing gives a value.
    pub undefined: Vec<String>,
}

/// Why a template cannot be filled in. Each has the bytes at fault.
#[derive(Debug)]
pub enum Mistake {
    UnknownName(String, Range<usize>),
    MalformedDefine(Range<usize>),
}

/// Each line's offset, its text, and its ending.
fn lines(text: &[u8]) -> impl Iterator<Item = (usize, &[u8], &[u8])> {
    text.split_inclusive(|&byte| byte == b'\n')
        .scan(0, |offset, whole| {
            let start = std::mem::replace(offset, *offset + whole.len());
            let line = whole.strip_suffix(b"\n").unwrap_or(whole);
            let line = line.strip_suffix(b"\r").unwrap_or(line);
            Some((start, line, &whole[line.len()..]))
        })
}

fn run_length(text: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| belongs(byte)).count()
}

fn blanks(text: &[u8]) -> usize {
    run_length(text, |byte| matches!(byte, b' ' | b'\t'))
}

fn name_length(text: &[u8]) -> usize {
    run_length(text, |byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// For a part of a line that is known to be ASCII.
fn text_of<'l>(line: &'l [u8], range: &Range<usize>) -> &'l str {
    str::from_utf8(&line[range.clone()]).unwrap_or("")
}

/// The positions in `# keyword NAME`.
struct Directive {
    keyword: Range<usize>,
    name: Range<usize>,
}

fn directive_at(line: &[u8], hash: usize, keyword: &str) -> Option<Directive> {
    let start = hash + 1 + blanks(line[hash..].strip_prefix(b"#")?);
    let gap = blanks(line[start..].strip_prefix(keyword.as_bytes())?);
    let name = start + keyword.len() + gap;
    let length = name_length(&line[name..]);
    (gap > 0 && length > 0).then(|| Directive {
        keyword: start..start + keyword.len(),
        name: name..name + length,
    })
}

/// One that starts its line.
fn directive(line: &[u8], keyword: &str) -> Option<Directive> {
    directive_at(line, blanks(line), keyword)
}

/// CMake takes its defines anywhere in a line.
fn cmake_define(line: &[u8]) -> Option<Directive> {
    let mut hashes = (0..line.len()).filter(|&at| line[at] == b'#');
    hashes.find_map(|at| {
        directive_at(line, at, "cmakedefine").or_else(|| directive_at(line, at, "cmakedefine01"))
    })
}

fn meson_define(line: &[u8]) -> Option<Directive> {
    directive(line, "mesondefine")
}

/// The name and the length of the `@NAME@` or `${NAME}` that the text starts with.
fn reference<'t>(text: &'t [u8], open: &str, close: u8) -> Option<(&'t str, usize)> {
    let length = name_length(text.strip_prefix(open.as_bytes())?);
    let name = open.len()..open.len() + length;
    (length > 0 && text.get(name.end) == Some(&close)).then(|| (text_of(text, &name), name.end + 1))
}

/// CMake has more words for no than a selector has.
fn is_true_to_cmake(value: &FactValue) -> bool {
    let text = value.text();
    value.is_true()
        && !["n", "ignore"]
            .iter()
            .any(|word| text.eq_ignore_ascii_case(word))
        && text != "NOTFOUND"
        && !text.ends_with("-NOTFOUND")
}

struct Filler<'a> {
    request: &'a Request<'a>,
    filled: Filled,
    /// Of the line that is being read.
    offset: usize,
    has_references: bool,
}

/// Writes nothing itself.
pub fn fill(request: &Request) -> Result<Filled, Mistake> {
    const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
    let Request {
        template, dialect, ..
    } = *request;
    let mut filler = Filler {
        request,
        filled: Filled::default(),
        offset: 0,
        has_references: (0..template.len())
            .any(|at| reference(&template[at..], "@", b'@').is_some()),
    };
    // Autoconf replaces no `@NAME@` in a header, so a template that has one is not for it alone.
    if dialect == Dialect::Autoconf && !filler.has_references {
        let Request {
            output_name,
            template_name,
            ..
        } = request;
        filler.push(format!(
            "/* {output_name}.  Generated from {template_name} by configure.  */\n"
        ));
    }
    let skipped = if template.starts_with(BYTE_ORDER_MARK) {
        BYTE_ORDER_MARK.len()
    } else {
        0
    };
    if matches!(dialect, Dialect::Plain | Dialect::Copy) {
        filler.push(&template[..skipped]);
    }
    for (offset, line, ending) in lines(&template[skipped..]) {
        filler.offset = skipped + offset;
        match dialect {
            Dialect::Cmake => filler.cmake_line(line)?,
            Dialect::Meson => filler.meson_line(line, ending)?,
            Dialect::Autoconf => filler.autoconf_line(line, ending)?,
            Dialect::Plain => filler
                .substitute(line, 0..line.len())
                .map(|()| filler.push(ending))?,
            Dialect::Copy => filler.push([line, ending].concat()),
        }
    }
    Ok(filler.filled)
}

impl Filler<'_> {
    fn push(&mut self, bytes: impl AsRef<[u8]>) {
        self.filled.bytes.extend_from_slice(bytes.as_ref());
    }

    fn defined(&mut self, name: &str) -> Option<Value> {
        let value = (self.request.lookup)(name);
        if value.is_none() {
            self.filled.undefined.push(name.to_owned());
        }
        value
    }

    fn substitute(
        &mut self,
        line: &[u8],
        Range { start: mut at, end }: Range<usize>,
    ) -> Result<(), Mistake> {
        let Request {
            dialect, lookup, ..
        } = *self.request;
        while at < end {
            let rest = &line[at..end];
            // For Meson a backslash protects an `@`, and two before one stand for one.
            let backslashes = run_length(rest, |byte| byte == b'\\' && dialect == Dialect::Meson);
            if backslashes > 0 {
                let is_special = rest.get(backslashes) == Some(&b'@');
                self.push(
                    &rest[..if is_special {
                        backslashes / 2
                    } else {
                        backslashes
                    }],
                );
                let is_protected = is_special && backslashes % 2 == 1;
                self.push(if is_protected { "@" } else { "" });
                at += backslashes + usize::from(is_protected);
                continue;
            }
            // Outside CMake's own templates, `${NAME}` is often for a shell or for pkg-config.
            let braced = reference(rest, "${", b'}').filter(|(name, _)| {
                dialect == Dialect::Cmake || (dialect == Dialect::Plain && lookup(name).is_some())
            });
            let Some((name, length)) = reference(rest, "@", b'@').or(braced) else {
                self.push(&rest[..1]);
                at += 1;
                continue;
            };
            let unknown = || {
                Mistake::UnknownName(name.to_owned(), self.offset + at..self.offset + at + length)
            };
            let found = lookup(name).ok_or_else(unknown)?;
            self.push(found.value.text());
            at += length;
        }
        Ok(())
    }

    fn cmake_line(&mut self, line: &[u8]) -> Result<(), Mistake> {
        if let Some(Directive { keyword, name }) = cmake_define(line) {
            let name = text_of(line, &name);
            let is_true = self
                .defined(name)
                .is_some_and(|found| is_true_to_cmake(&found.value));
            let is_numbered = line[keyword.clone()].ends_with(b"01");
            if is_true || is_numbered {
                self.substitute(line, 0..keyword.start)?;
                self.push("define");
                self.substitute(line, keyword.end..line.len())?;
                self.push(match (is_numbered, is_true) {
                    (false, _) => "",
                    (true, true) => " 1",
                    (true, false) => " 0",
                });
            } else {
                self.push(format!("/* #undef {name} */"));
            }
        } else {
            self.substitute(line, 0..line.len())?;
        }
        self.push("\n");
        Ok(())
    }

    fn meson_line(&mut self, line: &[u8], ending: &[u8]) -> Result<(), Mistake> {
        let Some(Directive { name, .. }) = meson_define(line) else {
            return self
                .substitute(line, 0..line.len())
                .map(|()| self.push(ending));
        };
        if !line[name.end..].trim_ascii().is_empty() {
            return Err(Mistake::MalformedDefine(
                self.offset..self.offset + line.len(),
            ));
        }
        let name = text_of(line, &name);
        let text = match self.defined(name) {
            None => format!("/* #undef {name} */\n"),
            Some(found) => match found.value {
                FactValue::Truth(true) => format!("#define {name}\n"),
                FactValue::Truth(false) => format!("#undef {name}\n"),
                FactValue::Text(_) => format!("#define {name} {}\n", found.as_code()),
            },
        };
        self.push(text);
        Ok(())
    }

    fn autoconf_line(&mut self, line: &[u8], ending: &[u8]) -> Result<(), Mistake> {
        let is_defined = |found: &Value| found.value != FactValue::Truth(false);
        let undef = directive(line, "undef");
        // A `#define` in the template is only a default.
        let define = directive(line, "define").filter(|found| {
            !self.has_references
                && (self.request.lookup)(text_of(line, &found.name))
                    .is_some_and(|found| is_defined(&found))
        });
        let Some(Directive { keyword, name }) = undef.or(define) else {
            self.substitute(line, 0..line.len())?;
            self.push(if ending.is_empty() { b"\n" } else { ending });
            return Ok(());
        };
        let (start, name) = (text_of(line, &(0..keyword.start)), text_of(line, &name));
        let text = match self.defined(name).filter(is_defined) {
            Some(found) => format!("{start}define {name} {}\n", found.as_code()),
            None => format!("/* {start}undef {name} */\n"),
        };
        self.push(text);
        Ok(())
    }
}

impl Value {
    fn as_code(&self) -> String {
        let text = self.value.text();
        if self.is_string {
            format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
        } else {
            text.to_owned()
        }
    }
}
