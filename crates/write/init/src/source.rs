//! What can be told about one source or header without compiling it.

use xcpp_model::FileKind;
use xcpp_preprocessor::source_tokens;
use xcpp_tree::{Location, LogicalPath};

pub struct Include {
    pub path: String,
    /// In `"..."` rather than `<...>`.
    pub is_quoted: bool,
}

pub struct Source {
    /// From the directory that was surveyed.
    pub path: LogicalPath,
    pub includes: Vec<Include>,
    pub has_main: bool,
}

impl Source {
    pub fn read(path: LogicalPath, text: &[u8]) -> Self {
        let mut source = Self {
            path,
            includes: Vec::new(),
            has_main: false,
        };
        // For each open `#if`, whether this is its `#else`.
        let mut branches = Vec::new();
        let mut previous: [&[u8]; 2] = [b""; 2];
        for token in source_tokens(text) {
            if let Some(line) = token.strip_prefix(b"#") {
                source.read_directive(&String::from_utf8_lossy(line), &mut branches);
            } else if token == b"(" && matches!(previous, [b"int" | b"auto" | b"void", b"main"]) {
                // A `main` under `#ifdef` is usually the self-test of a library's source.
                let is_certain = branches.iter().all(|is_else| *is_else);
                source.has_main |= is_certain || source.stem() == "main";
            }
            previous = [previous[1], token];
        }
        source.has_main &= source.is_compiled();
        source
    }

    fn read_directive(&mut self, line: &str, branches: &mut Vec<bool>) {
        let line = line.trim_start();
        let rest = line.trim_start_matches(char::is_alphabetic);
        match &line[..line.len() - rest.len()] {
            "if" | "ifdef" | "ifndef" => branches.push(false),
            "else" => branches.last_mut().into_iter().for_each(|b| *b = true),
            "endif" => _ = branches.pop(),
            "include" => {
                let path = rest.split(['"', '<', '>']).nth(1);
                self.includes.extend(path.map(|path| Include {
                    path: path.to_owned(),
                    is_quoted: rest.trim_start().starts_with('"'),
                }));
            }
            _ => {}
        }
    }

    pub fn stem(&self) -> &str {
        let name = self.path.name();
        name.rsplit_once('.').map_or(name, |(stem, _)| stem)
    }

    pub fn extension(&self) -> &str {
        self.path.name()[self.stem().len()..].trim_start_matches('.')
    }

    pub fn directory(&self) -> LogicalPath {
        self.path.parent().unwrap_or_default()
    }

    pub fn is_compiled(&self) -> bool {
        matches!(
            FileKind::from_extension(self.extension()),
            FileKind::Source(_)
        )
    }

    pub fn is_under(&self, directory: &LogicalPath) -> bool {
        self.path.strip_prefix(directory).is_some()
    }
}

pub fn is_source_or_header(file: &Location) -> bool {
    matches!(
        FileKind::from_extension(file.extension()),
        FileKind::Source(_) | FileKind::Header
    )
}
