//! The makefiles that run the makefiles of projects.

mod by_directory;
mod eclipse;
mod preamble;
mod recipe;

use super::order::Entry;
use super::{Page, put};
use recipe::Recipes;
use std::borrow::Cow;
use xcpp_mpc::Language;
use xcpp_source::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    GnuAce,
    Make,
    Nmake,
    Bmake,
}

impl Dialect {
    /// The target that builds a project. A directory of the same name would pass for its result.
    fn target<'a>(self, entry: &Entry<'a>) -> Cow<'a, str> {
        let name = entry.summary.name.as_str();
        let is_directory = match self {
            Self::GnuAce | Self::Make => name == entry.top_directory(),
            Self::Nmake => name.eq_ignore_ascii_case(entry.top_directory()),
            Self::Bmake => false,
        };
        if is_directory {
            format!("{name}-target").into()
        } else {
            name.into()
        }
    }

    /// Whether the tool can read the line.
    fn accepts(self, line: &str) -> bool {
        self != Self::Bmake || line.len() < 32767
    }
}

/// A goal that has a target for each project.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    All,
    Depend,
}

impl Goal {
    fn name(self) -> &'static str {
        match self {
            Self::All => "all",
            Self::Depend => "depend",
        }
    }

    /// What the target of a project has after its name.
    fn suffix(self) -> &'static str {
        match self {
            Self::All => "",
            Self::Depend => "-depend",
        }
    }
}

impl Page<'_> {
    /// The text of a makefile. Also writes the files of `-for_eclipse`.
    pub(super) fn makefile(&mut self, dialect: Dialect) -> Result<()> {
        self.preamble(dialect);
        let recipes = Recipes::new(dialect, self.generator);
        let disk = self.generator.session.tree().disk();
        if dialect == Dialect::GnuAce && disk.env("MPC_GNUACE_DIRECTORY_DEPS").is_some() {
            self.rules_by_directory(recipes);
        } else {
            self.rules_by_project(dialect, recipes);
        }
        if self.file.is_top() && self.generator.session.options().for_eclipse {
            self.write_eclipse_files(dialect)?;
        }
        Ok(())
    }

    fn rules_by_project(&mut self, dialect: Dialect, recipes: Recipes) {
        let order = self.listing.build_order();
        let targets = Vec::from_iter(
            self.listing
                .entries
                .iter()
                .map(|entry| dialect.target(entry)),
        );
        let target = |&at: &usize| &targets[at];
        let goals: &[Goal] = match self.generator.release.has_depend_rules {
            true => &[Goal::All, Goal::Depend],
            false => &[Goal::All],
        };

        // A goal whose own rule is too long joins those that are handed on.
        let mut handed_on = self.handed_on_goals(dialect);
        for &goal in goals {
            let line = rule_line(goal.name(), order.iter().map(target), goal.suffix());
            match (self.optional_rule(dialect, &line), goal) {
                (true, _) => {}
                (false, Goal::All) => handed_on.insert_str(0, "all "),
                (false, Goal::Depend) => handed_on.push_str(" depend"),
            }
        }
        if dialect == Dialect::GnuAce {
            self.define_remaining_targets();
        }
        put!(self, "\n{handed_on}:");
        let entries = &self.listing.entries;
        for &at in &order {
            recipes.add(&mut self.text, &entries[at], " $(@)");
        }

        let prerequisites = self.listing.prerequisites(&order);
        for (at, goal) in order
            .iter()
            .flat_map(|&at| goals.iter().map(move |&goal| (at, goal)))
        {
            let name = [&targets[at], goal.suffix()].concat();
            let awaited = prerequisites[at].iter().filter(|_| goal == Goal::All);
            let argument = [" ", goal.name()].concat();
            recipes.add_rule(
                &mut self.text,
                &name,
                awaited.map(target),
                &entries[at],
                &argument,
            );
        }
        put!(self, "\nproject_name_list:");
        let mut by_path = order.clone();
        by_path.sort_by_key(|&at| entries[at].path);
        for name in by_path.iter().map(target) {
            put!(self, "\t@echo {name}");
        }
    }

    /// Returns whether the tool can read the rule. If not, it is left out.
    fn optional_rule(&mut self, dialect: Dialect, line: &str) -> bool {
        self.text.push('\n');
        let is_accepted = dialect.accepts(line);
        if is_accepted {
            self.text.extend([line, "\n"]);
        }
        is_accepted
    }

    /// The goals besides `all` that are known by name.
    fn named_goals(&self, dialect: Dialect) -> Vec<&'static str> {
        if dialect == Dialect::GnuAce {
            return vec!["clean", "depend", "idl_stubs", "realclean"];
        }
        let is_csharp = self.generator.session.options().language == Language::Csharp;
        let has_depend_rules = self.generator.release.has_depend_rules;
        let goals = [
            ("bundle", dialect == Dialect::Make && is_csharp),
            ("clean", true),
            ("depend", dialect != Dialect::Bmake && !has_depend_rules),
            ("generated", true),
            ("realclean", true),
            ("check-syntax", dialect == Dialect::Make),
        ];
        let known = goals.into_iter().filter(|&(_, is_known)| is_known);
        known.map(|(goal, _)| goal).collect()
    }

    /// The targets of the rule that runs every project's makefile with the same goal.
    fn handed_on_goals(&self, dialect: Dialect) -> String {
        match dialect {
            Dialect::GnuAce => "$(REMAINING_TARGETS)".to_owned(),
            _ => self.named_goals(dialect).join(" ") + " $(CUSTOM_TARGETS)",
        }
    }

    fn define_remaining_targets(&mut self) {
        let release = &self.generator.release;
        let own = if release.ace_hands_on_depend {
            "all"
        } else {
            "all depend"
        };
        put!(
            self,
            "\nREMAINING_TARGETS := $(filter-out {own},$(TARGETS_NESTED:.nested=)) $(CUSTOM_TARGETS)"
        );
        if release.ace_has_phony_goals {
            put!(self, ".PHONY: $(REMAINING_TARGETS)");
        }
    }
}

/// `target: prerequisites`, each of those with the suffix.
fn rule_line(
    target: &str,
    prerequisites: impl IntoIterator<Item = impl AsRef<str>>,
    suffix: &str,
) -> String {
    let mut line = format!("{target}:");
    for prerequisite in prerequisites {
        line.extend([" ", prerequisite.as_ref(), suffix]);
    }
    line
}
