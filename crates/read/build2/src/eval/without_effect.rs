//! Variables that mean something to build2 and nothing here. Each gets a warning where it could change a result.

use super::Reader;
use xcpp_source::{Diagnostic, Place};
use xcpp_tree::Location;

/// In these, `*` stands for `c`, `cxx` or `cc`.
const NOT_OBEYED: &str = "*.mode *.system *.pkgconfig.include *.pkgconfig.lib *.translate_include \
    *.features.symexport bin.lib.load_suffix bin.rpath.auto install.mode install.file_mode install.dir_mode \
    install.filter install.relocatable test.runner test.timeout";
const NEVER_DEFINED: &str = "*.path *.config.path *.signature *.checksum *.pattern *.sys_lib_dirs *.sys_hdr_dirs \
    *.sys_inc_dirs *.version.build *.variant_version *.variant_version.major *.variant_version.minor \
    *.variant_version.patch bin.ar.id bin.ar.path bin.ld.id bin.ld.path bin.rc.id bin.rc.path bin.nm.path \
    build.path build.work build.home";

fn is_among(variable: &str, list: &str) -> bool {
    let of_compiler = variable
        .split_once('.')
        .filter(|(module, _)| matches!(*module, "c" | "cxx" | "cc"));
    list.split_whitespace().any(|known| {
        known == variable
            || of_compiler.is_some_and(|(_, rest)| known.strip_prefix("*.") == Some(rest))
    })
}

impl Reader<'_> {
    pub(super) fn warn_if_without_effect(
        &mut self,
        variable: &str,
        scope: &Location,
        place: &Place,
    ) {
        if !variable.contains('.') {
            return;
        }
        let is_loaded = |module: &&str| {
            self.project_of(scope).is_some_and(|(root, _)| {
                self.standards
                    .contains_key(&(root.clone(), module.to_string()))
            })
        };
        if let Some(module) = variable.strip_suffix(".std").filter(is_loaded) {
            let warning = Diagnostic::warning(format!(
                "`{variable}` has no effect after `using {module}`, as in build2"
            ));
            self.warnings
                .push(warning.at(place).help("set it before that line"));
        } else if is_among(variable, NOT_OBEYED) {
            self.warnings
                .push(Diagnostic::warning(format!("xcpp does not act on `{variable}`")).at(place));
        }
    }

    pub(super) fn warn_if_never_defined(&mut self, variable: &str, place: &Place) {
        if variable.contains('.') && is_among(variable, NEVER_DEFINED) {
            self.warnings.push(
                Diagnostic::warning(format!("xcpp does not define `{variable}`, so it is empty"))
                    .at(place),
            );
        }
    }
}
