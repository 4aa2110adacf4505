//! The state of one expansion, and the services that directives share.

mod cache;
mod control;
mod directive;
mod import;
mod macros;
mod scan;
mod source;
mod variables;

pub use cache::ImportCache;

use crate::cursor::Cursor;
use crate::lexer::Dialect;
use crate::limits::{self, Budget, MAX_DEPTH, MAX_FRAMES};
use crate::scope::{Macro, ScopeKind, Scopes};
use crate::text::{Chain, Span, Text};
use crate::value::Value;
use crate::{Environment, Expansion, Preprocessor, expression};
use cache::VariableUse;
use import::Imports;
use scan::Unit;
use std::sync::Arc;
use xcpp_source::{Diagnostic, Result, SourceFile};

/// The nesting that is safe on any thread. Ordinary files stay far below it.
const SHALLOW_FRAMES: usize = 32;
/// Room for [`MAX_FRAMES`] in an unoptimised build.
const DEEP_STACK: usize = 64 << 20;

/// Expands on the caller's stack, and starts again on a large one if the file nests deeply.
pub fn run(
    shared: &Preprocessor,
    files: &[Arc<SourceFile>],
    environment: &Environment,
) -> Result<Expansion> {
    let attempt = |max_frames| {
        let mut expander = Expander::new(shared, files, environment.clone(), max_frames);
        let result = expander.top_level(files);
        (!expander.needs_more_stack).then(|| expander.finish(result))
    };
    attempt(SHALLOW_FRAMES).unwrap_or_else(|| {
        std::thread::scope(|scope| {
            let builder = std::thread::Builder::new().stack_size(DEEP_STACK);
            let thread = builder.spawn_scoped(scope, || attempt(MAX_FRAMES));
            let thread = thread.map_err(|error| {
                Diagnostic::error(format!("cannot start a thread for deep macros: {error}"))
            })?;
            let result = (thread.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            result.unwrap_or_else(|| Err(limits::too_deep(MAX_FRAMES)))
        })
    })
}

/// How deep the expansion is. Each field is restored when a construct ends.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Nesting {
    /// Invocations and imports.
    calls: usize,
    /// Those, and the bodies and arguments within the innermost of them.
    depth: usize,
    /// All bodies and arguments.
    frames: usize,
}

struct Expander<'p> {
    shared: &'p Preprocessor<'p>,
    environment: Environment,
    scopes: Scopes,
    imports: Imports,
    /// For the innermost import that is being recorded.
    variable_use: Option<VariableUse>,
    /// Everything is expanded onto the end of this, and cut off again if it is not for output.
    output: Text,
    printed: String,
    chain: Chain,
    nesting: Nesting,
    budget: Budget,
    /// The memory that unfinished constructs hold.
    pinned: usize,
    max_frames: usize,
    needs_more_stack: bool,
    /// Inside `@assertfails`, where nobody reads the advice that comes with an error.
    expects_failure: bool,
    caught_failures: usize,
}

impl<'p> Expander<'p> {
    fn new(
        shared: &'p Preprocessor<'p>,
        files: &[Arc<SourceFile>],
        environment: Environment,
        max_frames: usize,
    ) -> Self {
        Self {
            shared,
            environment,
            scopes: Scopes::default(),
            imports: Imports::new(files),
            variable_use: None,
            output: Text::default(),
            printed: String::new(),
            chain: None,
            nesting: Nesting::default(),
            budget: Budget::default(),
            pinned: 0,
            max_frames,
            needs_more_stack: false,
            expects_failure: false,
            caught_failures: 0,
        }
    }

    fn top_level(&mut self, files: &[Arc<SourceFile>]) -> Result<()> {
        let mut texts = files.iter().map(Text::of_file);
        let mut text = texts.next().unwrap_or_default();
        for appended in texts {
            if !text.as_str().ends_with('\n') {
                text.push_layout("\n");
            }
            text.push(appended.all());
        }
        self.scan(text.all(), Unit::File)?;
        // The end of the output is a place too: that is where a missing part is reported.
        self.output
            .end_at(text.all().starting_at(text.len()).origin());
        Ok(())
    }

    fn finish(self, result: Result<()>) -> Result<Expansion> {
        match result {
            Err(error) if self.printed.is_empty() => return Err(error),
            Err(error) => {
                let printed = self.printed.trim_end();
                return Err(error.note(format!("printed before this error:\n{printed}")));
            }
            Ok(()) => {}
        }
        let (text, map) = self.output.into_parts();
        Ok(Expansion {
            text,
            printed: self.printed,
            environment: self.environment,
            map,
            file_scope: self.scopes.file,
            imports: (self.imports.log.into_iter().map(|import| import.file)).collect(),
        })
    }

