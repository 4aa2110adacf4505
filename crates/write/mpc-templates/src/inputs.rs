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

type Words = Vec<Cow<'static, str>>;

/// The default is an empty input.
#[derive(Default)]
pub(crate) struct Inputs {
    /// By name in lower case.
    values: FxHashMap<String, Words>,
    /// By name as it was last spelled, which is the only word that selects one.
    scopes: FxHashMap<String, Scope>,
}

/// Values that hold while a loop is at the word that is the scope's name.
pub(crate) struct Scope {
    /// The name in lower case.
    pub key: String,
    values: FxHashMap<Symbol, Words>,
}

impl Scope {
    pub fn value(&self, name: Symbol) -> Option<&[Cow<'static, str>]> {
        self.values.get(&name).map(Vec::as_slice)
    }
}

impl Inputs {
    /// Reads a template input. `conditional_include` searches where the project would.
    pub fn read(location: &Location, project: &Project, symbols: &Symbols) -> Result<Self> {
        let mut reader = Reader {
            project,
            symbols,
            values: FxHashMap::default(),
            scopes: FxHashMap::default(),
            open: Vec::new(),
            includes: 0,
        };
        reader.file(location)?;
        let (mut values, mut scopes) = (reader.values, FxHashMap::default());
        for (key, (name, own)) in reader.scopes {
            (values.entry(key.clone())).or_insert_with(|| vec![name.clone().into()]);
            scopes.insert(name, Scope { key, values: own });
        }
        Ok(Self { values, scopes })
    }

    /// The words of a variable outside all scopes. `name` is in lower case.
    pub fn value(&self, name: &str) -> Option<&[Cow<'static, str>]> {
        self.values.get(name).map(Vec::as_slice)
    }

    pub fn scope(&self, word: &str) -> Option<&Scope> {
        self.scopes.get(word)
    }
}

enum Line<'t> {
    Set(&'t str, &'t str),
    Add(&'t str, &'t str),
    Open(&'t str),
    Close,
    Include(&'t str),
}

impl<'t> Line<'t> {
    /// `text` is trimmed, and has no comment.
    fn parse(text: &'t str) -> Option<Self> {
        let (name, rest) = split_word(text);
        let rest = rest.trim_ascii_start();
        if name.is_empty() && rest == "}" {
            Some(Self::Close)
        } else if let Some(value) = rest.strip_prefix('=').filter(|_| !name.is_empty()) {
            Some(Self::Set(name, value))
        } else if let Some(value) = rest.strip_prefix("+=").filter(|_| !name.is_empty()) {
            Some(Self::Add(name, value))
        } else if let Some(name) = text.strip_suffix('{').map(str::trim_ascii_end) {
            let is_allowed = |c| is_word_character(c) || " \t().-".contains(c);
            (!name.is_empty() && name.chars().all(is_allowed)).then_some(Self::Open(name))
        } else {
            let file = rest.strip_prefix('"')?.strip_suffix('"')?;
            (name == "conditional_include").then_some(Self::Include(file))
        }
    }
}

struct Reader<'r> {
    project: &'r Project<'r>,
    symbols: &'r Symbols,
    values: FxHashMap<String, Words>,
    /// The latest spelling and the values, by name in lower case.
    scopes: FxHashMap<String, (String, FxHashMap<Symbol, Words>)>,
    /// The names of the scopes that the line is in, in lower case.
    open: Vec<String>,
    includes: usize,
}

impl Reader<'_> {
    fn file(&mut self, location: &Location) -> Result<()> {
        let file = self.project.session().tree().read(location)?;
        let mut offset = 0;
        for whole in file.text.split_inclusive('\n') {
            let start = offset + whole.len() - whole.trim_ascii_start().len();
            offset += whole.len();
            let text = whole.split("//").next().unwrap_or(whole).trim_ascii();
            if text.is_empty() {
                continue;
            }
            let here = |error: Diagnostic| error.at(&Place::new(&file, start..start + text.len()));
            if let Some(included) = self.line(text).map_err(here)? {
                self.file(&included)?;
            }
        }
        Ok(())
    }

    /// Gives the file that is to be read next, if the line includes one.
    fn line(&mut self, text: &str) -> Result<Option<Location>> {
        let line = Line::parse(text).ok_or_else(|| {
            Diagnostic::error(format!(
                "expected an assignment, a scope or `conditional_include \"NAME\"`, found `{text}`"
            ))
        })?;
        match line {
            Line::Set(name, value) | Line::Add(name, value) => {
                if let Some(known) = self.variable(name) {
                    if matches!(line, Line::Set(..)) {
                        known.clear();
                    }
                    let added = words(value.trim_ascii_start()).into_iter();
                    known.extend(added.map(|word| Cow::Owned(word.into_owned())));
                }
            }
            Line::Open(name) => {
                let key = name.to_ascii_lowercase();
                if self.open.is_empty() {
                    self.scopes.entry(key.clone()).or_default().0 = name.to_owned();
                }
                self.open.push(key);
            }
            Line::Close => {
                let unopened = || Diagnostic::error("this `}` closes no scope");
                self.open.pop().ok_or_else(unopened)?;
            }
            Line::Include(name) => return self.find_included(name),
        }
        Ok(None)
    }

    /// `None` in a scope within a scope, which no template can reach.
    fn variable(&mut self, name: &str) -> Option<&mut Words> {
        let name = name.to_ascii_lowercase();
        match &self.open[..] {
            [] => {
                self.scopes.remove(&name);
                Some(self.values.entry(name).or_default())
            }
            [scope] => {
                let (_, values) = self.scopes.get_mut(scope)?;
                Some(values.entry(self.symbols.intern(&name)).or_default())
            }
            _ => None,
        }
    }

    fn find_included(&mut self, name: &str) -> Result<Option<Location>> {
        let location = self.project.search(&format!("{name}.mpt"));
        self.includes += usize::from(location.is_some());
        if self.includes > MAX_INCLUDES {
            let error = Diagnostic::error(format!("more than {MAX_INCLUDES} files are included"));
            return Err(error.help("a template input cannot include itself"));
        }
        Ok(location)
    }
}
