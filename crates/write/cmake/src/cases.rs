//! Lists that differ between configurations, compilers and languages, as generator expressions.

use crate::syntax::Text;
use std::collections::BTreeSet;
use xcpp_model::Language;
use xcpp_source::Result;

/// Words under one condition share an expression until it is this long.
const EXPRESSION_WIDTH: usize = 70;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Driver {
    Gcc,
    Clang,
    Msvc,
}

/// One way in which CMake may come to evaluate a list.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    /// A position among the configurations that are written.
    pub configuration: usize,
    pub driver: Driver,
    pub language: Language,
}

/// Every combination of some configurations, drivers and languages.
#[derive(Clone, Copy)]
pub struct Cases<'a> {
    /// The variable that stands for each configuration that is written.
    pub variables: &'a [String],
    pub configurations: &'a [usize],
    pub drivers: &'a [Driver],
    pub languages: &'a [Language],
}

impl Cases<'_> {
    /// For lists that depend on nothing else.
    pub fn by_configuration(self) -> Self {
        Self {
            drivers: &self.drivers[..1],
            languages: &self.languages[..1],
            ..self
        }
    }

    pub fn all(self) -> Vec<Case> {
        let mut all = Vec::new();
        for &configuration in self.configurations {
            for &driver in self.drivers {
                all.extend(self.languages.iter().map(|&language| Case {
                    configuration,
                    driver,
                    language,
                }));
            }
        }
        all
    }

    /// Arguments that give each case the list that `of` returns for it.
    pub fn list(self, of: impl FnMut(Case) -> Result<Vec<Text>>) -> Result<Vec<String>> {
        let lists = self.all().into_iter().map(of).collect::<Result<Vec<_>>>()?;
        Ok(self.merge(lists))
    }

    /// Like [`list`](Self::list), given the lists in the order of [`all`](Self::all).
    pub fn merge(self, lists: Vec<Vec<Text>>) -> Vec<String> {
        self.merge_texts(lists).iter().map(Text::argument).collect()
    }

    /// Like [`merge`](Self::merge), before each is made an argument.
    pub fn merge_texts(self, lists: Vec<Vec<Text>>) -> Vec<Text> {
        let mut groups: Vec<(Text, Option<String>)> = Vec::new();
        for (text, condition) in self.conditional(lists) {
            match groups.last_mut() {
                Some((group, known))
                    if condition.is_some()
                        && *known == condition
                        && group.len() + text.len() < EXPRESSION_WIDTH =>
                {
                    *group = std::mem::take(group).then(&Text::code(";")).then(&text);
                }
                _ => groups.push((text, condition)),
            }
        }
        let arguments = groups
            .into_iter()
            .map(|(text, condition)| text.only_if(condition.as_deref()));
        arguments.collect()
    }

    /// A text that gives each case what `of` returns for it.
    pub fn text(self, of: impl FnMut(Case) -> Result<Option<Text>>) -> Result<Text> {
        let texts = self
            .all()
            .into_iter()
            .map(of)
            .map(|text| text.map(Vec::from_iter));
        let parts = self.conditional(texts.collect::<Result<_>>()?).into_iter();
        Ok(parts.fold(Text::default(), |all, (text, condition)| {
            all.then(&text.only_if(condition.as_deref()))
        }))
    }

    /// One list that has each of `lists` in its own order.
    fn conditional(self, lists: Vec<Vec<Text>>) -> Vec<(Text, Option<String>)> {
        let all = self.all();
        let mut merged: Vec<(Text, Vec<Case>)> = Vec::new();
        for (list, &case) in lists.into_iter().zip(&all) {
            let (mut next, mut new) = (0, Vec::new());
            for text in list {
                let Some(offset) = merged[next..].iter().position(|(known, _)| *known == text)
                else {
                    new.push((text, vec![case]));
                    continue;
                };
                let found = next + offset;
                merged[found].1.push(case);
                next = found + new.len() + 1;
                merged.splice(found..found, new.drain(..));
            }
            merged.extend(new);
        }
        let with_condition = |(text, cases): (Text, Vec<Case>)| {
            (
                text,
                (cases.len() < all.len()).then(|| self.condition(&cases)),
            )
        };
        merged.into_iter().map(with_condition).collect()
    }

    /// An expression that holds in exactly these cases, which are not all.
    fn condition(self, cases: &[Case]) -> String {
        let configurations: BTreeSet<_> = cases.iter().map(|case| case.configuration).collect();
        let drivers = Vec::from_iter(BTreeSet::from_iter(cases.iter().map(|case| case.driver)));
        let has = |language: &&Language| cases.iter().any(|case| case.language == **language);
        let languages: Vec<_> = self.languages.iter().filter(has).collect();
        if configurations.len() * drivers.len() * languages.len() > cases.len() {
            return combine(
                "OR",
                cases.iter().map(|&case| self.condition(&[case])).collect(),
            );
        }
        let mut tests = Vec::new();
        if configurations.len() < self.configurations.len() {
            let variables = configurations
                .iter()
                .map(|&index| format!("${{{}}}", self.variables[index]));
            tests.push(combine("OR", variables.collect()));
        }
        if drivers.len() < self.drivers.len() {
            tests.push(
                match drivers[..] {
                    [Driver::Gcc] => "${XCPP_GCC}",
                    [Driver::Clang] => "${XCPP_CLANG}",
                    [Driver::Msvc] => "${XCPP_MSVC}",
                    [Driver::Gcc, Driver::Clang] => "$<NOT:${XCPP_MSVC}>",
                    [Driver::Gcc, _] => "$<NOT:${XCPP_CLANG}>",
                    _ => "$<NOT:${XCPP_GCC}>",
                }
                .to_owned(),
            );
        }
        if languages.len() < self.languages.len() {
            tests.push(language_test(*languages[0]).to_owned());
        }
        combine("AND", tests)
    }
}

