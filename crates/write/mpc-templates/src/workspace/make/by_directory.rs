//! With `MPC_GNUACE_DIRECTORY_DEPS`, a `GNUmakefile` runs those of its subdirectories.

use super::recipe::Recipes;
use super::rule_line;
use crate::workspace::{Page, put};

impl Page<'_> {
    pub(super) fn rules_by_directory(&mut self, recipes: Recipes) {
        let order = self.listing.order_by_directory();
        let entries = &self.listing.entries;
        let is_below = |at: &usize| !matches!(entries[*at].top_directory(), "" | ".");
        // The subdirectories run last. If a project needs one earlier, all projects are run from here.
        let (projects, below) = match order.iter().position(is_below) {
            Some(first) if order[first..].iter().all(is_below) => order.split_at(first),
            _ => (&order[..], &[][..]),
        };
        let mut directories = Vec::from_iter(below.iter().map(|&at| entries[at].top_directory()));
        directories.dedup();
        let mut descents = String::new();
        for directory in directories {
            recipes.add_for_file(&mut descents, Some(directory), "$(MAKEFILE)", " $(@)");
        }

        let mut goals = "$(TARGETS_NESTED:.nested=)".to_owned();
        if !projects.is_empty() {
            goals = format!("$(subst all, , {goals})");
            let name = |&at: &usize| &entries[at].summary.name;
            put!(self, "{}", rule_line("all", projects.iter().map(name), ""));
            self.text.push_str(&descents);
            let prerequisites = self.listing.prerequisites(&order);
            for at in projects {
                let awaited = prerequisites[*at].iter().map(name);
                recipes.add_rule(&mut self.text, name(at), awaited, &entries[*at], "");
            }
            put!(self);
        }
        put!(self, "REMAINING_TARGETS := {goals} $(CUSTOM_TARGETS)");
        put!(self, "$(REMAINING_TARGETS):");
        for &at in projects {
            recipes.add(&mut self.text, &entries[at], " $(@)");
        }
        put!(self, "{descents}");
    }
}
