//! Selectors, which pick among a project's configurations.

use super::Evaluator;
use crate::syntax::switches::Selector;
use xcpp_model::{ARCHITECTURES, Compiler, Configuration, Scope, TargetKind, Variant};
use xcpp_source::{Diagnostic, Place, Result};

/// What a word of a selector names.
#[derive(Clone, Copy)]
enum Subject {
    /// A target type or a compiler, with whether it is this run's.
    Run(bool),
    /// By its position in a variant.
    Fact(usize),
    Architecture,
    /// A configuration, a platform, a tag, or nothing at all.
    Name,
}

struct Term<'t> {
    word: &'t str,
    subject: Subject,
    is_negated: bool,
}

impl Term<'_> {
    fn holds(&self, variant: &Variant) -> bool {
        self.is_negated
            != match self.subject {
                Subject::Fact(position) => variant
                    .facts
                    .get(position)
                    .is_some_and(|fact| fact.value.is_true()),
                Subject::Architecture => variant.configuration.architecture() == self.word,
                Subject::Run(true) => true,
                Subject::Run(false) | Subject::Name => has_name(variant, self.word),
            }
    }

    /// Whether it holds in some run, with any compiler, target and facts.
    fn can_hold(&self, variant: &Variant) -> bool {
        !matches!(self.subject, Subject::Name) || self.holds(variant)
    }
}

impl Evaluator<'_> {
    /// The indices of the variants for which the selector holds.
    pub(super) fn select(&mut self, selector: &Selector) -> Result<Vec<usize>> {
        let mut chosen = vec![selector.is_empty(); self.project.variants.len()];
        for alternative in selector {
            let text = self.variables.expand_fully(alternative)?;
            let terms = text
                .split('|')
                .map(|term| self.term(term.trim(), &alternative.place));
            let terms = terms.collect::<Result<Vec<_>>>()?;
            // An export of the project then holds for one processor only.
            self.project.is_configured |= terms
                .iter()
                .any(|term| matches!(term.subject, Subject::Architecture));
            let (variants, mut can_hold) = (&self.project.variants, false);
            for (variant, chosen) in variants.iter().zip(&mut chosen) {
                let holds = terms.iter().all(|term| term.holds(variant));
                can_hold = can_hold || holds || terms.iter().all(|term| term.can_hold(variant));
                *chosen |= holds;
            }
            let varying = terms
                .iter()
                .filter(|term| matches!(term.subject, Subject::Run(_)))
                .count();
            can_hold &= varying < 2 || !contradicts_itself(&text);
            let is_unknown = |term: &&Term| {
                matches!(term.subject, Subject::Name)
                    && !variants.iter().any(|variant| has_name(variant, term.word))
            };
            let is_sound = can_hold
                && !terms
                    .iter()
                    .filter(|term| term.is_negated)
                    .any(|term| is_unknown(&term));
            let warning = || {
                let effect = if can_hold { "rules out" } else { "matches" };
                let warning = Diagnostic::warning(format!("`{text}` {effect} no configuration"));
                match terms.iter().find(is_unknown) {
                    Some(term) => {
                        about_unknown(warning, term.word, variants, self.variables.facts.iter())
                    }
                    None => warning
                        .help("`|` means \"and\"; for \"or\", write separate strings with commas"),
                }
            };
            (self.messages.lints).judge(&alternative.place, is_sound, warning);
        }
        Ok((0..chosen.len())
            .filter(|&index| chosen[index] && self.only.is_none_or(|only| only == index))
            .collect())
    }

    /// The variants that facts are found for.
    pub(super) fn wanted_variants(&self) -> Vec<usize> {
        let wanted = self.context.wanted.get().into_iter().flatten();
        let mut indices = Vec::from_iter(
            wanted.filter_map(|configuration| self.project.variant_index(configuration)),
        );
        indices.sort_unstable();
        indices
    }

    /// Those of them for which the selector holds.
    pub(super) fn select_wanted(&mut self, selector: &Selector) -> Result<Vec<usize>> {
        let (mut chosen, wanted) = (self.select(selector)?, self.wanted_variants());
        chosen.retain(|index| wanted.contains(index));
        Ok(chosen)
    }

    pub(super) fn scope_of(&self, variants: &[usize]) -> Scope {
        Scope::Only(
            variants
                .iter()
                .map(|&index| self.project.variants[index].configuration.clone())
                .collect(),
        )
    }

    /// Whether a selector reads the word as something other than a fact.
    pub(super) fn is_other_term(&self, word: &str) -> bool {
        self.truth_of(word).is_some() || ARCHITECTURES.contains(&word) || self.is_name(word)
    }

    fn is_name(&self, word: &str) -> bool {
        self.project
            .variants
            .iter()
            .any(|variant| has_name(variant, word))
    }

    fn term<'t>(&self, text: &'t str, place: &Place) -> Result<Term<'t>> {
        let negated = text.strip_prefix('!').filter(|_| !self.is_name(text));
        let word = negated.map_or(text, str::trim_start);
        let is_target = || {
            self.project.variants[0]
                .configuration
                .target()
                .is_some_and(|target| target.architecture() == word)
        };
        let subject = if let Some(position) = self.variables.facts.get_index_of(word) {
            Subject::Fact(position)
        } else if let Some(truth) = self.truth_of(word) {
            Subject::Run(truth)
        } else if self.is_name(word) {
            Subject::Name
        } else if let Some(declaration) = self.declared_facts.get(word) {
            let error = Diagnostic::error(format!("`{word}` has no value yet")).at(place);
            return Err(error
                .note_at("it gets one here", declaration)
                .help("directives apply from top to bottom"));
        } else if ARCHITECTURES.contains(&word) || is_target() {
            Subject::Architecture
        } else {
            Subject::Name
        };
        Ok(Term {
            word,
            subject,
            is_negated: negated.is_some(),
        })
    }

    /// Whether a term that names a target type or a compiler holds; `None` for any other term.
    fn truth_of(&self, term: &str) -> Option<bool> {
        names_kind(term, self.project.kind)
            .or_else(|| names_compiler(term, self.context.surroundings.compiler))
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
    let Configuration { name, platform, .. } = &variant.configuration;
    [name, platform]
        .into_iter()
        .chain(&variant.tags)
        .map(String::as_str)
}

fn has_name(variant: &Variant, word: &str) -> bool {
    names_of(variant).any(|name| name == word)
}

fn about_unknown<'k>(
    warning: Diagnostic,
    word: &str,
    variants: &'k [Variant],
    facts: impl Iterator<Item = &'k String>,
) -> Diagnostic {
    let mut known: Vec<_> = variants
        .iter()
        .flat_map(names_of)
        .chain(facts.map(String::as_str))
        .collect();
    known.extend(TargetKind::ALL.map(TargetKind::name));
    known.extend(Compiler::ALL.map(Compiler::name));
    known.extend(ARCHITECTURES.into_iter().chain(["Library"]));
    warning
        .note(format!(
            "`{word}` is no configuration, platform, tag, compiler or target type"
        ))
        .suggest(word, known)
}
