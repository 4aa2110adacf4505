//! What Visual Studio's general settings mean to a Windows build outside the IDE.

use crate::{Resolved, Unit};
use std::sync::Arc;
use xcpp_model::{GeneralKey, Os, Setting, Switch};
use xcpp_source::Diagnostic;
use xcpp_toolchains::Family;

impl Resolved<'_> {
    /// The macros that the IDE would define. What else it would do gets a warning.
    pub(crate) fn implied_by_general_settings(&self, unit: &Unit) -> Vec<Arc<Setting>> {
        use GeneralKey::*;
        let mut settings = Vec::new();
        if self.dialect.os != Os::Windows || self.dialect.family == Family::VisualStudio {
            return settings;
        }
        for (&key, (value, place)) in &unit.variant.general {
            let define = |name: &str| Setting::new(Switch::define(name), place);
            match (key, key.name_of(value).to_ascii_lowercase().as_str()) {
                (CharacterSet, "unicode") => settings.extend(["UNICODE", "_UNICODE"].map(define)),
                (CharacterSet, "multibyte") => settings.push(define("_MBCS")),
                (_, "false" | "") => {}
                (UseOfMfc | ManagedExtensions | InheritedPropertySheets, _) => {
                    let message = format!("`{}` has an effect only in Visual Studio", key.name());
                    self.warn(unit, Diagnostic::warning(message).at(place));
                }
                _ => {}
            }
        }
        settings
    }
}
