//! What `associate` means for the building of a directory.

use crate::workspace::layout::Role;

/// The name whose directories `configure` puts into `SUBDIRS` itself.
const SUBSTITUTED: &str = "--";

/// Each name given to `associate`, with its directories.
#[derive(Clone, Copy)]
pub(super) struct Associations<'a>(pub &'a [(String, Vec<String>)]);

pub(super) enum Condition<'a> {
    /// It is built if the automake conditional for this name holds.
    Named(&'a str),
    /// `configure` sets this variable to the directory's name, or to nothing.
    Substituted(&'a str),
}

impl<'a> Associations<'a> {
    /// Of the associations that list the directory, the first by name counts. `--` has an effect
    /// only in the top file, where it can also list the directory in capitals.
    pub fn condition(self, directory: &str, role: Role) -> Option<Condition<'a>> {
        let capitals = directory.to_ascii_uppercase();
        let listing = |(name, listed): &'a (String, Vec<String>)| {
            let find = |wanted: &str| listed.iter().find(|listed| *listed == wanted);
            let takes_capitals = name == SUBSTITUTED && role == Role::Top;
            let found = find(directory).or_else(|| find(&capitals).filter(|_| takes_capitals));
            Some((name, found?))
        };
        let (name, listed) = self.0.iter().filter_map(listing).min()?;
        if name == SUBSTITUTED {
            (role == Role::Top).then_some(Condition::Substituted(listed))
        } else {
            Some(Condition::Named(name))
        }
    }

    /// Those that stand for an automake conditional.
    pub fn names(self) -> impl Iterator<Item = &'a str> {
        let names = self.0.iter().map(|(name, _)| name.as_str());
        names.filter(|&name| name != SUBSTITUTED)
    }

    /// How many tests `configure.ac` must have around the makefile of a directory. The first step
    /// of its path needs one if it is associated, and then the second does if it is the name of
    /// an association.
    pub fn tests_needed(self, path: &str) -> usize {
        let is_associated = |step: &str| {
            let capitals = step.to_ascii_uppercase();
            let mut listed = self.0.iter().flat_map(|(_, directories)| directories);
            listed.any(|directory| directory == step || *directory == capitals)
        };
        let is_name = |step| self.names().any(|name| name == step);
        let mut steps = path.split('/');
        if steps.next().is_some_and(is_associated) {
            1 + usize::from(steps.next().is_some_and(is_name))
        } else {
            0
        }
    }
}
