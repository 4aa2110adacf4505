//! The entries of `test`, and the rules that any test can have.

use super::{Literal, Scanner};
use xcpp_source::{Diagnostic, Place, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TestKey {
    Arguments,
    Environment,
    Timeout,
    Fails,
}

impl TestKey {
    pub const NAMES: [(Self, &str); 4] = [
        (Self::Arguments, "arguments"),
        (Self::Environment, "environment"),
        (Self::Timeout, "timeout"),
        (Self::Fails, "fails"),
    ];
}

/// `timeout("60")` and its like.
#[derive(Clone)]
pub struct TestRule {
    pub key: TestKey,
    pub values: Vec<Literal>,
    pub place: Place,
}

/// `"name" "command" : RULES`.
pub struct TestEntry {
    pub name: Literal,
    pub command: Literal,
    pub rules: Vec<TestRule>,
}

pub fn rule(scanner: &mut Scanner) -> Result<TestRule> {
    let start = scanner.position();
    let key = scanner.keyword("a rule for a test", &TestKey::NAMES)?;
    let values = scanner.arguments("a value")?;
    let place = scanner.place_from(start);
    let expected = match (key, values.len()) {
        (TestKey::Fails, 1..) => "`fails` takes no value",
        (TestKey::Timeout, 0 | 2..) => "`timeout` takes one value, as in `timeout(\"60\")`",
        (TestKey::Arguments | TestKey::Environment, 0) => "this rule needs values in parentheses",
        _ => return Ok(TestRule { key, values, place }),
    };
    Err(Diagnostic::error(expected).at(&place))
}

pub fn entry(scanner: &mut Scanner) -> Result<TestEntry> {
    let name = scanner.string("the name of a test")?;
    scanner.eat(',');
    let command = scanner.string("a command after the name of the test,")?;
    let mut rules = Vec::new();
    while scanner.eat(if rules.is_empty() { ':' } else { ',' }) {
        rules.push(rule(scanner)?);
    }
    Ok(TestEntry {
        name,
        command,
        rules,
    })
}
