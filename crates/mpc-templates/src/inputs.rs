//! Template input (`.mpt`) files: lists of words, some of them inside named scopes.

use crate::symbol::{Symbol, Symbols};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use xcpp_mpc::Project;
use xcpp_mpc::text::{is_word_character, split_word, words};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::Location;

/// How many files one input may include, directly or not.
const MAX_INCLUDES: usize = 256;

pub(crate) type Words = Vec<Cow<'static, str>>;

#[derive(Default)]
pub(crate) struct Inputs {
    /// By lower-case name.
    pub values: FxHashMap<String, Words>,
    /// By lower-case name.
    pub scopes: FxHashMap<String, Scope>,
}

/// Its values hold while a loop is at the word that is its name.
#[derive(Default)]
pub(crate) struct Scope {
    /// As written.
    pub name: String,
    pub values: FxHashMap<Symbol, Words>,
}

struct Reader<'a> {
    project: &'a Project<'a>,
    symbols: &'a Symbols,
    inputs: Inputs,
    open_scopes: Vec<String>,
    includes: usize,
}

impl Inputs {
    /// `conditional_include` searches where the project would.
    pub fn read(location: &Location, project: &Project, symbols: &Symbols) -> Result<Self> {
        let mut reader = Reader {
            project,
            symbols,
            inputs: Self::default(),
            open_scopes: Vec::new(),
            includes: 0,
        };
        reader.read(location)?;
        Ok(reader.inputs)
    }

    /// The scope that a word of a loop enters. Letter case matters here.
    pub fn scope(&self, word: &str) -> Option<&Scope> {
        self.scopes.values().find(|scope| scope.name == word)
    }
}

impl Reader<'_> {
    fn read(&mut self, location: &Location) -> Result<()> {
        let file = self.project.session().tree().read(location)?;
        let mut start = 0;
        for line in file.text.split_inclusive('\n') {
            let text = line.split("//").next().unwrap_or(line).trim_ascii();
            let place = || Place::new(&file, start..start + line.trim_end().len());
            self.read_line(text).map_err(|error| error.at(&place()))?;
            start += line.len();
        }
        Ok(())
    }

    fn read_line(&mut self, line: &str) -> Result<()> {
        let is_scope = |name: &&str| {
            name.chars()
                .all(|c| is_word_character(c) || "-(). \t".contains(c))
        };
        let (name, rest) = split_word(line);
        let rest = rest.trim_start();
        if let Some(scope) = line.strip_suffix('{').filter(is_scope).map(str::trim_end) {
            let key = scope.to_ascii_lowercase();
            if self.open_scopes.is_empty() {
                self.inputs.scopes.entry(key.clone()).or_default().name = scope.to_owned();
            }
            self.open_scopes.push(key);
        } else if line == "}" {
            self.open_scopes
                .pop()
                .ok_or_else(|| Diagnostic::error("this `}` closes no scope"))?;
        } else if let Some(value) = rest.strip_prefix("+=").or(rest.strip_prefix('=')) {
            self.assign(name.to_ascii_lowercase(), value, rest.starts_with('+'));
        } else if name == "conditional_include" && rest.starts_with('"') {
            self.include(rest.trim_matches('"'))?;
        } else if !line.is_empty() {
            let expected = "an assignment, a scope or `conditional_include \"NAME\"`";
            return Err(Diagnostic::error(format!(
                "expected {expected}, found `{line}`"
            )));
        }
        Ok(())
    }

    fn assign(&mut self, name: String, value: &str, appends: bool) {
        let list = match &self.open_scopes[..] {
            [] => {
                self.inputs.scopes.remove(&name);
                self.inputs.values.entry(name).or_default()
            }
            [scope] => {
                let scope = self.inputs.scopes.entry(scope.clone()).or_default();
                scope.values.entry(self.symbols.intern(&name)).or_default()
            }
            // No loop can enter a scope within a scope.
            _ => return,
        };
        if !appends {
            list.clear();
        }
        list.extend(
            words(value)
                .into_iter()
                .map(|word| word.into_owned().into()),
        );
    }

    fn include(&mut self, name: &str) -> Result<()> {
        self.includes += 1;
        if self.includes > MAX_INCLUDES {
            let error = Diagnostic::error(format!("more than {MAX_INCLUDES} files are included"));
            return Err(error.help("a template input cannot include itself"));
        }
        let found = self.project.search(&format!("{name}.mpt"));
        found.map_or(Ok(()), |location| self.read(&location))
    }
}
