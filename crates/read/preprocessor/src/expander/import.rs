//! `@import` and `@importpath`.

use super::Expander;
use super::scan::Unit;
use crate::cursor::Cursor;
use crate::lexer::Kind;
use crate::limits::{CONSTRUCT_WORK, SLOW_WORK};
use crate::literal;
use crate::scope::Table;
use crate::search::Search;
use crate::text::{Span, Text};
use crate::translation::encoding::Saved;
use camino::{Utf8Path, Utf8PathBuf};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use xcpp_source::{Diagnostic, Result, SourceFile};
use xcpp_tree::{Location, paths};

/// The path of a file with symbolic links resolved, which is the same however it is reached.
pub type Identity = Arc<str>;

/// An import that was carried out.
#[derive(Clone)]
pub struct Import {
    pub identity: Identity,
    pub file: Arc<SourceFile>,
    pub macros: Arc<Table>,
    /// Whether the file was expanded for it, rather than known already.
    pub is_first: bool,
}

/// The imports of one top-level file.
pub struct Imports {
    /// The files that are being expanded, outermost first.
    open: Vec<(Identity, Arc<SourceFile>)>,
    pub finished: FxHashMap<Identity, Arc<Table>>,
    /// In the order in which they ended.
    pub log: Vec<Import>,
    /// The C and C++ files that were read. The tree would convert their code page.
    sources: FxHashMap<Utf8PathBuf, Arc<SourceFile>>,
    bytes: usize,
}

impl Imports {
    pub fn new(top_level: &[Arc<SourceFile>]) -> Self {
        let entry = |file: &Arc<SourceFile>| (file.name.as_str().into(), file.clone());
        Self {
            open: top_level
                .iter()
                .filter(|f| is_on_disk(f))
                .map(entry)
                .collect(),
            finished: FxHashMap::default(),
            log: Vec::new(),
            sources: FxHashMap::default(),
            bytes: 0,
        }
    }

    pub fn is_open(&self, identity: &Identity) -> bool {
        self.open.iter().any(|(open, _)| open == identity)
    }

    pub fn record(&mut self, import: Import) {
        if import.is_first {
            self.bytes += import.macros.names().len() * size_of::<(Identity, Arc<Table>)>();
            (self.finished).insert(import.identity.clone(), import.macros.clone());
        }
        self.log.push(import);
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    fn cycle(&self, identity: &Identity, file: &SourceFile) -> Diagnostic {
        let members = self.open.iter().skip_while(|(open, _)| open != identity);
        let mut names: Vec<_> = members.map(|(_, file)| file.name.as_str()).collect();
        names.push(&file.name);
        Diagnostic::error(format!("the imports form a cycle: {}", names.join(" -> ")))
    }
}

impl Expander<'_> {
    pub(super) fn add_import_path(&mut self, head: Span, cursor: &mut Cursor) -> Result<()> {
        let (path, _) = self.path_argument(cursor)?;
        let directory = paths::resolve(&self.directory_of(&head.origin().file), path);
        let compared = self.environment.import_path.len() + 1;
        self.budget
            .work(compared * (CONSTRUCT_WORK + directory.as_str().len()))?;
        if !self.environment.import_path.contains(&directory) {
            Arc::make_mut(&mut self.environment.import_path).push(directory);
        }
        Ok(())
    }

    pub(super) fn import(&mut self, head: Span, cursor: &mut Cursor) -> Result<()> {
        let (path, written) = self.path_argument(cursor)?;
        (self.budget).work(SLOW_WORK * (self.environment.import_path.len() + 1))?;
        let found = self
            .search(self.directory_of(&head.origin().file))
            .find(&path);
        let location = found.map_err(|error| error.at(&written.place()))?;
        if !self.is_source() {
            return self.import_file(self.shared.tree.read(&location)?, head, written);
        }
        // The compiler reads the text of the file through `#include`; only its macros count here.
        let start = self.output.len();
        let file = self.read_source(&location)?;
        self.import_file(file, head, written)?;
        self.output.truncate(start);
        let includer = self.imports.open.last().map(|(_, file)| file.clone());
        let search = self.search(self.directory_of(&includer.unwrap_or(head.origin().file)));
        self.emit_include(&search.include_spelling(&path, &location), head, *cursor)
    }

