//! Workspace files.

use super::{Literal, Scanner};
use xcpp_preprocessor::Expansion;
use xcpp_source::Result;

/// A project or workspace, and those that are built before it.
pub struct Member {
    pub path: Literal,
    pub nested: Vec<Member>,
}

pub struct WorkspaceSyntax {
    pub name: Literal,
    pub members: Vec<Member>,
}

pub fn parse_workspace(expansion: &Expansion) -> Result<WorkspaceSyntax> {
    let mut scanner = Scanner::new(expansion);
    let name = scanner.string("the name of the workspace")?;
    let members = scanner.braced(member)?;
    scanner.expect_end("the list of projects")?;
    Ok(WorkspaceSyntax { name, members })
}

fn member(scanner: &mut Scanner) -> Result<Member> {
    let path = scanner.path("a project directory or a workspace")?;
    let nested = match scanner.peek() {
        Some('{') => scanner.braced(member)?,
        _ => Vec::new(),
    };
    Ok(Member { path, nested })
}
