//! Macros, and the scopes that hold them.

use crate::text::Text;
use crate::value::{Type, Value};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub enum Macro {
    /// Made by `@def` or `@nakeddef`.
    Template(Template),
    /// An argument or a loop item, which is already expanded.
    Expanded(Text),
    /// Made by `@let`, or a typed parameter. It keeps the type of its value.
    Variable(Value),
    /// Text that no file holds.
    Predefined { text: String, is_listed: bool },
}

pub struct Template {
    /// `None` without a parameter list, which differs from an empty list.
    pub parameters: Option<Vec<Parameter>>,
    pub result: Option<Type>,
    pub is_naked: bool,
    pub body: Text,
}

pub struct Parameter {
    pub name: Arc<str>,
    pub kind: Option<Type>,
}

impl Macro {
    /// About how much memory this takes under the given name.
    pub fn bytes(&self, name: &str) -> usize {
        let contents = match self {
            Self::Template(template) => {
                let parameters = template.parameters.iter().flatten();
                let sizes = parameters.map(|p| size_of::<Parameter>() + p.name.len());
                template.body.bytes() + sizes.sum::<usize>()
            }
            Self::Expanded(text) => text.bytes(),
            Self::Variable(Value::String(text)) | Self::Predefined { text, .. } => text.len(),
            Self::Variable(_) => 0,
        };
        size_of::<Self>() + name.len() + contents
    }
}

/// The global scope, or the outermost scope of a file.
#[derive(Clone, Default)]
pub struct Table {
    macros: FxHashMap<Arc<str>, Arc<Macro>>,
    bytes: usize,
}

impl Table {
    pub fn get(&self, name: &str) -> Option<&Arc<Macro>> {
        self.macros.get(name)
    }

    pub fn insert(&mut self, name: Arc<str>, definition: Arc<Macro>) {
        self.bytes += definition.bytes(&name);
        if let Some(old) = self.macros.insert(name.clone(), definition) {
            self.bytes -= old.bytes(&name);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Macro)> {
        self.macros.iter().map(|(name, found)| (&**name, &**found))
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.macros.keys().map(|name| &**name)
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Whether both hold the very same definitions.
    pub fn is_same(a: &Arc<Self>, b: &Arc<Self>) -> bool {
        let is_in_b =
            |(name, own): (&Arc<str>, _)| b.get(name).is_some_and(|m| Arc::ptr_eq(own, m));
        Arc::ptr_eq(a, b) || a.macros.len() == b.macros.len() && a.macros.iter().all(is_in_b)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ScopeKind {
    Ordinary,
    /// Holds the parameters of a `@nakeddef` macro, and lets definitions pass.
    ParametersOnly,
}

struct Binding {
    /// The index of its scope.
    level: usize,
    definition: Arc<Macro>,
}

/// The scopes of one file. Each name has its own stack, so that a look-up is quick at any depth.
#[derive(Default)]
pub struct Scopes {
    pub file: Arc<Table>,
    inner: Vec<(ScopeKind, Vec<Arc<str>>)>,
    bindings: FxHashMap<Arc<str>, Vec<Binding>>,
    inner_bytes: usize,
}

impl Scopes {
    pub fn get(&self, name: &str) -> Option<&Arc<Macro>> {
        match self.bindings.get(name).and_then(|stack| stack.last()) {
            Some(binding) => Some(&binding.definition),
            None => self.file.get(name),
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        (self.bindings.keys().map(|name| &**name)).chain(self.file.names())
    }

    pub fn bytes(&self) -> usize {
        self.file.bytes + self.inner_bytes
    }

    pub fn push(&mut self, kind: ScopeKind, locals: Vec<(Arc<str>, Macro)>) {
        self.inner.push((kind, Vec::new()));
        for (name, definition) in locals {
            self.bind(self.inner.len() - 1, name, definition);
        }
    }

    pub fn pop(&mut self) {
        let (_, names) = self.inner.pop().expect("a scope was pushed");
        for name in names {
            self.unbind_from(self.inner.len(), &name);
        }
    }

    /// Defines `name` in the innermost scope that takes definitions.
    pub fn define(&mut self, name: &str, definition: Macro) {
        let takes_it = |(kind, _): &(ScopeKind, _)| *kind == ScopeKind::Ordinary;
        let level = self.inner.iter().rposition(takes_it);
        self.define_at(level, name, definition);
    }

    /// Replaces the definition that `name` has now, in whichever scope that is.
    pub fn assign(&mut self, name: &str, definition: Macro) {
        let innermost = self.bindings.get(name).and_then(|stack| stack.last());
        self.define_at(innermost.map(|binding| binding.level), name, definition);
    }

    /// Copies the macros of an imported file into the file scope.
    pub fn import(&mut self, imported: &Arc<Table>) {
        if self.file.macros.is_empty() {
            self.file = imported.clone();
        } else if !imported.macros.is_empty() && !Arc::ptr_eq(&self.file, imported) {
            let file = Arc::make_mut(&mut self.file);
            for (name, definition) in &imported.macros {
                file.insert(name.clone(), definition.clone());
            }
        }
    }

    fn define_at(&mut self, level: Option<usize>, name: &str, definition: Macro) {
        match level {
            Some(level) => self.bind(level, name.into(), definition),
            None => {
                self.unbind_from(0, name);
                Arc::make_mut(&mut self.file).insert(name.into(), Arc::new(definition));
            }
        }
    }

    fn bind(&mut self, level: usize, name: Arc<str>, definition: Macro) {
        if self.unbind_from(level, &name) != Some(level) {
            self.inner[level].1.push(name.clone());
        }
        self.inner_bytes += definition.bytes(&name);
        let definition = Arc::new(definition);
        let stack = self.bindings.entry(name).or_default();
        stack.push(Binding { level, definition });
    }

    /// Removes `name` from the scope at `level` and those inside it. Returns the outermost of
    /// them that had it.
    fn unbind_from(&mut self, level: usize, name: &str) -> Option<usize> {
        let stack = self.bindings.get_mut(name)?;
        let mut outermost = None;
        while let Some(binding) = stack.pop_if(|binding| binding.level >= level) {
            self.inner_bytes -= binding.definition.bytes(name);
            outermost = Some(binding.level);
        }
        if stack.is_empty() {
            self.bindings.remove(name);
        }
        outermost
    }
}
