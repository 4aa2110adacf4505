//! The syntax of buildfiles. Which characters are special depends on where they stand, so the
//! parser works on characters rather than on tokens.

mod cursor;
mod declarations;
mod expressions;
mod statements;
mod words;

pub use expressions::parse_value;
pub use statements::parse_buildfile;

use xcpp_source::{Diagnostic, Place};

/// The error for a feature of build2 that xcpp does not have.
pub fn unsupported(feature: &str, place: &Place) -> Diagnostic {
    Diagnostic::error(format!("xcpp does not support {feature}")).at(place)
}

pub type Block = Vec<Statement>;

pub struct Statement {
    pub kind: StatementKind,
    pub place: Place,
}

pub enum StatementKind {
    /// `x = 1`, or `dir/ x = 1`.
    Assign(Assignment),
    /// `dir/` followed by a block.
    Scope(Vec<Item>, Block),
    Declare(Declaration),
    /// The first branch whose condition holds runs. `else` has none.
    If(Vec<(Option<Condition>, Block)>),
    Switch(Vec<Subject>, Vec<Case>),
    For {
        attributes: Attributes,
        variable: Vec<Item>,
        list: Expression,
        body: Block,
    },
    While(Condition, Block),
    Jump(Jump),
    /// `{{ ... }}`, whose text is in another language.
    RecipeBody,
    Import {
        is_optional: bool,
        assignment: Assignment,
    },
    /// `config x ?= default`.
    Config {
        attributes: Attributes,
        variable: Vec<Item>,
        default: Option<Expression>,
    },
    /// `define derived: base`.
    Define(Vec<Item>, Vec<Item>),
    Assert(Condition, Expression),
    Directive(Directive, Expression),
    /// A mistake, or something unsupported. As in build2, it matters only if it is reached.
    Invalid(Diagnostic),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Jump {
    Break,
    Continue,
}

/// A value after `switch`.
pub struct Subject {
    pub value: Expression,
    /// The name of the function that compares it with a pattern, and then that one's flags.
    pub matcher: Option<Expression>,
}

/// What follows a `%`.
pub struct Recipe {
    /// Such as `update` and `test`.
    pub operations: Vec<String>,
    /// A body, or an `if` or a `switch` that may lead to one.
    pub choice: Statement,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Directive {
    Include,
    Source,
    Export,
    Using,
    UsingIfPresent,
    Print,
    Info,
    Warn,
    Fail,
    /// Accepted, and without effect on what is built.
    Report,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Assign,
    Append,
    Prepend,
    /// `?=`
    Default,
}

pub struct Assignment {
    pub attributes: Attributes,
    pub variable: Vec<Item>,
    pub operator: Operator,
    pub value: Expression,
}

/// `a: b: c`, with the variables that follow on its line or in a block.
pub struct Declaration {
    /// The targets, then each list of prerequisites.
    pub chain: Vec<Vec<Item>>,
    /// Whether the variables follow a colon, and so belong to the last list. Otherwise they
    /// belong to the targets that have the last list as their prerequisites.
    pub ends_with_colon: bool,
    pub variables: Option<Block>,
    /// The targets in each `<...>`.
    pub groups: Vec<Vec<Item>>,
    /// Those before the targets.
    pub attributes: Attributes,
    pub recipes: Vec<Recipe>,
}

pub struct Condition {
    pub test: Test,
    pub expected: bool,
    pub value: Expression,
}

#[derive(Clone, Copy)]
pub enum Test {
    True,
    Null,
    Empty,
}

pub struct Case {
    /// For each `case` line, for each value, its alternatives. `default` is a line of no values.
    pub lines: Vec<Vec<Vec<Expression>>>,
    pub body: Block,
}

/// The words in `[...]`.
pub type Attributes = Vec<String>;

pub struct Expression {
    pub kind: ExpressionKind,
    pub place: Place,
}

pub enum ExpressionKind {
    Names(Attributes, Vec<Item>),
    Not(Box<Expression>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expression>, Vec<(Infix, Expression)>),
    /// `condition ? then : otherwise`
    Choice(Box<[Expression; 3]>),
    Variable(String),
    /// `$(name)`, `$(dir/ name)` or `$(target: name)`.
    Lookup {
        target: Option<Vec<Item>>,
        variable: Vec<Item>,
    },
    Call(String, Vec<Expression>),
    /// `list[index]`
    Element(Box<[Expression; 2]>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Infix {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// What stands between spaces in a list of names: `word`, `word{...}`, `{...}{...}`, `a@b`.
pub struct Item {
    /// A leading `+` or `-` that is neither quoted nor expanded. It is not in `word`.
    pub sign: Option<char>,
    pub word: Vec<Part>,
    pub groups: Vec<Vec<Item>>,
    /// What follows `@`.
    pub second: Option<Box<Item>>,
    pub place: Place,
}

pub struct Part {
    pub content: Content,
    pub is_quoted: bool,
}

pub enum Content {
    Text(String),
    Expansion(Expression),
}
