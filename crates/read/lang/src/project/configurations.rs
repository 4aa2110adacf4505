//! `config` blocks, and the selectors that pick among them.

use super::Evaluator;
use crate::Literal;
use crate::syntax::project::Directive;
use crate::syntax::switches::Selector;
use crate::variables::{MAX_NAME, Variables};
use xcpp_model::{Compiler, Configuration, TargetKind, Variant};
use xcpp_source::{Diagnostic, Result};

/// In one project.
const MAX_CONFIGURATIONS: usize = 1000;

impl Evaluator<'_> {
    /// Runs before everything else, so that a switch also reaches configurations declared below it.
    pub(super) fn declare_configurations<'d>(
        &mut self,
        directives: impl Iterator<Item = &'d Directive>,
    ) -> Result<()> {
        let mut variables = Variables::inheriting(&self.context.settings.variables);
        variables.own = self.variables.own.clone();
        for directive in directives {
            match directive {
                Directive::Variable { name, value } => {
                    super::header::assign(&mut variables, name, value)?;
                }
                Directive::Configurations(entries) => {
                    for (name, tags) in entries {
                        self.declare(&variables, name, tags)?;
                    }
                }
                _ => {}
            }
        }
        if self.project.variants.is_empty() {
            let error = Diagnostic::error("this project has no configuration");
            return Err(error
                .at(&self.project.place)
                .help("its `config` block is empty"));
        }
        Ok(())
    }

    fn declare(&mut self, variables: &Variables, name: &Literal, tags: &[Literal]) -> Result<()> {
        let configuration = parse_configuration(&variables.expand_fully(name)?)
            .map_err(|error| error.at(&name.place))?;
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

    /// The indices of the variants for which the selector holds.
    pub(super) fn select(&mut self, selector: &Selector) -> Result<Vec<usize>> {
        let variants = &self.project.variants;
        let mut chosen = vec![selector.is_empty(); variants.len()];
        for alternative in selector {
            let text = self.variables.expand_fully(alternative)?;
            let terms: Vec<_> = text
                .split('|')
                .map(str::trim)
                .map(|t| (t, self.truth_of(t)))
                .collect();
            let mut can_hold = false;
            for (variant, chosen) in variants.iter().zip(&mut chosen) {
                // The other terms depend on the compiler and the target type, which vary by run.
                let mut others = terms
                    .iter()
                    .filter(|(term, _)| !names_of(variant).any(|n| n == *term));
                can_hold |= others.clone().all(|(_, truth)| truth.is_some());
                *chosen |= others.all(|(_, truth)| *truth == Some(true));
            }
            let varying = terms.iter().filter(|(_, truth)| truth.is_some()).count();
            can_hold &= varying < 2 || !contradicts_itself(&text);
            let warning = || never_holds(&text, variants);
            (self.messages.lints).judge(&alternative.place, can_hold, warning);
        }
        Ok((0..chosen.len()).filter(|&index| chosen[index]).collect())
    }

    /// Whether a term that names a target type or a compiler holds; `None` for any other term.
    fn truth_of(&self, term: &str) -> Option<bool> {
        names_kind(term, self.project.kind).or_else(|| names_compiler(term, self.context.compiler))
    }
}

/// `None` if the term is no target type.
fn names_kind(term: &str, kind: TargetKind) -> Option<bool> {
    match term {
        "Library" => Some(kind.is_library()),
        _ => (TargetKind::ALL.iter().any(|kind| kind.name() == term)).then(|| kind.name() == term),
    }
}

/// `None` if the term is no compiler.
fn names_compiler(term: &str, compiler: Compiler) -> Option<bool> {
    Compiler::from_name(term).map(|named| compiler.is_also(named))
}

/// Whether a selector asks for two target types or two compilers at once.
fn contradicts_itself(selector: &str) -> bool {
    let terms = || selector.split('|').map(str::trim);
    let fits_kind = |kind| terms().all(|term| names_kind(term, kind) != Some(false));
    let fits_compiler =
        |compiler| terms().all(|term| names_compiler(term, compiler) != Some(false));
    !(TargetKind::ALL.into_iter().any(fits_kind) && Compiler::ALL.into_iter().any(fits_compiler))
}

fn names_of(variant: &Variant) -> impl Iterator<Item = &str> {
    let Configuration { name, platform } = &variant.configuration;
    [name, platform]
        .into_iter()
        .chain(&variant.tags)
        .map(String::as_str)
}

fn never_holds(selector: &str, variants: &[Variant]) -> Diagnostic {
    let warning = Diagnostic::warning(format!("`{selector}` matches no configuration"));
    let mut known: Vec<_> = variants.iter().flat_map(names_of).collect();
    known.extend(TargetKind::ALL.map(TargetKind::name));
    known.extend(Compiler::ALL.map(Compiler::name));
    known.push("Library");
    let is_unknown = |term: &&str| !known.contains(term) && Compiler::from_name(term).is_none();
    match selector.split('|').map(str::trim).find(is_unknown) {
        Some(term) => warning
            .note(format!(
                "`{term}` is no configuration, platform, tag, compiler or target type"
            ))
            .suggest(term, known),
        None => warning.help("`|` means \"and\"; for \"or\", write separate strings with commas"),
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
