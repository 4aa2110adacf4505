//! Puts each token of a translation on the line on which the user wrote it.

use crate::Expansion;
use crate::lexer::{self, Dialect, Kind};
use crate::limits;
use crate::text::Origin;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use xcpp_source::{Result, SourceFile};

/// Up to this many lines are skipped with line breaks. Unlike a directive, those are allowed
/// everywhere, also among the arguments of a C macro.
const LONGEST_PADDING: usize = 32;

pub fn directive(line: usize, file: &str) -> String {
    let file = file.replace('\\', "\\\\").replace('"', "\\\"");
    format!("#line {line} \"{}\"\n", file.replace('\n', "\\n"))
}

/// The text of the expansion of `file`, for a compiler that starts at the first line of that file.
pub fn with_directives(expansion: &Expansion, file: &Arc<SourceFile>) -> Result<String> {
    let text = expansion.text.as_str();
    let mut writer = Writer::new(file);
    let mut space = "";
    for (kind, range) in lexer::tokens(text.as_bytes(), Dialect::Source) {
        let spelling = &text[range.clone()];
        if kind == Kind::Space {
            space = spelling;
            continue;
        }
        // A line can be broken wherever it has a space, unless that would start a directive.
        let may_move = writer.is_at_line_start || !(space.is_empty() || spelling.starts_with('#'));
        if may_move && kind != Kind::Newline {
            writer.move_to(expansion.map.origin(range.clone()));
        }
        writer.write(std::mem::take(&mut space));
        writer.write(spelling);
        writer.is_at_line_start = kind == Kind::Newline;
        if kind == Kind::HashLine {
            writer.follow_conditional(spelling);
        }
        limits::check_text(writer.text.len()).map_err(|e| e.at(&expansion.place(range)))?;
    }
    if !writer.is_at_line_start {
        writer.write("\n");
    }
    Ok(writer.text)
}

struct Writer {
    text: String,
    is_at_line_start: bool,
    /// Where the compiler takes the end of `text` to be.
    file: Arc<SourceFile>,
    line: usize,
    /// The compiler may have skipped the last directive, so it could be anywhere.
    is_lost: bool,
    /// For each open `#if`, whether a directive was written inside it.
    conditionals: Vec<bool>,
    line_breaks: FxHashMap<*const SourceFile, Vec<usize>>,
}

impl Writer {
    fn new(file: &Arc<SourceFile>) -> Self {
        Self {
            text: String::new(),
            is_at_line_start: true,
            file: file.clone(),
            line: 1,
            is_lost: false,
            conditionals: Vec::new(),
            line_breaks: FxHashMap::default(),
        }
    }

    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.line += text.bytes().filter(|&byte| byte == b'\n').count();
    }

    fn line_of(&mut self, origin: &Origin) -> usize {
        let bytes = origin.file.text.as_bytes();
        let breaks = (self.line_breaks.entry(Arc::as_ptr(&origin.file)))
            .or_insert_with(|| memchr::memchr_iter(b'\n', bytes).collect());
        1 + breaks.partition_point(|&at| at < origin.start as usize)
    }

    fn move_to(&mut self, origin: Origin) {
        let line = self.line_of(&origin);
        let is_same_file = !self.is_lost && Arc::ptr_eq(&origin.file, &self.file);
        match line.checked_sub(self.line) {
            Some(gap @ 0..=LONGEST_PADDING) if is_same_file => self.write(&"\n".repeat(gap)),
            _ => {
                if !self.is_at_line_start {
                    self.text.push('\n');
                }
                self.text.push_str(&directive(line, &origin.file.name));
                (self.file, self.line, self.is_lost) = (origin.file, line, false);
                if let Some(holds_directive) = self.conditionals.last_mut() {
                    *holds_directive = true;
                }
            }
        }
    }

    fn follow_conditional(&mut self, hash_line: &str) {
        let words = hash_line[1..].trim_ascii_start();
        match &words[..lexer::identifier_length(words.as_bytes())] {
            "if" | "ifdef" | "ifndef" => self.conditionals.push(false),
            "else" | "elif" | "elifdef" | "elifndef" => {
                self.is_lost |= self.conditionals.last() == Some(&true);
            }
            "endif" if self.conditionals.pop() == Some(true) => {
                self.is_lost = true;
                if let Some(outer) = self.conditionals.last_mut() {
                    *outer = true;
                }
            }
            _ => {}
        }
    }
}