    fn cursor<'a>(&self, span: Span<'a>) -> Cursor<'a> {
        Cursor::new(span, self.shared.dialect)
    }

    fn is_source(&self) -> bool {
        self.shared.dialect == Dialect::Source
    }

    fn lookup(&self, name: &str) -> Option<&Arc<Macro>> {
        (self.scopes.get(name)).or_else(|| self.environment.globals.get(name))
    }

    fn visible_names(&self) -> impl Iterator<Item = &str> {
        self.scopes.names().chain(self.environment.globals.names())
    }

    /// Adds the nearest name of a macro, or one of `others`, to an error about `name`.
    fn suggest(&self, error: Diagnostic, name: &str, others: &[&str]) -> Diagnostic {
        if self.expects_failure {
            return error;
        }
        error.suggest(name, self.visible_names().chain(others.iter().copied()))
    }

    /// Expands a body or an argument onto the output.
    fn expand(&mut self, span: Span) -> Result<()> {
        self.expand_unit(span, Unit::Body)
    }

    fn expand_unit(&mut self, span: Span, unit: Unit) -> Result<()> {
        let outer = self.nesting;
        if outer.depth >= MAX_DEPTH {
            return Err(limits::too_deep(MAX_DEPTH));
        }
        if outer.frames >= self.max_frames {
            self.needs_more_stack = self.max_frames < MAX_FRAMES;
            return Err(limits::too_deep(MAX_FRAMES));
        }
        self.nesting.depth += 1;
        self.nesting.frames += 1;
        let result = self.scan(span, unit);
        self.nesting = outer;
        result
    }

    /// Runs `action` as the inside of an invocation or import, which `step` describes.
    fn called<T>(
        &mut self,
        step: String,
        at: Span,
        action: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.budget.step()?;
        let step = Arc::new((step, at.origin_via(&self.chain).place()));
        let outer = (self.chain.replace(step), self.nesting);
        self.nesting.depth = self.nesting.calls;
        self.nesting.calls += 1;
        let result = action(self);
        (self.chain, self.nesting) = outer;
        result
    }

    fn scoped<T>(
        &mut self,
        kind: ScopeKind,
        locals: Vec<(Arc<str>, Macro)>,
        action: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.scopes.push(kind, locals);
        let result = action(self);
        self.scopes.pop();
        result
    }

    /// The expansion of `span`, which does not go to the output.
    fn capture(&mut self, span: Span) -> Result<Text> {
        let start = self.output.len();
        self.expand(span)?;
        let text = self.output.split_off(start);
        self.pin(text)
    }

    /// Accounts for text that is kept until the current construct ends.
    fn pin(&mut self, text: Text) -> Result<Text> {
        self.pinned += text.bytes();
        self.budget.work(text.work())?;
        self.check_memory().map(|()| text)
    }

    fn check_memory(&self) -> Result<()> {
        limits::check_text(self.output.len() + self.printed.len())?;
        let definitions = self.scopes.bytes() + self.imports.bytes() + self.environment.bytes();
        limits::check_held(self.pinned + definitions)
    }

    /// Expands and evaluates an expression, and makes of its value what `convert` does.
    fn evaluate<T>(&mut self, span: Span, convert: impl FnOnce(Value) -> Result<T>) -> Result<T> {
        let (assignments, right) = self.leading_assignments(span);
        if assignments.is_empty() {
            return self.evaluate_plain(span, convert);
        }
        let value = self.evaluate_plain(right, Ok)?;
        convert(self.assign_all(&assignments, value)?).map_err(|error| error.at(&span.place()))
    }

    /// For an expression that assigns nothing.
    fn evaluate_plain<T>(
        &mut self,
        span: Span,
        convert: impl FnOnce(Value) -> Result<T>,
    ) -> Result<T> {
        let pinned = self.pinned;
        let text = self.capture(span)?;
        self.pinned = pinned;
        let unknown_name = |name: Span| self.unknown_name(name);
        let value = match self.cursor(text.all()) {
            cursor if cursor.is_finished() => Err(Diagnostic::error("expected an expression")),
            cursor => expression::evaluate(cursor, &unknown_name),
        };
        let place = || span.trim_start().trim_end().origin_via(&self.chain).place();
        value.and_then(convert).map_err(|error| error.at(&place()))
    }

    fn unknown_name(&self, name: Span) -> Diagnostic {
        let (origin, name) = (name.origin(), name.as_str());
        let error = Diagnostic::error(format!("unknown name `{name}` in an expression"));
        let written = origin.file.text.get(origin.start as usize..);
        let error = if !written.is_some_and(|written| written.starts_with(name)) {
            error.help("a string is emitted without its quotes; `@str(...)` puts them back")
        } else if self.environment.variable(name).is_some() {
            error.help(format!("an `@$` variable is read as `\"$({name})\"`"))
        } else {
            self.suggest(error, name, &["true", "false"])
        };
        error.at(&origin.place())
    }

    /// Outputs source text as it stands.
    fn copy(&mut self, span: Span) {
        (self.output).push_with_chains(span, |chain| chain.clone_from(&self.chain));
    }

    /// Outputs text that the construct at `at` has computed.
    fn emit(&mut self, text: &str, at: Span) -> Result<()> {
        limits::check_text(self.output.len() + text.len())?;
        self.output.push_computed(text, at.origin_via(&self.chain));
        self.budget.work(text.len())
    }
}
