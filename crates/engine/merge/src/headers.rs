//! Finding headers, as far as that can be done without a compiler.

use crate::View;
use xcpp_model::{Role, SwitchList, Value};
use xcpp_tree::{Location, paths};

impl View<'_> {
    /// Where `#include "name"` in `includer` leads, as far as the tree can tell.
    pub fn find_header(
        &self,
        name: &str,
        includer: &Location,
        switches: &SwitchList,
    ) -> Option<Location> {
        let directories =
            switches
                .with_role(Role::Include)
                .flat_map(|s| match s.switch.value()? {
                    Value::Logical(path) => Some(Location::from(path.clone())),
                    Value::Text(path) => {
                        paths::is_absolute(path).then(|| Location::Physical(path.into()))
                    }
                });
        let directories = includer.parent().into_iter().chain(directories);
        directories
            .flat_map(|directory| directory.join(name))
            .find(|path| self.has_file(path))
    }

    /// Whether including the header twice would define everything in it twice.
    pub fn lacks_guard(&self, header: &Location) -> bool {
        let Ok(source) = self.tree.read(header) else {
            return false;
        };
        let mut directives = source
            .text
            .lines()
            .flat_map(|line| line.trim().strip_prefix('#'));
        let first = directives.clone().next().unwrap_or("").trim_start();
        let last = directives.clone().next_back().unwrap_or("").trim_start();
        let opens_guard = first.starts_with("ifndef") || first.contains("!defined");
        let has_once =
            directives.any(|line| line.split_whitespace().take(2).eq(["pragma", "once"]));
        !(has_once || (opens_guard && last.starts_with("endif")))
    }
}
