//! `package` and `publicpackage`.

use super::Evaluator;
use crate::syntax::Literal;
use crate::syntax::facts::{PackageEntry, PackageSource};
use crate::syntax::switches::Selector;
use xcpp_model::{
    Asker, FactKind, FactValue, Language, Lookup, PackageQuery, Requirement, Setting, Switch,
    Visibility,
};
use xcpp_source::{Diagnostic, Result};

/// What the user wants of a package.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    AsWritten,
    Off,
    /// From anywhere, even if it is optional.
    On,
    Installed,
    Source,
}

impl Evaluator<'_> {
    pub(super) fn add_packages(
        &mut self,
        visibility: Visibility,
        selector: &Selector,
        entries: &[PackageEntry],
    ) -> Result<()> {
        let chosen = self.select_wanted(selector)?;
        for entry in entries {
            let (PackageSource::PkgConfig(written) | PackageSource::Cmake(written, _)) =
                &entry.source;
            let position =
                self.declare_fact(&entry.name, FactKind::Package, &written.text, &chosen)?;
            for &index in &chosen {
                let (is_used, origin) = self.add_package(entry, visibility, index)?;
                self.set_fact((index, position), FactValue::Truth(is_used), &origin);
            }
        }
        Ok(())
    }

    /// Returns whether the package is used, and why.
    fn add_package(
        &mut self,
        entry: &PackageEntry,
        visibility: Visibility,
        index: usize,
    ) -> Result<(bool, String)> {
        let (choice, chooser) = self.choice(entry, index)?;
        let query = self.query(&entry.source, index)?;
        let (project, place) = (&self.project, &entry.name.place);
        let asker = Asker {
            project,
            variant: &project.variants[index],
            language: Language::C,
            generated: &[],
        };
        let lookup = match choice {
            Choice::Off => return Ok((false, chooser)),
            Choice::Source => Lookup::Missing(Vec::new()),
            _ => (self.context.surroundings.probe.find_package(asker, &query))
                .map_err(|error| error.at(place))?,
        };
        match (
            lookup,
            entry
                .fallback
                .as_ref()
                .filter(|_| choice != Choice::Installed),
        ) {
            (Lookup::Found(found), _) => {
                let requirement = Requirement {
                    name: entry.name.text.clone(),
                    query,
                    visibility,
                    link: found.link,
                };
                self.project.variants[index].use_package(
                    self.project.kind,
                    requirement,
                    &found.compile,
                    place,
                );
                Ok((true, found.origin))
            }
            (Lookup::Missing(_), Some(fallback)) => {
                self.build_from_source(fallback, visibility, index)?;
                let reason = if choice == Choice::Source {
                    format!("{chooser} asks")
                } else {
                    "it is not installed".to_owned()
                };
                Ok((
                    true,
                    format!("the project `{}`, because {reason}", fallback.text),
                ))
            }
            (Lookup::Missing(searched), None)
                if entry.is_optional && choice == Choice::AsWritten =>
            {
                Ok((false, searched.join("; ")))
            }
            (Lookup::Missing(searched), None) => {
                let error =
                    Diagnostic::error(format!("cannot find the package `{query}`")).at(place);
                let error = searched.into_iter().fold(error, Diagnostic::note);
                Err(error.help(match query {
                    PackageQuery::PkgConfig(_) => {
                        "install it, or add the directory of its .pc file to `PKG_CONFIG_PATH`"
                    }
                    PackageQuery::Cmake { .. } => {
                        "install it, or add its prefix to `CMAKE_PREFIX_PATH`"
                    }
                }))
            }
        }
    }

    /// Also returns who chose.
    fn choice(&self, entry: &PackageEntry, index: usize) -> Result<(Choice, String)> {
        let Some(given) = self.given(&entry.name, index)? else {
            return Ok((Choice::AsWritten, String::new()));
        };
        let choice = match (given.text.as_str(), FactValue::parse_truth(&given.text)) {
            ("source", _) if entry.fallback.is_some() => Choice::Source,
            ("system", _) => Choice::Installed,
            (_, Some(true)) => Choice::On,
            (_, Some(false)) if entry.is_optional => Choice::Off,
            _ => {
                let others = [
                    (entry.fallback.is_some(), "`source`, "),
                    (entry.is_optional, "`false`, "),
                ];
                let others = String::from_iter(
                    others
                        .into_iter()
                        .filter_map(|(fits, word)| fits.then_some(word)),
                );
                return Err(given.refuse(&entry.name, &format!("{others}`true` or `system`")));
            }
        };
        Ok((choice, given.origin))
    }

    fn query(&self, source: &PackageSource, index: usize) -> Result<PackageQuery> {
        let text = |literal: &Literal| {
            let text = self
                .variables
                .expand_for(literal, &self.project.variants[index])?;
            // These words also go into the .pc and CMake files of an export.
            let is_plain = |c: char| c.is_alphanumeric() || " _-+.,:<>=!~".contains(c);
            if text.trim().is_empty()
                || !text.chars().all(is_plain)
                || text.split_whitespace().any(|word| word.starts_with('-'))
            {
                let error = Diagnostic::error(format!(
                    "`{text}` is not the name of a package or of a target"
                ));
                return Err(error.at(&literal.place).help("examples are \"zlib >= 1.2\" and `cmake(\"Boost 1.70\", \"Boost::filesystem\")`"));
            }
            Ok(text)
        };
        Ok(match source {
            PackageSource::PkgConfig(modules) => {
                PackageQuery::PkgConfig(with_spaced_operators(&text(modules)?))
            }
            PackageSource::Cmake(arguments, targets) => PackageQuery::Cmake {
                arguments: text(arguments)?
                    .split_whitespace()
                    .map(str::to_owned)
                    .collect(),
                targets: targets.iter().map(text).collect::<Result<_>>()?,
            },
        })
    }

    /// Sources name a package's headers without its directory. If that were not searched, they
    /// would silently get those of an installed copy.
    fn build_from_source(
        &mut self,
        path: &Literal,
        visibility: Visibility,
        index: usize,
    ) -> Result<()> {
        self.add_subproject(path, Some(self.scope_of(&[index])))?;
        let named = self.variables.logical_path(path)?;
        let directory = if self.context.tree.is_file(&named.clone().into()) {
            super::header::usual_directory(&named)
        } else {
            named
        };
        let setting = Setting::new(Switch::include(directory.into()), &path.place);
        let variant = &mut self.project.variants[index];
        if visibility == Visibility::Public {
            variant.public_compiler.add(setting.clone());
        }
        variant.compiler.add(setting);
        Ok(())
    }
}

/// To pkg-config, `zlib>=1.2` is the name of a module.
fn with_spaced_operators(modules: &str) -> String {
    let is_operator = |c: char| "<>=!".contains(c);
    let mut spaced = String::new();
    for character in modules.chars() {
        if spaced.ends_with(is_operator) != is_operator(character) {
            spaced.push(' ');
        }
        spaced.push(if character == ',' { ' ' } else { character });
    }
    Vec::from_iter(spaced.split_whitespace()).join(" ")
}
