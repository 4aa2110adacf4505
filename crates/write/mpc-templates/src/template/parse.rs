//! From the text of a template to its blocks.

use super::line_break::has_no_line_break;
use super::{Block, Call, Condition, Function, If, Loop, Node, Template, unquote};
use crate::symbol::{POSITIONS, Symbols};
use std::sync::Arc;
use xcpp_mpc::Session;
use xcpp_source::{Diagnostic, Place, Result, SourceFile};

/// How deeply `if` and `foreach` may be nested.
const MAX_NESTING: usize = 200;

enum Opening {
    If(Condition),
    Else(Condition, Block),
    Loop(Loop),
}

struct Parser<'a> {
    file: &'a Arc<SourceFile>,
    session: &'a Session<'a>,
    symbols: &'a Symbols,
    current: Block,
    /// Each with the block that it interrupts.
    open: Vec<(Opening, Place, Block)>,
}

impl Template {
    pub fn parse(file: &Arc<SourceFile>, session: &Session, symbols: &Symbols) -> Result<Self> {
        let mut parser = Parser::new(file, session, symbols);
        let mut start = 0;
        for whole in file.text.split_inclusive('\n') {
            let line = whole.trim_ascii_end();
            parser.read(line, start)?;
            if !has_no_line_break(line) {
                parser.text(session.target().commands.newline);
            }
            parser.end_line(line);
            start += whole.len();
        }
        parser.finish()
    }

    /// For `eval`: the text is taken as it is, without regard to lines.
    pub fn parse_value(
        file: &Arc<SourceFile>,
        session: &Session,
        symbols: &Symbols,
    ) -> Result<Self> {
        let mut parser = Parser::new(file, session, symbols);
        parser.read(&file.text, 0)?;
        parser.finish()
    }
}

impl<'a> Parser<'a> {
    fn new(file: &'a Arc<SourceFile>, session: &'a Session<'a>, symbols: &'a Symbols) -> Self {
        Self {
            file,
            session,
            symbols,
            current: Block::default(),
            open: Vec::new(),
        }
    }

    fn finish(self) -> Result<Template> {
        let (what, place) = match self.open.last() {
            None => return Ok(Template { body: self.current }),
            Some((Opening::Loop(_), place, _)) => ("`foreach` has no `endfor`", place),
            Some((_, place, _)) => ("`if` has no `endif`", place),
        };
        Err(Diagnostic::error(format!("this {what}")).at(place))
    }

    fn text(&mut self, text: &str) {
        match self.current.nodes.last_mut() {
            Some(Node::Text(earlier)) => earlier.push_str(text),
            _ if text.is_empty() => {}
            _ => self.current.nodes.push(Node::Text(text.to_owned())),
        }
    }

    fn end_line(&mut self, line: &str) {
        if !self
            .open
            .iter()
            .any(|(opening, ..)| matches!(opening, Opening::Loop(_)))
        {
            let keeps_blank = line.is_empty();
            self.current.nodes.push(Node::LineEnd { keeps_blank });
            self.current.ends_line = true;
        }
    }

    /// `start` is the offset of the text in the file.
    fn read(&mut self, text: &str, start: usize) -> Result<()> {
        let mut rest = text;
        while let Some((before, after)) = rest.split_once("<%") {
            self.text(before);
            let tag_start = start + text.len() - after.len() - 2;
            let Some((tag, after)) = after.split_once("%>") else {
                let place = Place::new(self.file, tag_start..tag_start + 2);
                return Err(Diagnostic::error("this `<%` has no `%>` on its line").at(&place));
            };
            let place = Place::new(self.file, tag_start..tag_start + tag.len() + 4);
            self.tag(tag, &place).map_err(|error| error.at(&place))?;
            rest = after;
        }
        self.text(rest);
        Ok(())
    }

    fn tag(&mut self, tag: &str, place: &Place) -> Result<()> {
        if !tag.ends_with(')') && tag.contains('(')
            || tag.matches('(').count() != tag.matches(')').count()
        {
            return Err(Diagnostic::error(
                "the parentheses of this tag do not match",
            ));
        }
        let (name, arguments) = match tag.split_once('(') {
            Some((name, rest)) => (name, rest.strip_suffix(')')),
            None => (tag, None),
        };
        let name = name.to_ascii_lowercase();
        let (symbols, text) = (self.symbols, arguments.unwrap_or(""));
        let unquoted = || unquote(text, self.session.installation().edition()).text;
        let node = match name.as_str() {
            "comment" => return Ok(()),
            "if" => return self.open(Opening::If(Condition::parse(text, symbols)?), place),
            "foreach" => return self.open(Opening::Loop(Loop::parse(text, symbols)?), place),
            "else" | "endif" | "endfor" => return self.close(&name),
            _ if POSITIONS.contains(&name.as_str()) => {
                Node::AtPosition(symbols.name(&name), unquoted())
            }
            _ => match (
                Function::named(&name),
                self.session.target().pseudo_variable(&name),
            ) {
                (Some(function), _) => {
                    Node::Call(Call::parse(function, text, symbols)?, place.clone())
                }
                (_, Some(value)) => Node::Text(value.to_owned()),
                _ => Node::Variable(symbols.name(&name), arguments.map(|_| unquoted())),
            },
        };
        self.current.nodes.push(node);
        Ok(())
    }

    fn open(&mut self, opening: Opening, place: &Place) -> Result<()> {
        if self.open.len() == MAX_NESTING {
            return Err(Diagnostic::error(format!(
                "blocks are nested more than {MAX_NESTING} deep"
            )));
        }
        self.open
            .push((opening, place.clone(), std::mem::take(&mut self.current)));
        Ok(())
    }

    fn close(&mut self, keyword: &str) -> Result<()> {
        let unmatched = || Diagnostic::error(format!("this `{keyword}` matches no open block"));
        let (opening, place, outer) = self.open.pop().ok_or_else(unmatched)?;
        let block = std::mem::replace(&mut self.current, outer);
        self.current.ends_line |= block.ends_line;
        let (condition, then, otherwise) = match (opening, keyword) {
            (Opening::If(condition), "else") => {
                return self.open(Opening::Else(condition, block), &place);
            }
            (Opening::If(condition), "endif") => (condition, block, Block::default()),
            (Opening::Else(condition, then), "endif") => (condition, then, block),
            (Opening::Loop(header), "endfor") => {
                self.current
                    .nodes
                    .push(Node::Loop(Box::new(header), block, place));
                return Ok(());
            }
            _ => return Err(unmatched().note_at("the innermost open block", &place)),
        };
        self.current.nodes.push(Node::If(Box::new(If {
            condition,
            then,
            otherwise,
            place,
        })));
        Ok(())
    }
}
