//! Turns the second names of binaries to the configuration that is being built.
//!
//! A link step makes its own. That does not cover a return to a configuration that is up to date.

use std::fs;
use xcpp_resolve::{Alias, Resolved};
use xcpp_source::{Diagnostic, Result};

/// Those of the projects that this build links.
pub fn of(resolved: &Resolved) -> Vec<Alias> {
    let built = resolved.units().filter(|unit| unit.is_built());
    built.flat_map(|unit| resolved.aliases(unit)).collect()
}

/// An alias of a binary that is not built yet is removed, so that none leads to another configuration.
pub fn refresh(aliases: &[Alias]) -> Result<()> {
    for alias in aliases.iter().filter(|alias| !is_current(alias)) {
        if !alias.binary.exists() {
            _ = fs::remove_file(&alias.path);
        } else if cfg!(windows) {
            let copied = fs::copy(&alias.binary, &alias.path);
            copied.map_err(|error| Diagnostic::io("write", &alias.path, &error))?;
        } else {
            xcpp_tree::point_link(&alias.path, &alias.link_text)?;
        }
    }
    Ok(())
}

fn is_current(alias: &Alias) -> bool {
    if cfg!(windows) {
        // A copy has the date of its original there.
        let date = |path| {
            fs::metadata(path)
                .and_then(|metadata| metadata.modified())
                .ok()
        };
        return date(&alias.path) == date(&alias.binary);
    }
    alias
        .path
        .read_link()
        .is_ok_and(|text| text == alias.link_text)
}
