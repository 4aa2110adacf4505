//! The entries of `generate`.

use super::files::{NameFilter, name_filter};
use super::{Literal, Scanner};
use crate::template::Dialect;
use xcpp_source::{Diagnostic, Place, Result};

/// `OUTPUTS from INPUTS by "command"`, or one of its shorter forms.
pub struct Rule {
    pub outputs: Vec<Literal>,
    /// For `from each`: the rule holds for every match, which is then its first input.
    pub each: Option<Each>,
    pub inputs: Vec<Literal>,
    pub means: Means,
    pub place: Place,
}

pub struct Each {
    pub filter: NameFilter,
    pub is_recursive: bool,
}

pub enum Means {
    Command(Literal),
    /// `None` leaves the dialect to the template's own text.
    Template(Option<Dialect>),
}

fn paths(scanner: &mut Scanner, what: &str) -> Result<Vec<Literal>> {
    if scanner.peek() == Some('[') {
        return scanner.list(['[', ']'], |scanner| scanner.path(what));
    }
    Ok(vec![scanner.path(what)?])
}

pub fn rule(scanner: &mut Scanner) -> Result<Rule> {
    let start = scanner.position();
    let outputs = paths(scanner, "a file to generate")?;
    let place = scanner.place_from(start);
    let (mut each, mut inputs) = (None, Vec::new());
    if scanner.peek_name() != "by" {
        scanner.keyword("`from` or `by`", &[((), "from")])?;
        if scanner.eat_keyword("each") {
            each = Some(Each {
                filter: name_filter(scanner)?,
                is_recursive: scanner.eat('*'),
            });
        }
        if each.is_none() || scanner.eat_keyword("with") {
            inputs = paths(scanner, "an input")?;
        }
    }
    let means = if scanner.eat_keyword("by") {
        Means::Command(scanner.string("a command")?)
    } else {
        let named = scanner
            .eat_keyword("as")
            .then(|| scanner.keyword("a dialect", &Dialect::NAMES));
        Means::Template(named.transpose()?)
    };
    let error = |message| Err(Diagnostic::error(message).at(&place));
    if outputs.is_empty() {
        return error("this rule has no output");
    }
    if matches!(means, Means::Template(_))
        && (outputs.len(), inputs.len() + each.iter().len()) != (1, 1)
    {
        return error("a rule without `by` makes one file from one template");
    }
    Ok(Rule {
        outputs,
        each,
        inputs,
        means,
        place,
    })
}
