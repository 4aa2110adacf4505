//! Recipes, groups and rules. None is run, but a target that needs one must not pass for a plain file.

use super::{Frame, Reader};
use crate::file_name::split_leaf;
use crate::graph::{Making, NamePattern, Operation, TargetPattern};
use crate::pattern::Wildcard;
use crate::regex::Regex;
use crate::syntax::Declaration;
use crate::value::Name;
use xcpp_source::{Place, Result};
use xcpp_tree::Location;

/// The values of `rule_hint` that ask for what xcpp does anyway.
const USUAL_RULES: &str = "c cxx cc c.link cxx.link cc.link c.compile cxx.compile in version.in autoconf autoconf.in bin.def";

fn first_line(place: &Place) -> Place {
    let (start, text) = (place.range().start, crate::locations::written_at(place));
    Place::new(
        place.file(),
        start..start + text.find('\n').unwrap_or(text.len()),
    )
}

impl Reader<'_> {
    /// What `dir/type{pattern}` selects, and the directory below which it does.
    pub(super) fn target_pattern(
        &self,
        name: &Name,
        frame: &Frame,
    ) -> Result<(Location, TargetPattern)> {
        let path = name.path();
        let (mut directory, leaf) = split_leaf(path.trim_end_matches('/'));
        let (names, length) = match name.value.split_at_checked(1).filter(|(_, rest)| {
            rest.starts_with(|c: char| c.is_ascii_punctuation() && !"*?[".contains(c))
        }) {
            Some(("~", text)) => {
                directory = &name.directory;
                let (regex, flags) = Regex::delimited(text, &name.place)?;
                (
                    NamePattern::Regex {
                        regex,
                        has_extension: flags.contains('e'),
                    },
                    usize::MAX,
                )
            }
            // A further output of a rule, whose name comes from that of the first.
            Some(("^", _)) => {
                directory = &name.directory;
                (NamePattern::Wildcard(Wildcard::new("*")), 0)
            }
            _ => (
                NamePattern::Wildcard(Wildcard::new(leaf.strip_suffix("...").unwrap_or(leaf))),
                leaf.len(),
            ),
        };
        let untyped = if name.is_directory() { "dir" } else { "target" };
        let type_name = name.target_type.as_deref().filter(|name| *name != "*");
        let target_type =
            self.graph
                .require_type(&frame.scope, type_name.unwrap_or(untyped), &name.place)?;
        Ok((
            self.resolve(&frame.scope, directory),
            TargetPattern {
                target_type,
                names,
                length,
            },
        ))
    }

    /// `members` are the targets of an ad hoc group other than its first.
    pub(super) fn note_how_made(
        &mut self,
        declaration: &Declaration,
        targets: &[Name],
        members: &[Name],
        frame: &mut Frame,
    ) -> Result<()> {
        let mut makings = Vec::new();
        let feature = if targets.iter().any(|name| name.is_pattern) {
            "pattern rules"
        } else {
            "ad hoc recipes"
        };
        for recipe in &declaration.recipes {
            self.run_block(std::slice::from_ref(&recipe.choice), frame)?;
            let Some(body) = frame.recipe.take() else {
                continue;
            };
            for (word, operation) in [
                ("update", Operation::Update),
                ("test", Operation::Test),
                ("install", Operation::Install),
            ] {
                if recipe.operations.iter().any(|own| own == word) {
                    makings.push(Making {
                        operation,
                        feature: feature.to_owned(),
                        place: first_line(&body),
                    });
                }
            }
        }
        let hints = declaration.attributes.iter().filter_map(|attribute| {
            attribute
                .strip_prefix("rule_hint")?
                .trim_start()
                .strip_prefix('=')
        });
        let hints = hints
            .map(|hint| hint.trim_matches([' ', '\'', '"']))
            .filter(|hint| !USUAL_RULES.split(' ').any(|usual| usual == *hint));
        makings.extend(hints.zip(targets).map(|(hint, name)| Making {
            operation: Operation::Update,
            feature: format!("the rule `{hint}`"),
            place: name.place.clone(),
        }));
        for name in targets
            .iter()
            .chain(members)
            .filter(|_| !makings.is_empty())
        {
            if name.is_pattern {
                let (scope, pattern) = self.target_pattern(name, frame)?;
                self.graph
                    .scope_mut(&scope)
                    .rules
                    .push((pattern, makings.clone()));
            } else {
                let key = self.graph.key_of(self.tree, &frame.scope, name)?;
                self.graph.target_mut(&key).makings.extend(makings.clone());
            }
        }
        for name in members
            .iter()
            .filter(|name| !name.is_pattern && makings.is_empty())
        {
            let key = self.graph.key_of(self.tree, &frame.scope, name)?;
            self.graph.target_mut(&key).as_member = Some(name.place.clone());
        }
        Ok(())
    }
}
