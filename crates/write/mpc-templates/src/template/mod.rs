//! A compiled `.mpd` template.

mod expression;
mod function;
mod line_break;
mod member;
mod parse;
mod quoting;

pub(crate) use expression::{Argument, Call, Condition, Loop, Source};
pub(crate) use function::Function;
pub(crate) use member::{CommandField, GroupField, InputField, Member, RuleField};
pub(crate) use quoting::unquote;

use crate::symbol::Name;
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
