//! A compiled `.mpd` template.

mod expression;
mod parse;

pub(crate) use expression::{Argument, Call, Condition, Function, Loop, LoopSource};

use crate::symbol::Name;
use xcpp_mpc::Edition;
use xcpp_source::Place;

pub(crate) struct Template {
    pub body: Block,
}

#[derive(Default)]
pub(crate) struct Block {
    pub nodes: Vec<Node>,
    /// Whether a [`Node::LineEnd`] is in it. Skipping the block still ends the line.
    pub ends_line: bool,
}

pub(crate) enum Node {
    Text(String),
    /// Outside loops, a line whose tags leave nothing but the line break is dropped.
    LineEnd {
        keeps_blank: bool,
    },
    /// `<%name%>`, or `<%name("default")%>`.
    Variable(Name, Option<String>),
    /// `<%forlast("text")%>` and the like.
    AtPosition(Name, String),
    Call(Call, Place),
    If(Box<If>),
    Loop(Box<Loop>, Block, Place),
}

pub(crate) struct If {
    pub condition: Condition,
    pub then: Block,
    pub otherwise: Block,
    pub place: Place,
}

/// Removes quotes and resolves backslashes, as for a default value or a `verbatim` line.
pub(crate) fn unquote(text: &str, edition: Edition) -> String {
    let mut result = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            '"' => {}
            '\\' => result.push(match (characters.next(), edition) {
                (Some('n'), Edition::Five) => '\n',
                (Some('r'), Edition::Five) => '\r',
                (Some('t'), Edition::Five) => '\t',
                (escaped, _) => escaped.unwrap_or('\\'),
            }),
            _ => result.push(character),
        }
    }
    result
}
