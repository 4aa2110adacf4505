//! `using`: the variables that build2's modules define.

use super::Reader;
use crate::syntax::{Operator, unsupported};
use crate::value::{Name, Value};
use crate::{toolchain, version};
use xcpp_source::{Place, Result};
use xcpp_tree::Location;

/// Modules that only add operations or types which need nothing here.
const PASSIVE: &str = "build config test install dist in bin bin.config bin.ar bin.ld bin.def \
    cc.config c.as-cpp c.types cxx.types";

/// The options that each of `c`, `cxx` and `cc` has, and that `config.*` can start off.
const OPTION_VARIABLES: [&str; 5] = ["poptions", "coptions", "loptions", "aoptions", "libs"];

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
            _ => PASSIVE.split_whitespace().any(|known| known == name.value),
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

    fn use_compiler(&mut self, module: &str, root: &Location, place: &Place) -> Result<()> {
        let marker = format!("{module}.class");
        if self.graph.scope_mut(root).variables.contains_key(&marker) {
            return Ok(());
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
