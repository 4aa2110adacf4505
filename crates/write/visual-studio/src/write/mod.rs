//! From the outline to bytes.

mod dsp;
mod dsw;
mod filters;
mod folders;
mod msbuild;
mod sln;
mod slnx;
pub mod updating;
mod vcproj;
mod vcxproj;
mod xml;

use crate::format::{Format, Syntax};
use crate::outline::{Project, Solution};
use xcpp_source::{Diagnostic, Result};

const BYTE_ORDER_MARK: &str = "\u{feff}";
/// Visual Studio 2026.
const FIRST_WITH_SLNX: u8 = 18;

/// A file in the build directory.
pub struct File {
    pub name: String,
    pub contents: Vec<u8>,
}

impl File {
    fn utf8(name: String, text: String) -> Result<Self> {
        check_characters(&name, &text, |c| {
            c >= ' ' && !matches!(c, '\u{fffe}' | '\u{ffff}')
        })?;
        Ok(Self {
            name,
            contents: text.into(),
        })
    }

    fn windows_1252(name: String, text: String) -> Result<Self> {
        let encode = |text| encoding_rs::WINDOWS_1252.encode(text);
        let fits = |c: char| {
            c.is_ascii()
                || !encoding_rs::WINDOWS_1252
                    .encode(c.encode_utf8(&mut [0; 4]))
                    .2
        };
        check_characters(&name, &text, |c| c >= ' ' && fits(c))
            .map_err(|error| error.note("its encoding is Windows-1252"))?;
        Ok(Self {
            name,
            contents: encode(&text).0.into(),
        })
    }
}

fn check_characters(file: &str, text: &str, fits: impl Fn(char) -> bool) -> Result<()> {
    // Nearly every file is plain ASCII, and a test without branches is vectorized.
    let is_plain = |byte: u8| {
        (byte.wrapping_sub(b' ') <= b'~' - b' ')
            | (byte == b'\t')
            | (byte == b'\r')
            | (byte == b'\n')
    };
    if text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
        return Ok(());
    }
    let is_bad = |&(_, c): &(usize, char)| !fits(c) && !matches!(c, '\t' | '\r' | '\n');
    let Some((position, c)) = text.char_indices().find(is_bad) else {
        return Ok(());
    };
    let start = text[..position].rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].lines().next().unwrap_or("").trim();
    Err(
        Diagnostic::error(format!("`{file}` cannot hold the character {c:?}"))
            .note(format!("it is in: {}", line.replace(char::is_control, "?"))),
    )
}

/// Text whose lines end in CRLF.
#[derive(Default)]
struct Lines(String);

impl Lines {
    fn add(&mut self, line: impl AsRef<str>) {
        self.0 += line.as_ref();
        self.0 += "\r\n";
    }

    fn add_all(&mut self, lines: &[&str]) {
        lines.iter().for_each(|line| self.add(line));
    }
}

pub fn project(format: Format, solution: &Solution, project: &Project) -> Result<Vec<File>> {
    let name = format.project_file(project.member.name);
    Ok(match format.syntax() {
        Syntax::Dsp => vec![File::windows_1252(name, dsp::text(project))?],
        Syntax::Vcproj => vec![File::utf8(name, vcproj::text(format, project))?],
        Syntax::Vcxproj => vec![
            File::utf8(name.clone(), vcxproj::text(format, solution, project))?,
            File::utf8(name + ".filters", filters::text(project))?,
        ],
    })
}

pub fn solution(format: Format, solution: &Solution) -> Result<File> {
    let name = |extension| format!("{}.{extension}", solution.name);
    if format.syntax() == Syntax::Dsp {
        File::windows_1252(name("dsw"), dsw::text(format, solution))
    } else if format.version >= FIRST_WITH_SLNX {
        File::utf8(name("slnx"), slnx::text(format, solution))
    } else {
        File::utf8(name("sln"), sln::text(format, solution))
    }
}