/// Assembly gets the switches of C.
pub fn language_test(language: Language) -> &'static str {
    match language {
        Language::C => "$<COMPILE_LANGUAGE:C,ASM>",
        Language::Cxx => "$<COMPILE_LANGUAGE:CXX>",
    }
}

fn combine(operator: &str, mut tests: Vec<String>) -> String {
    match tests.len() {
        1 => tests.remove(0),
        _ => format!("$<{operator}:{}>", tests.join(",")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn merged(drivers: &[Driver], lists: &[&str]) -> String {
        let variables = ["debug".to_owned(), "release".to_owned()];
        let cases = Cases {
            variables: &variables,
            configurations: &[0, 1],
            drivers,
            languages: &[Language::C],
        };
        let lists = lists
            .iter()
            .map(|list| list.split_whitespace().map(Text::element).collect());
        cases.merge(lists.collect()).join(" ")
    }

    #[test]
    fn each_list_keeps_its_order() {
        let gcc = &[Driver::Gcc];
        assert_eq!(
            merged(gcc, &["a b c d", "a e d"]),
            r#"a "$<${debug}:b;c>" "$<${release}:e>" d"#
        );
        assert_eq!(
            merged(gcc, &["a b", "b a"]),
            r#""$<${debug}:a>" b "$<${release}:a>""#
        );
    }

    #[test]
    fn cases_that_are_no_product_are_listed() {
        assert_eq!(
            merged(&[Driver::Gcc, Driver::Clang], &["a>", "", "", "a>"]),
            r#""$<$<OR:$<AND:${debug},${XCPP_GCC}>,$<AND:${release},${XCPP_CLANG}>>:a$<ANGLE-R>>""#
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn each_configuration_gets_exactly_its_list(lists in prop::collection::vec("[a-e]{0,8}", 3)) {
            let variables = ["x", "y", "z"].map(String::from);
            let cases = Cases {
                variables: &variables,
                configurations: &[0, 1, 2],
                drivers: &[Driver::Gcc],
                languages: &[Language::C],
            };
            let texts = lists.iter().map(|list| list.chars().map(Text::code).collect());
            let merged = cases.conditional(texts.collect());
            for (list, variable) in lists.iter().zip(&variables) {
                let holds = |test: &Option<String>| test.as_ref().is_none_or(|t| t.contains(variable));
                let kept = merged.iter().filter(|(_, test)| holds(test));
                prop_assert_eq!(&String::from_iter(kept.map(|(text, _)| text.as_str())), list);
            }
        }
    }
}
