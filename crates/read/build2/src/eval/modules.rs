//! `using`: the variables that build2's modules define.

use super::Reader;
use crate::syntax::{Operator, unsupported};
use crate::target_type::{Class, TargetType};
use crate::value::{Name, Value};
use crate::{toolchain, version};
use xcpp_source::{Place, Result};
use xcpp_tree::Location;

/// Modules that only add operations or types which need nothing here.
const PASSIVE: &str = "build config test install dist in bin bin.config bin.ar bin.ld bin.def \
    cc.config c.as-cpp c.types cxx.types c.objc cxx.objcxx c.predefs cxx.predefs autoconf bin.ar.config bin.ld.config bin.nm bin.nm.config bin.rc bin.rc.config";

/// Modules whose rules xcpp lacks, with the types that they bring. Only a target of one of those is refused.
const WITH_OTHER_RULES: [(&str, &str, &str); 6] = [
    ("cli", "the build2 module `cli`", "cli cli.cxx"),
    ("bash", "the build2 module `bash`", "bash"),
    ("qt", "the build2 module `qt`", "moc automoc qrc ui"),
    ("qt.moc", "the build2 module `qt`", "moc automoc"),
    ("qt.rcc", "the build2 module `qt`", "qrc"),
    ("qt.uic", "the build2 module `qt`", "ui"),
];

/// The options that each of `c`, `cxx` and `cc` has, and that `config.*` can start off.
const OPTION_VARIABLES: [&str; 5] = ["poptions", "coptions", "loptions", "aoptions", "libs"];

/// Those that `config.bin.*` can set, with their usual values.
const BIN_VARIABLES: [(&str, &str); 11] = [
    ("lib", "both"),
    ("exe.lib", "shared static"),
    ("liba.lib", "static shared"),
    ("libs.lib", "shared static"),
    ("rpath", ""),
    ("rpath_link", ""),
    ("suffix", ""),
    ("lib.prefix", ""),
    ("lib.suffix", ""),
    ("exe.prefix", ""),
    ("exe.suffix", ""),
];

impl Reader<'_> {
    pub(super) fn use_module(
        &mut self,
        name: &Name,
        is_optional: bool,
        scope: &Location,
    ) -> Result<()> {
        let place = &name.place;
        let root = self
            .project_of(scope)
            .map_or(scope, |(root, _)| root)
            .clone();
        let (stem, stage) = name.value.split_once('.').unwrap_or((&name.value, ""));
        let is_present = match (stem, stage) {
            ("c" | "cxx" | "cc", "" | "config" | "guess") => {
                self.use_compiler("cc", &root, place)?;
                self.use_compiler(stem, &root, place)?;
                true
            }
            ("version", "") => self.use_version(&root, place).map(|()| true)?,
            _ if PASSIVE.split_whitespace().any(|known| known == name.value) => true,
            _ => self.define_types_of(&name.value, &root) && !is_optional,
        };
        if !is_present && !is_optional {
            return Err(unsupported(
                &format!("the build2 module `{}`", name.value),
                place,
            ));
        }
        let variables = &mut self.graph.scope_mut(&root).variables;
        for state in ["loaded", "configured", "build.loaded", "build.configured"] {
            let variable = format!("{}.{state}", name.value);
            variables.insert(variable, Value::boolean(is_present, place));
        }
        Ok(())
    }

    /// Returns whether the module is known.
    fn define_types_of(&mut self, module: &str, root: &Location) -> bool {
        let known = WITH_OTHER_RULES.iter().find(|(name, ..)| *name == module);
        if let Some((_, feature, names)) = known {
            let base = TargetType::of_class(Class::File(xcpp_model::FileKind::Other));
            let new = |name: &'static str| TargetType {
                name: name.to_owned(),
                base: Some(base.clone()),
                class: Class::Unsupported(feature),
                extension: name,
            };
            self.graph
                .scope_mut(root)
                .types
                .extend(names.split(' ').map(new).map(std::sync::Arc::new));
        }
        known.is_some()
    }

    fn use_compiler(&mut self, module: &str, root: &Location, place: &Place) -> Result<()> {
        let marker = format!("{module}.class");
        if self.graph.scope_mut(root).variables.contains_key(&marker) {
            return Ok(());
        }
        let configured = self.variable_in(root, &format!("config.{module}.std"), place)?;
        let standard = if configured.is_null {
            self.variable_in(root, &format!("{module}.std"), place)?
        } else {
            configured
        };
        self.standards
            .insert((root.clone(), module.to_owned()), standard);
        if module == "cc" {
            self.use_bin(root, place)?;
        }
        // Each project starts with options of its own, not with those of the one around it.
        for option in OPTION_VARIABLES.map(|option| format!("{module}.{option}")) {
            let configured = self.variable_in(root, &format!("config.{option}"), place)?;
            let variables = &mut self.graph.scope_mut(root).variables;
            let own = variables.remove(&option).unwrap_or_default();
            variables.insert(option, own.combined(Operator::Append, configured, place)?);
        }
        let variables = &mut self.graph.scope_mut(root).variables;
        for (field, text) in toolchain::module_fields(self.compiler, self.target.as_ref(), module) {
            variables.insert(format!("{module}.{field}"), Value::string(text, place));
        }
        variables.insert(
            "cxx.features.modules".to_owned(),
            Value::boolean(false, place),
        );
        Ok(())
    }

    /// What is configured wins over what the project has set by now.
    fn use_bin(&mut self, root: &Location, place: &Place) -> Result<()> {
        for (field, usual) in BIN_VARIABLES {
            let name = format!("bin.{field}");
            let configured = self.variable_in(root, &format!("config.{name}"), place)?;
            let usual = Vec::from_iter(
                usual
                    .split_whitespace()
                    .map(|word| Name::plain(word, place)),
            );
            let variables = &mut self.graph.scope_mut(root).variables;
            if !configured.is_null {
                variables.insert(name, configured);
            } else if !usual.is_empty() {
                variables.entry(name).or_insert(usual.into());
            }
        }
        for (field, text) in toolchain::module_fields(self.compiler, self.target.as_ref(), "bin") {
            if field.starts_with("target") {
                self.graph
                    .scope_mut(root)
                    .variables
                    .insert(format!("bin.{field}"), Value::string(text, place));
            }
        }
        Ok(())
    }

    /// A nested project without a manifest has the version of the one around it.
    fn use_version(&mut self, root: &Location, place: &Place) -> Result<()> {
        let manifest = root.child("manifest");
        if !self.tree.is_file(&manifest) && self.graph.in_scope(root, "version").is_some() {
            return Ok(());
        }
        let file = self.tree.read(&manifest).map_err(|error| error.at(place))?;
        let variables = version::variables(&file)?;
        self.graph.scope_mut(root).variables.extend(variables);
        Ok(())
    }
}
