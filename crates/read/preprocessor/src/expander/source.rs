//! What is different when the text is C or C++.

use super::Expander;
use super::directive;
use crate::cursor::Cursor;
use crate::lexer::{Bracket, Kind};
use crate::scope::Macro;
use crate::text::Span;
use xcpp_source::{Result, nearest};

/// The constructs of Xc++ that need CEDA's run-time libraries.
const CEDA_KEYWORDS: &str = "$adt $class $enum $function $functor $interface $mixin $model \
    $struct $typedef $union $var $variant";

/// Whether `head` is meant as a directive. Any other `@` is left to the compiler, because it may
/// be Objective-C, assembly in the argument of a macro, or prose in `#if 0`.
pub fn is_directive(head: Span, mut after: Cursor) -> bool {
    match head.as_str() {
        "@" => after.rest.as_str().starts_with(['(', '[']) || after.eat("$"),
        "@@" | "@runpython" | "@defpython" => true,
        name => {
            let is_misspelt = || nearest(&name[1..], directive::names().map(|n| &n[1..])).is_some();
            directive::names().any(|known| known == name) || is_misspelt()
        }
    }
}

/// Refuses a CEDA declaration. Compilers accept `$` in names, so `$model = 1` is none.
pub fn refuse_ceda(word: Span, mut after: Cursor) -> Result<()> {
    let keyword = word.as_str();
    if !keyword.starts_with('$') || !CEDA_KEYWORDS.split(' ').any(|known| known == keyword) {
        return Ok(());
    }
    if after.rest.as_str().starts_with("+ ") {
        after.take(1);
    }
    let has_options = { after }.eat("<<") && matches!(keyword, "$class" | "$struct" | "$adt");
    let next = after.skip_trivia().map(|token| token.kind);
    if !has_options && !matches!(next, Some(Kind::Identifier | Kind::Open(Bracket::Curly))) {
        return Ok(());
    }
    let error = word.error(format!("`{keyword}` is not supported"));
    Err(error.note("the `$` constructs of Xc++ need CEDA's run-time libraries"))
}

impl Expander<'_> {
    /// Outputs `#include "path"` on a line of its own.
    pub(super) fn emit_include(&mut self, path: &str, head: Span, mut after: Cursor) -> Result<()> {
        if path.contains(['"', '\n']) {
            return Err(head.error("`#include` cannot name a path with a quote or a line break"));
        }
        let line_so_far = self.output.as_str().trim_end_matches([' ', '\t']);
        if !line_so_far.is_empty() && !line_so_far.ends_with('\n') {
            self.output.push_layout("\n");
        }
        self.emit(&format!("#include \"{path}\""), head)?;
        let mut tokens = std::iter::from_fn(|| after.next().ok().flatten().map(|t| t.kind));
        let next = tokens.find(|kind| *kind != Kind::Space);
        if !matches!(next, Some(Kind::Newline | Kind::LineComment)) {
            self.output.push_layout("\n");
        }
        Ok(())
    }

    /// Makes the output from `start` count as written at `name`, if it is part of one line. As
    /// with a C macro, errors and `__LINE__` then name the line that holds the invocation.
    /// Whole statements keep their own line, unless they are a macro's that asks where it is used.
    pub(super) fn attribute_to_invocation(
        &mut self,
        start: usize,
        invoked: &Macro,
        name: Span,
    ) -> Result<()> {
        let emitted = &self.output.as_str()[start..];
        let asks_for_line = matches!(invoked, Macro::Template(_)) && emitted.contains("__LINE__");
        if emitted.contains('\n') || (emitted.contains(';') && !asks_for_line) {
            return Ok(());
        }
        let emitted = self.output.split_off(start);
        self.emit(emitted.as_str(), name)
    }
}
