//! `config` blocks.

use super::Evaluator;
use crate::syntax::Literal;
use crate::syntax::project::Directive;
use crate::variables::{MAX_NAME, Variables};
use xcpp_model::{Configuration, Variant};
use xcpp_source::{Diagnostic, Result};

/// In one project.
const MAX_CONFIGURATIONS: usize = 1000;

impl<'a> Evaluator<'a> {
    /// Runs before everything else, so that a switch also reaches configurations that are declared
    /// below it, and can name a file that is generated below it.
    pub(super) fn look_ahead(&mut self) -> Result<()> {
        self.preview(|evaluator, variables, directive| match directive {
            Directive::Configurations(entries) => {
                evaluator.project.variants.reserve_exact(entries.len());
                entries
                    .iter()
                    .try_for_each(|(name, tags)| evaluator.declare(variables, name, tags))
            }
            Directive::Generate(_, rules) => {
                evaluator.announce_outputs(variables, rules);
                Ok(())
            }
            _ => Ok(()),
        })?;
        if self.project.variants.is_empty() {
            let error = Diagnostic::error("this project has no configuration");
            return Err(error
                .at(&self.project.place)
                .help("its `config` block is empty"));
        }
        Ok(())
    }

    /// Shows `visit` each directive with the variables of its line, and returns those of the last.
    pub(super) fn preview(
        &mut self,
        mut visit: impl FnMut(&mut Self, &Variables, &Directive) -> Result<()>,
    ) -> Result<Variables<'a>> {
        let mut variables = Variables::inheriting(&self.context.settings.variables);
        variables.own = self.variables.own.clone();
        for directive in self.directives.clone() {
            match directive {
                Directive::Variable { name, value } => {
                    super::header::assign(&mut variables, name, value)?
                }
                Directive::Release(settings) => {
                    _ = super::installation::read_release(&mut variables, settings)?
                }
                other => variables
                    .facts
                    .extend(other.fact_names().into_iter().map(|name| name.text.clone())),
            }
            visit(self, &variables, directive)?;
        }
        Ok(variables)
    }

    fn declare(&mut self, variables: &Variables, name: &Literal, tags: &[Literal]) -> Result<()> {
        let mut configuration = parse_configuration(&variables.expand_fully(name)?)
            .map_err(|error| error.at(&name.place))?;
        configuration.flavor = self.context.surroundings.flavor.clone();
        let known = self.project.variant_index(&configuration);
        let variants = &mut self.project.variants;
        if variants.len() == MAX_CONFIGURATIONS {
            let message = format!("more configurations than the limit of {MAX_CONFIGURATIONS}");
            return Err(Diagnostic::error(message).at(&name.place));
        }
        let index = known.unwrap_or_else(|| {
            variants.push(Variant::new(configuration));
            variants.len() - 1
        });
        for tag in tags {
            let tag = variables.expand_fully(tag)?;
            variants[index].tags.push(tag.into_owned());
        }
        Ok(())
    }
}

fn parse_configuration(text: &str) -> Result<Configuration> {
    let Some((name, platform)) = text.split_once('|') else {
        return Err(
            Diagnostic::error(format!("`{text}` lacks a platform")).help(format!(
                "write \"{text}|Linux\" or \"{text}|x64\", for example"
            )),
        );
    };
    let (name, platform) = (name.trim(), platform.trim());
    // Both become the names of directories.
    let is_unfit = |part: &str| {
        part.is_empty()
            || part.len() > MAX_NAME
            || part.starts_with(['.', '-', '@'])
            || part.contains(|c: char| c.is_control() || "|/\\:".contains(c))
    };
    if is_unfit(name) || is_unfit(platform) {
        return Err(
            Diagnostic::error(format!("`{text}` cannot name a configuration"))
                .help("write \"name|platform\", where each part could be the name of a directory"),
        );
    }
    Ok(Configuration::new(name, platform))
}
