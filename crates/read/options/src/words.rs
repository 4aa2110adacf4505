//! Command-line words as switches.

use xcpp_model::{Compiler, Role, Switch, Tool, Value};
use xcpp_source::Place;
use xcpp_tree::{Location, paths};

/// GCC options whose argument is the next word. The two must stay together.
const TAKE_A_WORD: &str = "-U -x -z -u -T -arch -framework -weak_framework -idirafter -imacros \
    -include -iquote -isysroot -isystem -target -mllvm --param -Xassembler -Xclang -Xlinker \
    -Xpreprocessor";

/// One word of a command line, and where it was written.
#[derive(Clone, Debug)]
pub struct OptionWord {
    pub text: String,
    pub place: Place,
}

/// Reads options that were written for one compiler. Include directories, macros, libraries and
/// their directories become portable switches; anything else is passed on as it is.
pub struct OptionReader<'a> {
    pub compiler: Compiler,
    /// Finds the file or directory that a word names.
    pub locate: &'a dyn Fn(&str) -> Location,
}

impl OptionReader<'_> {
    pub fn read(&self, tool: Tool, words: &[OptionWord]) -> Vec<(Switch, Place)> {
        let mut switches = Vec::new();
        let mut words = words.iter().filter(|word| !word.text.is_empty());
        while let Some(word) = words.next() {
            let mut next_word = || words.next().map(|next| next.text.as_str());
            let switch = self.portable(tool, &word.text, &mut next_word);
            let switch = switch.unwrap_or_else(|| self.native(tool, &word.text, &mut next_word));
            switches.push((switch, word.place.clone()));
        }
        switches
    }

    fn portable<'w>(
        &self,
        tool: Tool,
        word: &'w str,
        next_word: &mut dyn FnMut() -> Option<&'w str>,
    ) -> Option<Switch> {
        let is_msvc = self.compiler.is_msvc_style();
        let Some(option) = word.strip_prefix(|c| c == '-' || (c == '/' && is_msvc)) else {
            return (tool == Tool::Linker).then(|| self.library_file(word));
        };
        let (letter, attached) = option.split_at_checked(1)?;
        let mut argument = || {
            Some(attached)
                .filter(|a| !a.is_empty())
                .or_else(&mut *next_word)
        };
        Some(match (tool, letter) {
            (Tool::Compiler, "I") => Switch::include((self.locate)(argument()?)),
            (Tool::Compiler, "D") => Switch::define(argument()?),
            (Tool::Linker, "L") if !is_msvc => {
                Switch::with_role(tool, Role::LibraryPath, (self.locate)(argument()?))
            }
            (Tool::Linker, "l") if !is_msvc && !attached.starts_with(':') => {
                Switch::Library(Value::Text(argument()?.to_owned()))
            }
            _ => return None,
        })
    }

    /// `x.lib` alone is searched for by the linker; any other file is a path.
    pub fn library_file(&self, word: &str) -> Switch {
        let is_searched = word.to_ascii_lowercase().ends_with(".lib") && !word.contains('/');
        Switch::Library(if is_searched {
            Value::Text(word.to_owned())
        } else {
            (self.locate)(word).into()
        })
    }

    fn native<'w>(
        &self,
        tool: Tool,
        word: &'w str,
        next_word: &mut dyn FnMut() -> Option<&'w str>,
    ) -> Switch {
        if !self.compiler.is_msvc_style() {
            let takes_a_word = TAKE_A_WORD.split_whitespace().any(|known| known == word);
            let argument = takes_a_word.then(next_word).flatten();
            return Switch::Gnu([word].into_iter().chain(argument).map(Into::into).collect());
        }
        // Microsoft's tools take `-` and `/` alike.
        let word = (word.strip_prefix('-')).map_or(word.to_owned(), |rest| format!("/{rest}"));
        match xcpp_switches::lookup(tool, &word) {
            Some((known, "")) => Switch::Known(known, None),
            Some((known, path)) if known.takes_path() && paths::is_absolute(path) => {
                Switch::Known(known, Some((self.locate)(path).into()))
            }
            Some((known, argument)) => Switch::Known(known, Some(Value::Text(argument.to_owned()))),
            None => Switch::Msvc(word),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use xcpp_source::SourceFile;
    use xcpp_tree::LogicalPath;

    fn read(compiler: Compiler, tool: Tool, line: &str) -> Vec<String> {
        let place = Place::new(&SourceFile::new("test", line), 0..0);
        let words = line.split(' ').map(|text| OptionWord {
            text: text.to_owned(),
            place: place.clone(),
        });
        let locate = |path: &str| LogicalPath::new(path).unwrap().into();
        let reader = OptionReader {
            compiler,
            locate: &locate,
        };
        let switches = reader.read(tool, &words.collect::<Vec<_>>());
        switches.iter().map(|(s, _)| s.to_string()).collect()
    }

    #[test]
    fn includes_and_macros_are_portable_and_pairs_stay_together() {
        assert_eq!(
            read(
                Compiler::Gcc,
                Tool::Compiler,
                "-I a -DX=1 -include b -O3 -I"
            ),
            [
                "/I\"$(VIRTUAL_TREE)/a\"",
                "/D\"X=1\"",
                "-include b",
                "-O3",
                "-I"
            ]
        );
    }

    #[test]
    fn libraries_are_named_or_located() {
        assert_eq!(
            read(Compiler::Gcc, Tool::Linker, "-lz v/libq.a -pthread"),
            ["\"z\"", "\"$(VIRTUAL_TREE)/v/libq.a\"", "-pthread"]
        );
        assert_eq!(
            read(Compiler::Msvc, Tool::Linker, "ws2_32.lib -DEBUG /novel"),
            ["\"ws2_32.lib\"", "/DEBUG", "/novel"]
        );
    }
}