    fn search(&self, beside: Utf8PathBuf) -> Search<'_> {
        Search {
            tree: self.shared.tree,
            import_path: &self.environment.import_path,
            beside,
            dialect: self.shared.dialect,
        }
    }

    fn read_source(&mut self, location: &Location) -> Result<Arc<SourceFile>> {
        let tree = self.shared.tree;
        let path = (tree.find_file(location)).ok_or_else(|| tree.not_found("file", location))?;
        if let Some(file) = self.imports.sources.get(&path) {
            return Ok(file.clone());
        }
        let file = SourceFile::new(
            path.as_str(),
            Saved::new(tree.disk().read_bytes(&path)?).text(),
        );
        self.imports.sources.insert(path, file.clone());
        Ok(file)
    }

    fn import_file(&mut self, file: Arc<SourceFile>, head: Span, written: Span) -> Result<()> {
        let identity = self.shared.cache.identity(&file);
        if self.imports.is_open(&identity) {
            return Err(self.imports.cycle(&identity, &file).at(&written.place()));
        }
        let known = self.imports.finished.get(&identity).cloned();
        let is_first = known.is_none();
        let macros = match known {
            Some(macros) => macros,
            None => self.called("imported".into(), head, |e| e.enter(&identity, &file))?,
        };
        self.budget.work(macros.names().len() * CONSTRUCT_WORK)?;
        self.scopes.import(&macros);
        self.imports.record(Import {
            identity,
            file,
            macros,
            is_first,
        });
        Ok(())
    }

    /// Expands a file that is imported for the first time, and returns its macros.
    fn enter(&mut self, identity: &Identity, file: &Arc<SourceFile>) -> Result<Arc<Table>> {
        self.imports.open.push((identity.clone(), file.clone()));
        let result = self.cached(file, |this| this.expand_file(file));
        self.imports.open.pop();
        result
    }

    fn expand_file(&mut self, file: &Arc<SourceFile>) -> Result<Arc<Table>> {
        let mut text = Text::of_file(file);
        // A comment on an unfinished last line must not swallow the importer's text.
        if self.ends_in_line_comment(text.all()) {
            text.push_layout("\n");
        }
        let text = self.pin(text)?;
        let importer = std::mem::take(&mut self.scopes);
        self.pinned += importer.bytes();
        let result = self.expand_unit(text.all(), Unit::File);
        let own = std::mem::replace(&mut self.scopes, importer);
        result.map(|()| own.file)
    }

    fn ends_in_line_comment(&self, text: Span) -> bool {
        let mut cursor = self.cursor(text);
        let tokens = std::iter::from_fn(|| cursor.next().ok().flatten());
        !text.as_str().ends_with('\n') && tokens.last().is_some_and(|t| t.kind == Kind::LineComment)
    }

    /// The path in the literal that comes next, and that literal.
    fn path_argument<'a>(&mut self, cursor: &mut Cursor<'a>) -> Result<(String, Span<'a>)> {
        /// No file system takes a longer path.
        const LONGEST_PATH: usize = 32 << 10;
        let written = cursor.literal("a path in quotes")?;
        let substituted = self.substitute(written)?;
        let text = substituted.as_deref().unwrap_or(written.as_str());
        // Elsewhere the reader of a project fills in the configuration file's variables, but that comes too late for this.
        let names = text
            .split("$(")
            .skip(1)
            .filter_map(|rest| Some(rest.split_once(')')?.0));
        let values = FxHashMap::from_iter(names.filter_map(|name| {
            Some((
                name,
                literal::unescape(literal::content(self.environment.configured(name)?)),
            ))
        }));
        let configured = literal::substitute(text, |name| values.get(name).map(|value| &**value))?;
        let content = literal::content(configured.as_deref().unwrap_or(text));
        self.budget.work(content.len())?;
        if content.len() > LONGEST_PATH {
            return Err(written.error("this path is too long"));
        }
        Ok((literal::unescape(&unwrapped(content)).into_owned(), written))
    }

    /// Words of the command line count as part of the file that they follow.
    fn directory_of(&self, own: &Arc<SourceFile>) -> Utf8PathBuf {
        let mut files = std::iter::once(own).chain(self.imports.open.iter().map(|(_, file)| file));
        let file = files.find(|file| is_on_disk(file));
        let directory = file.and_then(|file| Utf8Path::new(&file.name).parent());
        let directory = paths::normalize(directory.unwrap_or(".".into()));
        match paths::is_absolute(directory.as_str()) {
            true => directory,
            false => paths::canonical(&directory).unwrap_or(directory),
        }
    }
}

pub fn is_on_disk(file: &SourceFile) -> bool {
    !file.name.starts_with('<')
}

/// A path may be broken over lines. The break and the white space around it are no part of it.
fn unwrapped(content: &str) -> String {
    let mut lines = content.split('\n');
    let mut path = lines.next().unwrap_or_default().to_owned();
    for line in lines {
        path.truncate(path.trim_end().len());
        path.push_str(line.trim_start());
    }
    path
}
